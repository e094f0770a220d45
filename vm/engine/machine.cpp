#include "vm/engine/engine.h"
#include "vm/engine/tokens/leftovers.h"

namespace fumlvm {

Machine::Machine(const Program& program, const RunOptions& options)
    : engine_(std::make_unique<Engine>(program, options)) {
    world().heap().setWorkLimits({options.maxSteps, options.interrupted});
}

Machine::~Machine() = default;

World& Machine::world() {
    return engine_->world;
}

RunStatistics Machine::statistics() const {
    return engine_->statistics();
}

Value Machine::evaluate(const Routine& routine, const Value& context, std::span<const Value> inputs) {
    return engine_->evaluate(routine, context, inputs);
}

RunResult Machine::run(const Entry& entry, std::span<const Value> inputs) {
    start(entry, inputs);
    return finish();
}

void Machine::start(const Entry& entry, std::span<const Value> inputs) {
    engine_->start(entry, inputs);
}

bool Machine::step() {
    return engine_->step();
}

RunResult Machine::finish() {
    return engine_->finish();
}

void Machine::restart(Random random) {
    engine_->restart(random);
}

std::vector<TokenView> Machine::tokens() const {
    const Frame* frame = engine_->shownFrame();
    return frame ? tokensIn(*frame) : std::vector<TokenView>();
}

} // namespace fumlvm
