#pragma once

#include "vm/engine/executions/options.h"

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
    /// does the rest.
    void start(const Entry& entry, std::span<const Value> inputs);
    bool step();
    RunResult finish();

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
