#include "vm/engine/machine.h"

#include "vm/engine/outside_calls.h"
#include "vm/engine/tokens/leftovers.h"
#include "vm/program/disassembler.h"
#include "vm/runtime/routing.h"

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <ranges>

namespace fumlvm {

/// An engine, and the run that is under way in it.
struct Machine::State {
    State(const Program& program, const RunOptions& options)
        : world(options.maxMemory), engine(program, options, world), evaluator(engine.context()) {
        world.input = options.input;
        world.output = options.output;
        world.random = Random(options.seed);
        world.heap().setWorkLimits({options.maxSteps, options.interrupted});
        world.evaluator = &evaluator;
    }

    /// Drops what an earlier run has left.
    void prepare() {
        if (std::exchange(hasRun, false))
            engine.unwind();
        entryFrame = nullptr;
        outside.callee = nullptr;
        outside.outputs.clear();
        driver = nullptr;
        driversCalls.clear();
    }

    /// What the options say holds over what a simulation configuration does.
    void configure(const Entry& entry) {
        constexpr std::array<std::string_view, 4> policies{"min", "max", "average", "random"};
        world.timeUnit = entry.timeUnit;
        world.isConfigured = entry.element && stereotypeOf(*entry.element, "SimulationConfig");
        engine.events().clock().endAt(run.options.until ? run.options.until : entry.until);
        engine.events().clock().endWhen(entry.endsOnReturn ? [this] { return !outside.callee; }
                                                           : std::function<bool()>());
        const auto* const policy = std::ranges::find(policies, entry.durations);
        const bool isConfigured = policy != policies.end() && run.options.durations == Durations::Minimum;
        run.durations =
            isConfigured ? static_cast<Durations>(policy - policies.begin()) : run.options.durations;
    }

    /// The model has come to rest. False if the run is over.
    bool drive(Machine& machine) {
        Clock& clock = engine.events().clock();
        if (!driver || clock.hasReachedEnd())
            return false;
        hasStimulus = false;
        const std::optional<double> next = driver->atRest(machine);
        if (hasStimulus || clock.hasReachedEnd())
            return hasStimulus;
        return clock.moveTowards(next ? std::optional(std::max(*next, run.world.now)) : next);
    }

    /// The entry is the classifier behavior of its object, which must not be started a second time.
    void adopt(const Value& context, const Routine& routine) {
        const auto& behaviors = run.program.classifierBehaviors;
        const Type* type = typeOf(context);
        const auto own = behaviors.find(type ? type->classifiers().front() : nullptr);
        if (routine.machine || (own != behaviors.end() && own->second == &routine))
            engine.events().objects().adopt(context, routine, entryFrame);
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

    /// The natives that it calls may need `evaluator`, so it cannot be that one.
    Engine& secondEngine() {
        if (!second)
            second = engineBeside(run);
        return *second;
    }

    World world;
    Engine engine;
    NestedEvaluator evaluator;
    std::unique_ptr<Engine> second;
    bool isPaused = false;
    RunContext& run = engine.context();
    OutsideCaller outside{run.calls};
    RunResult result;
    Frame* entryFrame = nullptr;
    const Caller* stalled = nullptr; ///< In a deadlock, who made the call.
    std::size_t outputCount = 0;
    bool hasRun = false;
    Driver* driver = nullptr;
    std::list<OutsideCaller> driversCalls; ///< Of methods, which may go on for long.
    bool hasStimulus = false;              ///< The driver has sent or called since it was last asked.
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
    if (state.isPaused)
        return inspect(routine, context, inputs);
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

void Machine::start(const Entry& entry, std::span<const Value> inputs, Driver* driver) {
    State& state = *state_;
    state.result = {};
    state.outputCount = entry.outputs.size();
    state.configure(entry);

    state.guarded([&] {
        const Value& context = state.result.context = entry.context ? evaluate(*entry.context) : Value();
        if (entry.commissioning)
            evaluate(*entry.commissioning, context);
        state.prepare();
        state.hasRun = true;
        state.entryFrame = state.engine.start(*entry.routine, context, inputs, state.outside);
        if (state.entryFrame)
            state.entryFrame->role = Frame::Role::Entry;
        state.adopt(context, *entry.routine);
        state.driver = driver;
        if (driver)
            state.engine.events().clock().hold();
    });
}

bool Machine::step() {
    State& state = *state_;
    const std::uint64_t before = state.run.budget.steps();
    state.engine.specialiser().suspend();
    state.guarded([&] {
        while (state.run.budget.steps() == before && (state.engine.step() || state.drive(*this))) {
        }
    });
    return state.result.outcome == Outcome::Done && state.run.budget.steps() != before;
}

RunResult Machine::finish() {
    State& state = *state_;
    state.guarded([&] {
        do
            state.engine.run();
        while (state.drive(*this));
        state.checkForDeadlock();
        if (!state.engine.events().clock().hasReachedEnd() && state.run.options.reportsLeftovers)
            state.reportLeftovers();
    });
    state.driver = nullptr;
    state.result.outputs = outputs();
    state.outside.outputs.clear();
    return std::exchange(state.result, {});
}

const Value& Machine::context() const {
    return state_->result.context;
}

std::vector<Value> Machine::outputs() const {
    std::vector<Value> outputs = state_->outside.outputs;
    if (Frame* frame = state_->entryFrame) {
        const std::span<Value> cells = frame->cellsIn(frame->activity.outputCells);
        outputs.assign(cells.begin(), cells.end());
    }
    outputs.resize(state_->outputCount);
    return outputs;
}

Value Machine::inspect(const Routine& routine, const Value& context, std::span<const Value> inputs) {
    if (!state_->isPaused)
        return evaluateAtOnce(state_->engine, routine, context, inputs);
    try {
        return evaluateAtOnce(state_->secondEngine(), routine, context, inputs);
    } catch (const Error&) {
        state_->second->unwind(); // A condition may fail at every stop.
        throw;
    }
}

void Machine::send(const Value& target, const Value& signal) {
    state_->hasStimulus = true;
    if (isInteractionPoint(target))
        sendThrough(world(), target, Crossing::In, {signal, Value::control()}, placementOf(target)->role);
    else
        world().messages().push({target, {signal, Value::control()}});
}

void Machine::call(const Routine& operation, const Value& target, std::span<const Value> arguments) {
    State& state = *state_;
    Value receiver = target;
    const Routine& method = state.run.dispatcher.select(operation, receiver);
    if (method.kind == Routine::Kind::CallEvent)
        return send(receiver, newRequest(world().heap(), *method.element, arguments));
    state.hasStimulus = true;
    state.driversCalls.remove_if([](const OutsideCaller& caller) { return !caller.callee; });
    state.engine.start(method, receiver, arguments, state.driversCalls.emplace_back(state.run.calls));
    state.engine.runStep();
    state.engine.events().changes().noteChange();
}

void Machine::stop() {
    state_->engine.events().clock().end();
}

void Machine::setPaused(bool isPaused) {
    state_->isPaused = isPaused;
    // Each pause has the whole step limit, which a condition would otherwise use up.
    if (state_->second)
        state_->second->context().budget.restart();
}

std::vector<CallView> Machine::calls(std::size_t most) const {
    return viewsOfCalls(state_->run.calls, most);
}

std::vector<CallView> Machine::waitingCalls(std::size_t most) const {
    return viewsOfWaiting(state_->engine.frames(), state_->run.executions, state_->entryFrame, most);
}

std::optional<double> Machine::nextTimer() const {
    return state_->engine.events().clock().nextTimer();
}

bool Machine::isListening() const {
    const Value objects = state_->world.locus().extent(nullptr);
    return std::ranges::any_of(objects.items(), [](const Value& object) {
        return activationOf(object) && !activationOf(object)->accepters.empty();
    });
}

void Machine::noteChange() {
    state_->hasStimulus = true;
    state_->engine.events().changes().noteChange();
}

void Machine::restart(Random random) {
    state_->second.reset();
    state_->hasRun = false;
    state_->prepare();
    state_->result = {};
    state_->engine.restart();
    state_->evaluator.restart();
    state_->world.restart(random);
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
