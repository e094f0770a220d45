#include "tools/session/workspace.h"

#include "library/alf/alf.h"
#include "library/foundation/foundation.h"
#include "library/parametrics/parametrics.h"
#include "library/unit_systems/aadl/aadl.h"
#include "tools/plugin/host.h"
#include "vm/compile/sketch_completion.h"
#include "vm/languages/alf/bodies/front_end.h"
#include "vm/languages/alf/units/unit_loader.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <algorithm>
#include <iomanip>

namespace fumlvm {
namespace {

/// A model fixes the size of its library, so all that declares anything belongs here.
Quantities registerLibraries(Registry& registry, QuantityOptions options,
                             std::shared_ptr<const UnitCatalog> units) {
    registerFoundation(registry);
    registerAlf(registry);
    alf::registerFrontEnd(registry);
    options.catalog = std::move(units);
    const Quantities quantities = registerQuantities(registry, std::move(options));
    registerParametrics(registry, quantities);
    return quantities;
}

bool isAmong(const std::filesystem::path& path, const std::vector<std::filesystem::path>& others) {
    std::error_code absent;
    return std::ranges::any_of(others, [&](const auto& other) { return equivalent(path, other, absent); });
}

} // namespace

bool isAadlFile(const std::filesystem::path& path) {
    if (toLower(path.extension().string()).starts_with(".aadl") || alf::isAlfFile(path))
        return !alf::isAlfFile(path);
    // Looking into a pipe would use it up.
    std::string word;
    if (std::error_code absent; is_regular_file(path, absent))
        std::ifstream(path) >> std::setw(16) >> word;
    return word.starts_with("--") || toLower(word) == "property" || toLower(word) == "package";
}

Workspace::Workspace(WorkspaceOptions options)
    : options_(std::move(options)), quantities_(registerLibraries(registry_, options_.quantities, units_)),
      valueTypes_(std::make_shared<ValueTypes>(quantities_, units_)),
      model_(std::make_unique<Model>(&registry_.library())) {
    registry_.addNativeTypes(valueTypes_);
}

Diagnostics Workspace::define(const std::vector<std::filesystem::path>& paths) {
    Diagnostics faults;
    // Two models may refer to one library, whose faults both then give.
    const auto add = [&](const Diagnostics& more) {
        const auto known = std::ssize(faults);
        for (const Diagnostic& fault : more)
            if (std::count(faults.begin(), faults.begin() + known, fault) == 0)
                faults.push_back(fault);
    };
    std::vector<AadlFile> aadl;
    for (const std::filesystem::path& path : paths) {
        if (isAmong(path, definitions_))
            continue;
        definitions_.push_back(path);
        if (isAadlFile(path)) {
            aadl.push_back({path.string(), readFile(path, options_.load.limits.fileBytes)});
            continue;
        }
        const LoadedModel loaded = loadModel(path, registry_.library(), options_.load);
        add(loaded.warnings);
        add(defineQudvUnits(*loaded.model, *units_));
    }
    add(defineAadlUnits(aadl, *units_));
    return faults;
}

Diagnostics Workspace::load(const std::filesystem::path& path) {
    const bool isAlf = alf::isAlfFile(path);
    LoadedModel loaded = isAlf ? alf::loadUnit(path, registry_, options_.load)
                               : loadModel(path, registry_.library(), options_.load);
    if (options_.compile.isSketch)
        completeSketch(*loaded.model, loaded.warnings);
    compiler_.reset();
    model_ = std::move(loaded.model);
    unitFaults_ = valueTypes_->adopt(*model_);
    if (isAlf)
        alf::checkBodies(*model_, registry_);
    std::set<std::shared_ptr<const FumlvmPlugin>> bound; // A library may be named twice.
    for (const std::filesystem::path& file : options_.plugins)
        if (const Plugin plugin = openPlugin(file); bound.insert(plugin.table).second)
            for (Diagnostic& warning : bind(plugin))
                loaded.warnings.push_back(std::move(warning));
    return std::move(loaded.warnings);
}

Diagnostics Workspace::bind(const Plugin& plugin) {
    boundModels_.push_back(model_);
    return bindPlugin(plugin, *model_, {registry_, quantities_, *units_});
}

Diagnostics Workspace::checkUnits() const {
    Diagnostics faults = unitFaults_;
    std::ranges::move(valueTypes_->check(), std::back_inserter(faults));
    return faults;
}

Compiler& Workspace::compiler() {
    return compiler_ ? *compiler_ : compiler_.emplace(*model_, registry_, options_.compile);
}

void Workspace::refuseToOverwrite(const std::filesystem::path& path) const {
    std::vector<std::filesystem::path> inputs = definitions_;
    for (const Document& document : model_->documents())
        inputs.emplace_back(document.path);
    if (isAmong(path, inputs))
        throw Error("io", "this file belongs to the model, and would be overwritten", "name another file",
                    {.file = path.string()});
}

} // namespace fumlvm
