#pragma once

// Files to model. docs/files.md says which files are read, and how.

#include "vm/model/model.h"
#include "vm/xmi/load_limits.h"

#include <filesystem>
#include <map>
#include <memory>

namespace fumlvm {

struct LoadOptions {
    /// The folder that `pathmap://NAME/` stands for, by name.
    std::map<std::string, std::filesystem::path, std::less<>> pathmaps;
    LoadLimits limits;
};

struct LoadedModel {
    std::unique_ptr<Model> model;
    Diagnostics warnings;
};

/// Loads a model and the files that it needs. `path` may also be a Papyrus .di or .notation file, or
/// a project's folder. `library` must outlive the model. A reference that leads nowhere becomes an
/// Unresolved element. Throws Error with the code io, syntax, not-a-model, limit or cycle.
LoadedModel loadModel(const std::filesystem::path& path, const Model& library,
                      const LoadOptions& options = {});

/// The same, as further documents of a model that has a library. Gives the warnings.
Diagnostics loadInto(Model& model, const std::filesystem::path& path, const LoadOptions& options = {});

/// As loadModel, for bytes that are already in memory, as if they had been read from `path`.
LoadedModel loadModelText(std::string_view text, const std::filesystem::path& path, const Model& library,
                          const LoadOptions& options = {});

} // namespace fumlvm
