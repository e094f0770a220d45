#pragma once

#include "vm/engine/events/events.h"
#include "vm/engine/executions/dispatcher.h"
#include "vm/engine/interpreter/interpreter.h"
#include "vm/engine/tokens/token_engine.h"

namespace fumlvm {

/// How a call ended.
enum class Ending : std::uint8_t { Returned, Raised, Suspended };

/// The inside of a Machine. It makes calls and returns, and hands the top activation to whichever
/// part can run it. The parts never call each other's loops, so the C++ stack stays flat.
class Engine {
public:
    Engine(const Program& toRun, const RunOptions& with);
    ~Engine();

    Value evaluate(const Routine& routine, const Value& context, std::span<const Value> inputs);
    void start(const Entry& entry, std::span<const Value> inputs);
    bool step();
    RunResult finish();
    void restart(Random random);
    RunStatistics statistics() const { return {budget.steps(), specialisedSteps_, specialiser.codeBytes()}; }
    const Frame* shownFrame();

    /// Calls a routine with the context and inputs that are in the window. Gives the frame, if the
    /// callee is an activity that starts on the token engine, as it does if `needsFrame`.
    Frame* call(const Routine& routine, const Activation& activation, bool needsFrame = false,
                Frame::Role role = Frame::Role::Called);
    /// Puts an execution that was waiting, or is further down, on top of the call stack.
    void resume(Frame& frame);
    /// Ends the top activation, whose outputs are in the window.
    void leave(std::size_t outputs);
    void leave(Frame& frame, std::size_t outputs);
    void receiveResults(Frame& caller, std::size_t outputs);
    void exitToTokens(const Instruction& exit);
    void interpret(const Leaf& leaf) { interpreter_.run(leaf.instructions.data()); }
    /// The frame runs as code and is in a call. When that is over, it must come to the token engine.
    void divertReturnTo(const Frame& frame);
    std::size_t choose(std::size_t count) const {
        return options.scheduler && count > 1 ? options.scheduler->choose(count) : 0;
    }

    const Program& program;
    const RunOptions options;
    World world;
    Budget budget{options};
    FramePool frames{world.heap()};
    CallStack calls{world.heap(), options.maxDepth};
    Task currentTask;
    Specialiser specialiser{options, budget, calls, frames, currentTask};
    Dispatcher dispatcher;
    Events events{*this};
    TokenEngine tokens{*this};

    const Instruction* nextInstruction = nullptr; ///< Set when the top activation goes on as code.
    const Element* site = nullptr;                ///< Who is to blame if what is being done throws.
    Ending ending = Ending::Returned;             ///< Of the last call, until its caller has seen it.
    Value exception;
    const Element* raisedAt = nullptr;
    Frame* suspended = nullptr;

private:
    void pass(const Value& context, std::span<const Value> inputs);
    void invoke(const Routine& routine, const Activation& activation);
    void returnTo(const Activation& activation, std::size_t outputs);
    /// Does one piece of work; false if there is none left.
    bool advance(bool once);
    template <class Work>
    void guarded(Work work);
    Diagnostic locate(Diagnostic diagnostic);
    void reportLeftovers();
    void unwind();

    Interpreter interpreter_{*this};
    Operands inOrder_;
    std::uint64_t specialisedSteps_ = 0;
    bool dispatchesEvents_ = false;
    std::size_t outputCount_ = 0;
    Frame* entryFrame_ = nullptr;
    RunResult result_;
};

Error uncaught(const Value& exception, const Element* raisedAt);
Error cannotWait(const Frame& callee);

} // namespace fumlvm
