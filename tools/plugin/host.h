#pragma once

// The machine's side of the plug-in interface.

#include "library/quantities/natives/measurement.h"
#include "tools/plugin/include/fumlvm/plugin.h"

#include <filesystem>

namespace fumlvm {

struct Plugin {
    std::string file; ///< Empty for the natives of an embedding program.
    /// It keeps the natives' code loaded.
    std::shared_ptr<const FumlvmPlugin> table;
};

/// Loads a shared library, which runs its code: call this only for a file that the user named. Throws
/// Error if it is no plug-in of our version.
Plugin openPlugin(const std::filesystem::path& path);

/// What gives types and units their meaning.
struct PluginHost {
    Registry& registry;
    const Quantities& quantities;
    const UnitCatalog& units;
};

/// Makes the natives the implementations of the model's behaviors and operations. Throws Error for a clash,
/// an ambiguous name or a signature that differs, and gives a warning for each that the model lacks.
Diagnostics bindPlugin(const Plugin& plugin, const Model& model, const PluginHost& host);

} // namespace fumlvm
