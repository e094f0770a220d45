#pragma once

// Alf files to model. docs/alf.md says where a unit's subunits and imports are looked for.

#include "vm/native/registry.h"
#include "vm/xmi/loader.h"

namespace fumlvm::alf {

bool isAlfFile(const std::filesystem::path& path);

/// Loads a unit and all that it needs. Bodies are parsed, but their names are left to the compiler. Throws
/// Error::ofSource for mistakes in the text, and a plain Error for a file that cannot be read.
LoadedModel loadUnit(const std::filesystem::path& path, const Registry& registry,
                     const LoadOptions& options = {});
/// The same for bytes that are already in memory, as if they had been read from `path`.
LoadedModel loadUnitText(std::string text, const std::filesystem::path& path, const Registry& registry,
                         const LoadOptions& options = {});

} // namespace fumlvm::alf
