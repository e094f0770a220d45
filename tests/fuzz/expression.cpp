// uses: fumlvm_engine fumlvm_compile fumlvm_alf
// Compiles any text as a guard and as a body, and runs what compiles. Only an Error may come of it.

#include "library/alf/alf.h"
#include "library/foundation/foundation.h"
#include "tests/vm/languages/garage.h"
#include "vm/compile/compiler.h"
#include "vm/engine/machine.h"

namespace fumlvm {
namespace {

struct Libraries : Registry {
    Libraries() {
        registerFoundation(*this);
        registerAlf(*this);
    }
};

void tryText(std::string_view text, bool isBody) {
    static const Libraries libraries;
    static const Garage garage(libraries);
    try {
        Compiler compiler(garage.model, libraries);
        const CompiledExpression compiled = compiler.expression(
            text,
            {.element = &garage.car, .context = &garage.car, .variables = {{"a"}, {"b"}}, .isBody = isBody});
        const Routine& create = compiler.instance(garage.car, true);
        Machine machine(compiler.finish(), {.maxSteps = 2000, .maxDepth = 100, .maxMemory = 1U << 20U});
        const std::vector<Value> inputs(compiled.reads.size(), Value::integer(3));
        toText(machine.evaluate(*compiled.routine, machine.evaluate(create), inputs));
    } catch (const Error&) { // NOLINT(bugprone-empty-catch): a clear refusal is a good outcome
    }
}

} // namespace
} // namespace fumlvm

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size > 0)
        fumlvm::tryText({reinterpret_cast<const char*>(data) + 1, size - 1}, data[0] % 2 == 1);
    return 0;
}
