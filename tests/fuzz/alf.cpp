// uses: fumlvm_engine fumlvm_alf_bodies fumlvm_alf fumlvm_analysis fumlvm_measurement
// Loads any text as an Alf unit, checks it, and runs its activities. Only an Error may come of it.

#include "library/alf/alf.h"

#include "library/foundation/foundation.h"
#include "library/quantities/natives/measurement.h"
#include "vm/analysis/check.h"
#include "vm/engine/machine.h"
#include "vm/languages/alf/bodies/front_end.h"
#include "vm/languages/alf/units/unit_loader.h"

namespace fumlvm {
namespace {

struct AlfLibraries : Registry {
    AlfLibraries() {
        registerFoundation(*this);
        registerAlf(*this);
        registerQuantities(*this, {});
        alf::registerFrontEnd(*this);
    }
};

void tryUnit(std::string text) {
    static const AlfLibraries libraries;
    try {
        const LoadedModel loaded = alf::loadUnitText(std::move(text), "/nonexistent/Unit.alf", libraries);
        alf::checkBodies(*loaded.model, libraries);
        Compiler compiler(*loaded.model, libraries);
        checkModel(compiler);
        for (const Element& element : loaded.model->elements()) {
            if (!element.is(Metaclass::Behavior) || element.role() == "ownedBehavior")
                continue;
            const Entry entry = compiler.entry(element);
            Machine machine(compiler.finish(), {.maxSteps = 300, .maxDepth = 100, .maxMemory = 1U << 20U});
            machine.run(entry, std::vector<Value>(entry.inputs.size(), Value::integer(3)));
        }
    } catch (const Error&) { // NOLINT(bugprone-empty-catch): a clear refusal is a good outcome
    }
}

} // namespace
} // namespace fumlvm

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fumlvm::tryUnit({reinterpret_cast<const char*>(data), size});
    return 0;
}
