#include "tools/session/system_check.h"

#include "library/parametrics/parametrics.h"
#include "tools/session/entries.h"
#include "vm/compile/structure/compiler.h"
#include "vm/engine/machine.h"

#include <algorithm>

namespace fumlvm {
namespace {

constexpr std::string_view codesOfStructure[] = {"underdetermined", "overdetermined",   "unconnected",
                                                 "ambiguous-unit",  "no-solution",      "dimension-mismatch",
                                                 "kind-mismatch",   "cyclic-definition"};

/// What follows from the values at hand is only a doubt, as an input may change them.
void keepFindings(Diagnostics& found, bool hasBehaviors) {
    std::erase_if(found, [&](const Diagnostic& diagnostic) {
        return std::ranges::count(codesOfStructure, diagnostic.code) == 0 ||
               (hasBehaviors && diagnostic.code == "underdetermined");
    });
    for (Diagnostic& diagnostic : found)
        if (diagnostic.code == "no-solution" || diagnostic.code == "overdetermined")
            diagnostic.severity = Severity::Warning;
}

} // namespace

Diagnostics checkSystems(Compiler& compiler) {
    constexpr std::uint64_t mostSteps = 10'000'000;
    std::vector<const Routine*> builders;
    for (const Element* system : outermostSystemsOf(compiler.model()))
        if (!isConstraintBlock(classOfSelf(*system)))
            builders.push_back(&compiler.structure().builder(*system));
    if (builders.empty())
        return {};
    const Routine& commissioning = compiler.structure().commissioning();
    Machine machine(compiler.finish(), {.specialises = false, .maxSteps = mostSteps});
    Diagnostics diagnostics;
    for (const Routine* builder : builders) {
        Diagnostics& found = machine.world().diagnostics;
        bool hasBehaviors = false;
        try {
            const Value whole = machine.evaluate(*builder);
            machine.evaluate(commissioning, whole);
            verdictsOf(whole);
            reportOpenValues(whole);
            hasBehaviors = isChangedByBehaviors(whole);
        } catch (const Error& error) {
            found.push_back(error.diagnostic());
        }
        keepFindings(found, hasBehaviors);
        std::ranges::move(found, std::back_inserter(diagnostics));
        machine.restart(Random());
    }
    return diagnostics;
}

} // namespace fumlvm
