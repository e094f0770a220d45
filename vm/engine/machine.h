#pragma once

#include "vm/engine/call_view.h"

namespace fumlvm {

enum class Outcome : std::uint8_t { Done, Fault, Limit };

/// Its values belong to the machine, and must go before it does, or before it restarts.
struct RunResult {
    Outcome outcome = Outcome::Done;
    /// One for each of the entry's outputs: after a fault, what was computed until then.
    std::vector<Value> outputs;
    Value context; ///< The object that an operation or active class ran on.
};

struct RunStatistics {
    std::uint64_t steps = 0;            ///< Node firings.
    std::uint64_t specialisedSteps = 0; ///< Those of them that specialised code did.
    std::size_t codeBytes = 0;
};

class Machine;

/// Stands outside the model, and acts whenever that has come to rest: it sends events, and looks at values.
class Driver {
public:
    /// Nothing more can happen until time passes. If it sends or calls, it is asked again once the model has
    /// dealt with that. Otherwise the clock moves to the model's next timer, or to the time that this gives
    /// if that is sooner. With neither, the run is over.
    virtual std::optional<double> atRest(Machine& machine) = 0;

protected:
    ~Driver() = default;
};

/// Runs a program in a world of its own. It is for one thread; the program can be shared.
class Machine {
public:
    Machine(const Program& program, const RunOptions& options);
    ~Machine();

    /// Holds the objects, the clock, and the diagnostics, the fault that ended a run among them.
    World& world();
    RunStatistics statistics() const;

    /// A routine's first output, such as the value of an input. Throws Error at a fault.
    Value evaluate(const Routine& routine, const Value& context = {}, std::span<const Value> inputs = {});

    /// Runs until nothing more can happen. There is a value for each of the entry's inputs.
    RunResult run(const Entry& entry, std::span<const Value> inputs);

    /// The same in parts: step() fires one more node and says whether the run goes on, and finish()
    /// does the rest. A driver must live until then.
    void start(const Entry& entry, std::span<const Value> inputs, Driver* driver = nullptr);
    bool step();
    RunResult finish();

    // For a Driver, while the model is at rest.

    /// The object that the entry runs on, if any, and the entry's outputs so far.
    const Value& context() const;
    std::vector<Value> outputs() const;
    /// As evaluate(), but it leaves the run as it is. The routine must not wait.
    Value inspect(const Routine& routine, const Value& context = {}, std::span<const Value> inputs = {});
    /// These warn with `discarded` if the event triggers nothing. Nobody waits for the call's results.
    void send(const Value& target, const Value& signal);
    void call(const Routine& operation, const Value& target, std::span<const Value> arguments);
    /// Ends the run at this moment, as RunOptions::until does.
    void stop();

    // For a debugger, from within an Observer or a Driver, or after the run. Specialisation must be off.

    /// While it is paused, evaluate() and inspect() use a second engine, which no observer sees, and leave
    /// the run's executions as they are. Their routines must not wait, nor start or end an active object.
    void setPaused(bool isPaused);
    /// Innermost first, and at most that many. At rest there are none.
    std::vector<CallView> calls(std::size_t most) const;
    /// The entry's execution if it is an activity's, then the others that wait for something.
    std::vector<CallView> waitingCalls(std::size_t most) const;
    std::optional<double> nextTimer() const;
    /// Whether some object would look at a signal or call.
    bool isListening() const;
    /// The driver has changed a value. Change events are evaluated, and then it is asked again.
    void noteChange();

    /// Empties the world for another run. Specialised code is kept, so many short runs are fast.
    void restart(Random random);

    /// The tokens of the execution that is running; when the run is over, of the one that faulted, or the
    /// entry's.
    std::vector<TokenView> tokens() const;
    /// A listing of the program's register code, and of the traces that have been recorded.
    std::string disassemble() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace fumlvm
