#include "vm/engine/engine.h"

#include "vm/engine/event_wait.h"
#include "vm/engine/interpreter/coroutine.h"
#include "vm/engine/parallel_calls.h"
#include "vm/engine/states/execution.h"

#include <algorithm>

namespace fumlvm {
namespace {

Activation activationFor(const MakeCall& call) {
    return {.call = call.instruction,
            .resume = call.instruction ? call.instruction->target : nullptr,
            .site = call.site};
}

} // namespace

Engine::Engine(const Program& program, const RunOptions& options, World& world)
    : run_(program, options, world) {}

Frame* Engine::start(const Routine& routine, const Value& context, std::span<const Value> inputs,
                     Caller& caller) {
    assert(run_.calls.empty() && inputs.size() <= routine.inputs);
    events_.closeSteps();
    specialiser().survey(run_.program);
    *run_.calls.window = context;
    std::ranges::copy(inputs, run_.calls.window + 1);
    next_ = call({.routine = &routine, .caller = &caller});
    // The cast takes longer than a watch of one attribute does.
    return routine.kind == Routine::Kind::Code ? nullptr : dynamic_cast<Frame*>(caller.callee);
}

[[gnu::always_inline]] inline bool Engine::advance(bool once) {
    if (std::holds_alternative<Proceed>(next_) && run_.calls.empty() && !events_.next(next_))
        return false;
    if (std::holds_alternative<Proceed>(next_)) {
        // An event that nothing accepts leaves the stack empty.
        if (!run_.calls.empty())
            next_ = run_.calls.top().execution->run(once);
    } else if (const auto* code = std::get_if<RunCode>(&next_)) {
        next_ = interpret(code->start);
    } else if (const auto* made = std::get_if<MakeCall>(&next_)) {
        next_ = call(*made);
    } else if (const auto* completion = std::get_if<Completion>(&next_)) {
        next_ = leave(*completion);
    } else {
        next_ = static_cast<Execution&>(tokens_.takeOver(*std::get<SideExit>(next_).exit, true)).run(once);
    }
    return true;
}

bool Engine::step() {
    return advance(true);
}

void Engine::run(const Caller* caller) {
    while ((!caller || caller->callee) && advance(false)) {
    }
}

void Engine::runStep() {
    while (!std::holds_alternative<Proceed>(next_) || !run_.calls.empty())
        advance(false);
}

void Engine::dropStep() {
    specialiser().abandon();
    run_.calls.clear();
    next_ = Proceed();
}

Handover Engine::interpret(const Instruction* start) {
    const std::uint64_t before = run_.budget.steps();
    const Handover next = interpreter_.run(start);
    specialisedSteps_ += specialiser().isEnabled() ? run_.budget.steps() - before : 0;
    return next;
}

// Calls.

Handover Engine::call(const MakeCall& call) {
    CallStack& calls = run_.calls;
    calls.blame(call.instruction ? call.instruction->site->element : call.site);
    const Routine& routine = call.routine->kind == Routine::Kind::Dispatch
                                 ? run_.dispatcher.select(*call.routine, *calls.window)
                                 : *call.routine;
    if (routine.kind == Routine::Kind::Native || routine.kind == Routine::Kind::Start)
        return invoke(routine, call);
    Activation activation = activationFor(call);
    if (routine.kind == Routine::Kind::CallEvent)
        activation.execution = &events_.call(routine);
    else if (routine.kind == Routine::Kind::Accept || routine.kind == Routine::Kind::Delay)
        activation.execution = &run_.executions.make<EventWait>(run_, events_, routine);
    else if (routine.kind == Routine::Kind::Parallel)
        activation.execution = &run_.executions.make<ParallelCalls>(run_, routine);
    else if (routine.machine)
        activation.execution = &states::startExecution(routine, run_, events_, interpreter_);
    else if (routine.code && call.caller)
        activation.execution = &run_.executions.make<Coroutine>(run_);
    calls.push(activation, routine.addsDepth);

    // Streams and callers off the stack need a frame to point at.
    const Instruction* code = run_.entryPoints[routine.index];
    if (routine.activity && (!code || call.streams || call.caller || !run_.budget.mayRunTrace())) {
        tokens_.start(routine, call);
        code = nullptr;
    }
    if (call.caller)
        call.caller->await(*calls.top().execution);
    return code ? Handover(RunCode{code}) : Proceed();
}

Handover Engine::invoke(const Routine& routine, const MakeCall& call) {
    if (routine.kind == Routine::Kind::Start)
        events_.objects().startBehaviors(routine);
    else
        interpreter_.callNative(routine, call.instruction ? call.instruction->site->element : call.site);
    Completion completion = Completion::returned(routine.outputs);
    if (call.instruction)
        return *returnToCode(activationFor(call), completion);
    if (call.caller)
        return call.caller->resume(completion);
    run_.calls.top().execution->receive(completion);
    return Proceed();
}

// Completions.

/// Pops activations until one can deal with the completion. Expressions can deal only with a return.
Handover Engine::leave(Completion completion) {
    for (;;) {
        const Activation callee = run_.calls.pop();
        if (!callee.call && !callee.site)
            return leaveDetached(*callee.execution, completion);
        if (callee.execution && completion.kind != Completion::Kind::Suspended) {
            if (Caller* streamer = callee.execution->caller)
                streamer->callee = nullptr;
            callee.execution->release();
        }
        if (!callee.call) {
            run_.calls.top().execution->receive(completion);
            return Proceed();
        }
        if (const std::optional<Handover> next = returnToCode(callee, completion))
            return *next;
    }
}

Handover Engine::leaveDetached(Execution& execution, const Completion& completion) {
    Caller* caller = execution.caller;
    if (completion.kind == Completion::Kind::Suspended) {
        if (execution.isAbandoned)
            run_.executions.abandon(execution);
        else if (caller)
            caller->calleeWaits();
        return Proceed();
    }
    execution.release();
    if (!caller)
        return Proceed();
    caller->callee = nullptr;
    return caller->resume(completion);
}

/// Gives nothing if the code has to leave in its turn; `completion` then says how.
std::optional<Handover> Engine::returnToCode(const Activation& callee, Completion& completion) {
    const Instruction& call = *callee.call;
    const Instruction& after = callee.call[1];
    Value*& window = run_.calls.window;
    Value exception = completion.kind == Completion::Kind::Raised ? std::move(*window) : Value();
    window -= call.a;
    if (completion.kind == Completion::Kind::Returned)
        return RunCode{run_.budget.mayRunTrace() ? callee.resume : &after};
    // In a trace, each call is followed by a side exit.
    Execution* frame = after.opcode == Opcode::Exit ? &tokens_.takeOver(after, false) : nullptr;
    if (completion.kind == Completion::Kind::Raised)
        *window = std::move(exception);
    else if (!frame)
        completion.waiting = &suspendCode(call, *completion.waiting);
    if (!frame)
        return std::nullopt;
    frame->receive(completion);
    return Proceed();
}

Execution& Engine::suspendCode(const Instruction& call, Execution& waiting) {
    Execution* known = run_.calls.top().execution;
    Coroutine& coroutine = known ? static_cast<Coroutine&>(*known) : run_.executions.make<Coroutine>(run_);
    coroutine.suspend(call, waiting);
    return coroutine;
}

void Engine::unwind() {
    tokens_.clear();
    run_.executions.clear();
    events_.clear();
    run_.calls.clear();
    next_ = Proceed();
}

void Engine::restart() {
    unwind();
    specialiser().restart();
    run_.budget.restart();
    specialisedSteps_ = 0;
}

} // namespace fumlvm
