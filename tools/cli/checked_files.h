#pragma once

#include <filesystem>
#include <vector>

namespace fumlvm::cli {

/// The files among `operands`, and the models and AADL files below the folders among them, each once. Hidden
/// folders and profiles are passed over. A folder that has none stays, so that loading it says so.
std::vector<std::filesystem::path> filesToCheck(const std::vector<std::string>& operands);

} // namespace fumlvm::cli
