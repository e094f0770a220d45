#include "vm/engine/machine.h"

#include "vm/engine/engine.h"
#include "vm/engine/tokens/leftovers.h"
#include "vm/program/disassembler.h"

#include <fmt/core.h>

#include <ranges>

namespace fumlvm {

/// The caller of what is run from outside the model.
class OutsideCaller final : public Caller {
public:
    explicit OutsideCaller(const CallStack& calls) : calls_(calls) {}

    std::vector<Value> outputs;

private:
    Handover resume(const Completion& completion) override {
        if (completion.kind == Completion::Kind::Raised)
            throw uncaught(*calls_.window, completion.raisedAt);
        outputs.assign(std::make_move_iterator(calls_.window),
                       std::make_move_iterator(calls_.window + completion.outputs));
        return Proceed();
    }

    const CallStack& calls_;
};

/// An engine, and the run that is under way in it.
struct Machine::State {
    State(const Program& program, const RunOptions& options) : engine(program, options) {}

    /// Drops what an earlier run has left.
    void prepare() {
        if (std::exchange(hasRun, false))
            engine.unwind();
        entryFrame = nullptr;
        outside.callee = nullptr;
        outside.outputs.clear();
    }

    /// Throws if the run has come to rest while a call waits for its reply.
    void checkForDeadlock() {
        const PendingCall* call = engine.events().unanswered();
        if (!call || engine.events().clock().hasReachedEnd())
            return;
        const Caller* caller = call->caller;
        while (caller && !caller->site && caller->owner)
            caller = caller->owner->caller;
        run.calls.blame(caller ? caller->site : nullptr);
        stalled = call->caller;
        throw Error("deadlock",
                    fmt::format("the call of '{}' is never answered", call->request().subject->label()),
                    "the target must come to an accept call action for it, and then reply");
    }

    Diagnostic locate(const Error& error) {
        return run.calls.locate(error.diagnostic(), std::exchange(stalled, nullptr));
    }

    /// Does nothing once the run has failed.
    template <class Work>
    void guarded(const Work& work) {
        if (result.outcome != Outcome::Done)
            return;
        try {
            work();
        } catch (const Error& error) {
            const std::string& code = error.diagnostic().code;
            result.outcome = code == "limit" || code == "interrupted" ? Outcome::Limit : Outcome::Fault;
            run.world.diagnostics.push_back(locate(error));
            engine.specialiser().abandon();
        }
    }

    void reportLeftovers() {
        if (entryFrame) {
            const bool lacksOutputs = reportMissingOutputs(*entryFrame, run.world);
            // Tokens on the branch that was not taken are usual, so they matter only if nothing came of the
            // run.
            const bool hasSucceeded = !lacksOutputs && outputCount > 0;
            reportStuckNodes(*entryFrame, hasSucceeded ? Severity::Note : Severity::Warning, run.world);
        }
        engine.events().reportWaiting();
    }

    Engine engine;
    RunContext& run = engine.context();
    OutsideCaller outside{run.calls};
    RunResult result;
    Frame* entryFrame = nullptr;
    const Caller* stalled = nullptr; ///< In a deadlock, who made the call.
    std::size_t outputCount = 0;
    bool hasRun = false;
};

Machine::Machine(const Program& program, const RunOptions& options)
    : state_(std::make_unique<State>(program, options)) {}

Machine::~Machine() = default;

World& Machine::world() {
    return state_->run.world;
}

RunStatistics Machine::statistics() const {
    Engine& engine = state_->engine;
    return {state_->run.budget.steps(), engine.specialisedSteps(), engine.specialiser().codeBytes()};
}

Value Machine::evaluate(const Routine& routine, const Value& context, std::span<const Value> inputs) {
    State& state = *state_;
    state.prepare();
    try {
        state.engine.start(routine, context, inputs, state.outside);
        state.engine.run(&state.outside);
        if (state.outside.callee) {
            state.checkForDeadlock();
            throw Error("deadlock", fmt::format("'{}' waits for an event that never comes", titleOf(routine)),
                        "let it wait only for what the model itself sends");
        }
        return state.outside.outputs.empty() ? Value() : std::move(state.outside.outputs.front());
    } catch (const Error& error) {
        const Diagnostic located = state.locate(error);
        state.engine.unwind();
        throw Error(located);
    }
}

RunResult Machine::run(const Entry& entry, std::span<const Value> inputs) {
    start(entry, inputs);
    return finish();
}

void Machine::start(const Entry& entry, std::span<const Value> inputs) {
    State& state = *state_;
    state.result = {};
    state.outputCount = entry.outputs.size();
    state.guarded([&] {
        const Value& context = state.result.context = entry.context ? evaluate(*entry.context) : Value();
        state.prepare();
        state.hasRun = true;
        state.entryFrame = state.engine.start(*entry.routine, context, inputs, state.outside);
        if (!state.entryFrame)
            return;
        state.entryFrame->role = Frame::Role::Entry;
        const auto& behaviors = state.run.program.classifierBehaviors;
        const Type* type = typeOf(context);
        const auto own = behaviors.find(type ? type->classifiers().front() : nullptr);
        if (own != behaviors.end() && own->second == entry.routine)
            state.engine.events().objects().adopt(context, *entry.routine, *state.entryFrame);
    });
}

bool Machine::step() {
    State& state = *state_;
    const std::uint64_t before = state.run.budget.steps();
    state.engine.specialiser().suspend();
    state.guarded([&] {
        while (state.run.budget.steps() == before && state.engine.step()) {
        }
    });
    return state.result.outcome == Outcome::Done && state.run.budget.steps() != before;
}

RunResult Machine::finish() {
    State& state = *state_;
    state.guarded([&] {
        state.engine.run();
        state.checkForDeadlock();
        if (!state.engine.events().clock().hasReachedEnd() && state.run.options.reportsLeftovers)
            state.reportLeftovers();
    });
    std::vector<Value>& outputs = state.result.outputs;
    if (Frame* frame = state.entryFrame) {
        const std::span<Value> cells = frame->cellsIn(frame->activity.outputCells);
        outputs.assign(cells.begin(), cells.end());
    } else {
        outputs = std::exchange(state.outside.outputs, {});
    }
    outputs.resize(state.outputCount);
    return std::exchange(state.result, {});
}

void Machine::restart(Random random) {
    state_->hasRun = false;
    state_->prepare();
    state_->result = {};
    state_->engine.restart(random);
}

std::vector<TokenView> Machine::tokens() const {
    const Frame* shown = state_->entryFrame;
    for (const Activation& activation : state_->run.calls.activations() | std::views::reverse)
        if (const auto* frame = dynamic_cast<const Frame*>(activation.execution))
            return tokensIn(*frame);
    return shown ? tokensIn(*shown) : std::vector<TokenView>();
}

std::string Machine::disassemble() const {
    Disassembler listing;
    listing.add(state_->run.program);
    for (const std::unique_ptr<Trace>& trace : state_->engine.specialiser().traces())
        listing.add("trace of " + titleOf(*trace->routine), trace->instructions);
    return listing.text();
}

} // namespace fumlvm
