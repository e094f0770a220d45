#pragma once

#include "vm/program/routine.h"

#include <atomic>
#include <functional>

namespace fumlvm {

/// Decides wherever fUML leaves the order open. Without one, the first is always chosen, which is
/// the reference implementation's order.
class Scheduler {
public:
    virtual ~Scheduler() = default;
    /// A number below `count`, which is at least 2.
    virtual std::size_t choose(std::size_t count) = 0;
};

/// Tries another legal order, the same one for the same seed.
class RandomScheduler final : public Scheduler {
public:
    explicit RandomScheduler(std::uint64_t seed) : random_(seed) {}
    std::size_t choose(std::size_t count) override { return random_.below(count); }

private:
    Random random_;
};

/// A value that lies on an edge or in an object node.
struct TokenView {
    const Element* place = nullptr;
    Value value;
};

/// Watches a run. It may read the machine's world, tokens and call stack, but not run it.
class Observer {
public:
    virtual ~Observer() = default;

    /// An action starts. Accept event actions report to waits() and accepts() instead.
    virtual void fires(const Element& /*action*/) {}
    virtual void waits(const Element& /*action*/) {}
    /// `event` is the signal, or empty.
    virtual void accepts(const Element& /*action*/, const Value& /*event*/) {}

    /// A run-to-completion step of `machine` begins. Its cause is a time or change event, a state that has
    /// completed, or the machine itself as it starts; or else it is null, and the step is for `occurrence`.
    virtual void dispatches(const Element& /*machine*/, const Element* /*cause*/,
                            const Occurrence& /*occurrence*/, const Value& /*object*/) {}
    /// In the state machine that runs on `object`. Final states count; a compound transition is taken one
    /// segment at a time.
    virtual void entersState(const Element& /*state*/, const Value& /*object*/) {}
    virtual void exitsState(const Element& /*state*/, const Value& /*object*/) {}
    virtual void takes(const Element& /*transition*/, const Value& /*object*/) {}

    /// A signal or call comes to `target`, is kept there for later, or is lost.
    virtual void delivers(const Occurrence& /*occurrence*/, const Value& /*target*/) {}
    virtual void defers(const Occurrence& /*occurrence*/, const Value& /*target*/) {}
    virtual void discards(const Occurrence& /*occurrence*/, const Value& /*target*/) {}

    /// Whether it needs the events below, and Machine::tokens. They turn specialisation off.
    virtual bool wantsTokens() const { return false; }
    /// A control node, parameter node or buffer fires.
    virtual void passes(const Element& /*node*/) {}
    /// `value` is a ValueKind::Control for a control token, and empty for a null token.
    virtual void offers(const Element& /*edge*/, const Value& /*value*/) {}
    /// An execution has its inputs, and has yet to do anything.
    virtual void starts(const Element& /*activity*/) {}
    /// An execution begins or is resumed; it ends or goes back to waiting.
    virtual void enters(const Element& /*activity*/) {}
    virtual void leaves(const Element& /*activity*/) {}
    /// Comes just before enters(). No two executions that are under way have the same address.
    virtual void switchesTo(const void* /*execution*/, bool /*isResumed*/) {}
};

/// Which time an action takes when its duration constraint gives a range.
enum class Durations : std::uint8_t { Minimum, Maximum, Average, Random };

struct RunOptions {
    bool specialises = true;
    /// How often a loop or activity runs on the token engine before it is specialised. At zero, all
    /// is specialised at once, whether that pays or not, which is of use to tests.
    std::uint32_t warmUp = 8;
    std::size_t maxCodeBytes = std::size_t{64} << 20U;

    std::uint64_t maxSteps = 10'000'000'000;
    std::size_t maxDepth = 500'000;
    std::size_t maxMemory = std::size_t{4096} << 20U;
    /// Simulated seconds. Events up to and at that time happen.
    std::optional<double> until;
    Durations durations = Durations::Minimum;
    std::uint64_t seed = 0;
    /// Whether the end of a run says which nodes are stuck or waiting, and which outputs are missing.
    bool reportsLeftovers = true;

    Scheduler* scheduler = nullptr; ///< Turns specialisation off.
    Observer* observer = nullptr;
    /// Once it is true, the run ends with the code "interrupted", as at a limit.
    const std::atomic<bool>* interrupted = nullptr;
    /// Called every few thousand steps, to show progress. It may read the machine, but not run it.
    std::function<void()> heartbeat;
    std::istream* input = nullptr;
    std::ostream* output = nullptr;

    /// Which of that many things comes first.
    std::size_t choose(std::size_t count) const {
        return scheduler && count > 1 ? scheduler->choose(count) : 0;
    }
};

} // namespace fumlvm
