#include "tools/session/launch.h"

#include "tools/session/invariants.h"
#include "vm/analysis/check.h"
#include "vm/runtime/call.h"

#include <algorithm>

namespace fumlvm {
namespace {

constexpr std::string_view codesOfUnitMistakes[] = {"dimension-mismatch", "kind-mismatch", "affine-misuse",
                                                    "scale-mismatch", "system-mismatch"};

/// Hands the object that prepare() made to the machine, when that asks for the entry's context.
struct GivenSelf : LibraryState {
    void restart() override { object = {}; }

    Value object;
};

} // namespace

Launch::Launch(Compiler& compiler, const Quantities& quantities, const Element& element,
               std::shared_ptr<const Invariants> invariants)
    : compiler_(&compiler), quantities_(quantities), entry_(compiler.entry(element)),
      invariants_(std::move(invariants)) {
    if (!invariants_ && compiler.options().checksConstraints)
        invariants_ = std::make_shared<const Invariants>(compiler);
}

Launch::Launch(Compiler& compiler, const Quantities& quantities, const Routine& expression)
    : compiler_(&compiler), quantities_(quantities), entry_{.routine = &expression, .outputs = {nullptr}} {}

Diagnostics Launch::check() const {
    Diagnostics mistakes = checkTypes(*compiler_, entry_);
    std::erase_if(mistakes, [](const Diagnostic& diagnostic) {
        return diagnostic.severity != Severity::Error ||
               std::ranges::count(codesOfUnitMistakes, diagnostic.code) == 0;
    });
    return mistakes;
}

void Launch::give(const Stimuli& stimuli) {
    if (!stimuli.attributes.empty())
        giveSelf(stimuli);
    inputs_.emplace(*compiler_, entry_.inputs, stimuli.inputs, stimuli.usesPlaceholders);
}

void Launch::giveSelf(const Stimuli& stimuli) {
    Self self{self_ ? self_->maker : entry_.context,
              {*compiler_, stimuli.attributes, stimuli.attributeValues}};
    for (const Element* attribute : stimuli.attributes)
        self.writers.push_back(&compiler_->writer(*attribute));
    self_ = std::move(self);
    const Native handOver{[](Call& call) { call.result() = call.world().state<GivenSelf>().object; }};
    entry_.context = &compiler_->addNative(handOver, 0, 1);
}

std::vector<Value> Launch::prepare(Machine& machine) const {
    std::vector<Value> inputs = inputs_ ? inputs_->evaluate(machine) : std::vector<Value>();
    if (self_) {
        const std::vector<Value> values = self_->values.evaluate(machine);
        Value self = machine.evaluate(*self_->maker);
        for (std::size_t i = 0; i < values.size(); ++i)
            self = machine.evaluate(*self_->writers[i], self, {&values[i], 1});
        machine.world().state<GivenSelf>().object = self;
    }
    return inputs;
}

RunResult Launch::run(Machine& machine, std::span<const Value> inputs) const {
    start(machine, inputs);
    return finish(machine);
}

RunResult Launch::finish(Machine& machine) const {
    RunResult result = judge(machine, machine.finish());
    if (result.outcome == Outcome::Done)
        quantities_.requireCorrelatedSources(machine.world());
    return result;
}

RunResult Launch::sample(Machine& machine, std::span<const Value> inputs) const {
    start(machine, inputs);
    return judge(machine, machine.finish());
}

RunResult Launch::judge(Machine& machine, RunResult result) const {
    if (invariants_ && result.outcome == Outcome::Done && !invariants_->check(machine))
        result.outcome = Outcome::Fault;
    return result;
}

} // namespace fumlvm
