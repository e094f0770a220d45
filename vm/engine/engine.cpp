#include "vm/engine/engine.h"

#include "vm/engine/tokens/leftovers.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

namespace fumlvm {

Error uncaught(const Value& exception, const Element* raisedAt) {
    std::string text = toText(exception);
    if (exception.is(ValueKind::Object))
        for (std::size_t i = 0; const Value& slot : exception.as<Object>().slots())
            text += fmt::format(", {} = {}", typeOf(exception)->attributes()[i++]->label(), toText(slot));
    return {"uncaught-exception", "an exception was raised and never caught: " + text,
            "add an exception handler to the action, or to a structured node or call around it",
            raisedAt ? raisedAt->location() : Location()};
}

Error cannotWait(const Frame& callee) {
    return {
        "unsupported",
        fmt::format("'{}' waits for an event, but is called from a guard or expression, which cannot wait",
                    callee.activity.element->label()),
        "call it with a call action"};
}

Engine::Engine(const Program& toRun, const RunOptions& with)
    : program(toRun), options(with), world(with.maxMemory) {
    world.input = options.input;
    world.output = options.output;
    world.random = Random(options.seed);
}

Engine::~Engine() {
    unwind();
}

// Calls and returns.

Frame* Engine::call(const Routine& called, const Activation& activation, bool needsFrame, Frame::Role role) {
    site = activation.site;
    const Routine& routine =
        called.kind == Routine::Kind::Dispatch ? dispatcher.select(called, *calls.window) : called;
    if (routine.kind == Routine::Kind::Native || routine.kind == Routine::Kind::Start) {
        invoke(routine, activation);
        return nullptr;
    }
    if (routine.kind == Routine::Kind::CallEvent)
        events.sendCall(routine);
    calls.push(activation);
    const Instruction* code = specialiser.entries()[routine.index];
    if (!routine.activity || (code && !needsFrame && (budget.allowsStretch() || budget.refill()))) {
        nextInstruction = code;
        return nullptr;
    }
    Frame& frame = frames.acquire(routine);
    calls.top().frame = &frame;
    frame.role = role;
    frame.entries = 1;
    frame.cells[Activity::contextCell] = std::move(*calls.window);
    std::move(calls.window + 1, calls.window + 1 + routine.inputs,
              frame.cells.begin() + Activity::firstInputCell);
    if (options.observer && options.observer->wantsTokens())
        options.observer->enters(*routine.element);
    tokens.start(frame);
    return &frame;
}

void Engine::invoke(const Routine& routine, const Activation& activation) {
    if (routine.kind == Routine::Kind::Start) {
        events.startBehavior(routine);
    } else {
        for (auto next = static_cast<std::uint32_t>(inOrder_.size()); next <= routine.inputs; ++next)
            inOrder_.push_back(next);
        Value* results = calls.window + 1 + routine.inputs;
        std::fill_n(results, routine.outputs, Value());
        const auto operands =
            std::span(inOrder_).first(1 + routine.inputs).subspan(routine.takesContext ? 0 : 1);
        Call call(world, activation.site, calls.window, operands, results);
        routine.native.function(call);
        std::move(results, results + routine.outputs, calls.window);
    }
    returnTo(activation, routine.outputs);
}

void Engine::resume(Frame& frame) {
    calls.push({.frame = &frame});
    ++frame.entries;
    frame.tasks.push({TaskKind::End, 1});
    if (options.observer && options.observer->wantsTokens())
        options.observer->enters(*frame.activity.element);
}

void Engine::leave(Frame& frame, std::size_t outputs) {
    if (options.observer && options.observer->wantsTokens())
        options.observer->leaves(*frame.activity.element);
    --frame.entries;
    leave(outputs);
}

void Engine::leave(std::size_t outputs) {
    returnTo(calls.pop(), outputs);
}

void Engine::returnTo(const Activation& activation, std::size_t outputs) {
    if (activation.call) {
        calls.window -= activation.call->a;
        const bool isOrdinary = ending == Ending::Returned && (budget.allowsStretch() || budget.refill());
        nextInstruction = isOrdinary ? activation.resume : activation.call + 1;
    } else if (activation.site && !calls.empty()) {
        receiveResults(*calls.top().frame, outputs);
    }
}

void Engine::receiveResults(Frame& caller, std::size_t outputs) {
    const Range cells = caller.activity.resultCells;
    const std::size_t wanted = std::min<std::size_t>(outputs, cells.end - cells.begin);
    std::move(calls.window, calls.window + wanted, caller.cells.begin() + cells.begin);
}

void Engine::exitToTokens(const Instruction& exit) {
    Frame& frame = specialiser.atExit(exit, ending == Ending::Returned);
    if (frame.isAbandoned)
        tokens.abandon(frame);
}

void Engine::divertReturnTo(const Frame& frame) {
    const std::span<Activation> all = calls.activations();
    for (std::size_t i = 1; i < all.size(); ++i)
        if (all[i - 1].frame == &frame)
            all[i].resume = all[i].call + 1;
}

// Running.

bool Engine::advance(bool once) {
    if (nextInstruction) {
        const std::uint64_t before = budget.steps();
        interpreter_.run(std::exchange(nextInstruction, nullptr));
        specialisedSteps_ += specialiser.isEnabled() ? budget.steps() - before : 0;
    } else if (calls.empty()) {
        if (ending == Ending::Raised)
            throw uncaught(exception, raisedAt);
        return dispatchesEvents_ && events.dispatchNext();
    } else if (Frame* frame = calls.top().frame) {
        tokens.run(*frame, once);
    } else {
        events.awaitReply();
        return !events.hasReachedEnd();
    }
    return true;
}

void Engine::pass(const Value& context, std::span<const Value> inputs) {
    specialiser.survey(program);
    *calls.window = context;
    std::ranges::copy(inputs, calls.window + 1);
}

Diagnostic Engine::locate(Diagnostic diagnostic) {
    if (diagnostic.location.file.empty() && site)
        diagnostic.location = site->location();
    Elements callers;
    for (const Activation& activation : calls.activations())
        if (activation.site && (callers.empty() || !activation.site->is(Metaclass::ValueSpecification)))
            callers.push_back(activation.site);
    if (!callers.empty() && callers.back() == site && !site->is(Metaclass::CallBehaviorAction) &&
        !site->is(Metaclass::CallOperationAction))
        callers.pop_back();
    constexpr std::size_t innermost = 10;
    constexpr std::size_t outermost = 3;
    for (std::size_t i = callers.size(); i-- > 0;) {
        diagnostic.related.push_back({"called from", callers[i]->location()});
        if (callers.size() - i == innermost && i > outermost + 1) {
            diagnostic.related.push_back({fmt::format("... and {} more calls", i - outermost), {}});
            i = outermost;
        }
    }
    return diagnostic;
}

Value Engine::evaluate(const Routine& routine, const Value& context, std::span<const Value> inputs) {
    if (!calls.empty() || entryFrame_)
        unwind();
    try {
        pass(context, inputs);
        call(routine, {});
        while (advance(false)) {
        }
        if (ending == Ending::Suspended)
            throw cannotWait(*suspended);
        return routine.outputs > 0 ? std::move(*calls.window) : Value();
    } catch (const Error& error) {
        const Diagnostic located = locate(error.diagnostic());
        unwind();
        throw Error(located);
    }
}

template <class Work>
void Engine::guarded(Work work) {
    if (result_.outcome != Outcome::Done)
        return;
    try {
        work();
    } catch (const Error& error) {
        const std::string& code = error.diagnostic().code;
        result_.outcome = code == "limit" || code == "interrupted" ? Outcome::Limit : Outcome::Fault;
        world.diagnostics.push_back(locate(error.diagnostic()));
        specialiser.abandon();
    }
}

void Engine::start(const Entry& entry, std::span<const Value> inputs) {
    result_ = {};
    outputCount_ = entry.outputs.size();
    guarded([&] {
        result_.context = entry.context ? evaluate(*entry.context, {}, {}) : Value();
        if (!calls.empty() || entryFrame_)
            unwind();
        dispatchesEvents_ = true;
        pass(result_.context, inputs);
        entryFrame_ = call(*entry.routine, {}, true, Frame::Role::Entry);
        const Type* type = typeOf(result_.context);
        const auto own = program.classifierBehaviors.find(type ? type->classifiers().front() : nullptr);
        if (entryFrame_ && own != program.classifierBehaviors.end() && own->second == entry.routine)
            events.adopt(*entryFrame_);
        // Any other routine gives its outputs when it returns, before events can use the window.
        while (!entryFrame_ && (nextInstruction || !calls.empty()) && advance(false)) {
        }
        if (!entryFrame_ && calls.empty() && ending == Ending::Returned)
            result_.outputs.assign(calls.window, calls.window + outputCount_);
    });
}

bool Engine::step() {
    bool goesOn = false;
    specialiser.suspend();
    guarded([&] {
        const std::uint64_t before = budget.steps();
        while (budget.steps() == before && advance(true)) {
        }
        goesOn = budget.steps() != before;
    });
    return goesOn;
}

RunResult Engine::finish() {
    guarded([&] {
        while (advance(false)) {
        }
        if (!events.hasReachedEnd() && options.reportsLeftovers)
            reportLeftovers();
    });
    if (entryFrame_) {
        const auto first = entryFrame_->cells.begin() + entryFrame_->activity.outputCells.begin;
        result_.outputs.assign(first, first + static_cast<std::ptrdiff_t>(outputCount_));
    }
    result_.outputs.resize(outputCount_);
    dispatchesEvents_ = false;
    return std::exchange(result_, {});
}

void Engine::reportLeftovers() {
    if (entryFrame_) {
        const bool lacksOutputs = reportMissingOutputs(*entryFrame_, world);
        // Tokens on the branch that was not taken are usual, so they matter only if nothing came of the run.
        const bool hasSucceeded = !lacksOutputs && outputCount_ > 0;
        reportStuckNodes(*entryFrame_, hasSucceeded ? Severity::Note : Severity::Warning, world);
    }
    events.reportWaiting();
}

const Frame* Engine::shownFrame() {
    for (const Activation& activation : calls.activations() | std::views::reverse)
        if (activation.frame)
            return activation.frame;
    return entryFrame_;
}

/// Drops all executions. Objects stay.
void Engine::unwind() {
    specialiser.abandon();
    events.clear();
    tokens.clear();
    calls.clear();
    if (entryFrame_)
        frames.release(*std::exchange(entryFrame_, nullptr));
    frames.releaseAll();
    nextInstruction = nullptr;
    site = nullptr;
    ending = Ending::Returned;
    exception = {};
    dispatchesEvents_ = false;
}

void Engine::restart(Random random) {
    unwind();
    result_ = {};
    world.restart(random);
    specialiser.restart();
    budget.restart();
    specialisedSteps_ = 0;
}

} // namespace fumlvm
