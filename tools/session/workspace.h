#pragma once

#include "library/unit_systems/qudv/sysml.h"
#include "vm/compile/compiler.h"
#include "vm/xmi/loader.h"

namespace fumlvm {

struct Plugin;

struct WorkspaceOptions {
    QuantityOptions quantities; ///< Without a catalog: the workspace has its own.
    LoadOptions load;
    CompileOptions compile;
    /// Shared libraries that load() opens and binds. Only the user may name one, never a model.
    std::vector<std::filesystem::path> plugins;
};

/// By its extension, or else by how it starts.
bool isAadlFile(const std::filesystem::path& path);

/// What a command works in: the libraries, one model, and the program that is compiled from it.
/// Machines and their values must go before it does.
class Workspace {
public:
    /// Registers the libraries. Until load(), the model is empty, which is enough for expressions.
    explicit Workspace(WorkspaceOptions options = {});
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;

    /// Adds the units of AADL files and QUDV models, before any load(). AADL files are solved together
    /// and may be tied to the models' units. Gives all their faults; throws Error if one cannot be read.
    Diagnostics define(const std::vector<std::filesystem::path>& paths);

    /// Replaces the model and discards what was compiled. Gives the loader's warnings, or throws its Error.
    Diagnostics load(const std::filesystem::path& path);

    /// The faults of the units that the model and the files that it refers to define. They stop only a
    /// run that uses such a unit.
    const Diagnostics& unitFaults() const { return unitFaults_; }
    /// The same, and those of the model's ValueTypes, whether anything uses them or not.
    Diagnostics checkUnits() const;

    const Registry& registry() const { return registry_; }
    /// The user's units, over the standard ones. More may be added until something is compiled.
    UnitCatalog& units() { return *units_; }
    const Quantities& quantities() const { return quantities_; }
    const Model& model() const { return *model_; }
    /// Makes natives implement the loaded model's behaviors, before compiler() is used. See bindPlugin.
    Diagnostics bind(const Plugin& plugin);
    /// One for the model, so that all entries share their routines.
    Compiler& compiler();

    /// Throws an io Error if a file that is to be written is one of the model's, or defines units.
    void refuseToOverwrite(const std::filesystem::path& path) const;

private:
    WorkspaceOptions options_;
    std::shared_ptr<UnitCatalog> units_ = std::make_shared<UnitCatalog>();
    Registry registry_;
    Quantities quantities_;
    std::shared_ptr<ValueTypes> valueTypes_;
    std::vector<std::filesystem::path> definitions_;
    Diagnostics unitFaults_;
    std::shared_ptr<Model> model_;
    std::optional<Compiler> compiler_;
    /// The registry knows their behaviors by address, so they stay when they are replaced.
    std::vector<std::shared_ptr<const Model>> boundModels_;
};

} // namespace fumlvm
