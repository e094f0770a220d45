#pragma once

#include <chrono>
#include <string>
#include <vector>

namespace fumlvm::report {

/// Runs a program from PATH, without a shell, and gives its standard output, whatever its exit status.
/// Throws an Error with the code missing-tool if it cannot be started, or limit if it outlasts `patience`.
std::string outputOf(std::vector<std::string> command, std::string_view input, std::chrono::seconds patience);

} // namespace fumlvm::report
