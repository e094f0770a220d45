#pragma once

#include "tools/debug/breakpoints.h"
#include "tools/debug/stepping.h"
#include "tools/debug/terminal.h"
#include "tools/session/model_output.h"

#include <deque>

namespace fumlvm::debug {

/// Why a run has halted, beyond where.
struct Halt {
    std::optional<Hit> hit;
    std::string remark;
};

/// Whom the debugger works for.
class User {
public:
    /// Returns once one of the debugger's ways to go on has been called.
    virtual void takeOver(const Halt& halt) = 0;
    /// A line for the model's standard input.
    virtual std::optional<std::string> readForModel() = 0;

protected:
    ~User() = default;
};

/// Takes a run from one halt to the next. It goes back by running again: once to find the stop, and once to
/// get there.
class Debugger final : private Controller {
public:
    Debugger(Debuggee& debuggee, const Terminal& terminal, User& user);

    /// Until quit(). Throws the user's Errors, if the run cannot start.
    void run();

    // While the user has taken over.

    Pass& pass() { return *pass_; }
    Breakpoints& breakpoints() { return breakpoints_; }
    const Journal& journal() const { return journal_; }
    bool isResuming() const { return isResuming_; }
    /// Those of the run's that are new.
    void reportDiagnostics();

    // The ways to go on. Those that go forwards throw a bad-input Error if the run is over.

    void resume();
    void step(Stepping::Kind kind, std::uint64_t times);
    /// Until the model has dealt with the event.
    void send(const std::string& text);
    void wait(double seconds);
    /// Goes on with whatever the open choice has interrupted.
    void choose(std::size_t branch);
    void back(std::uint64_t times);
    /// To the last breakpoint that was hit, or else to the start.
    void reverse();
    void restart();
    void quit();

private:
    /// A stop, without the values of any pass.
    struct Mark {
        Moment moment;
        const Element* element = nullptr;
        std::optional<Hit> hit;
    };

    struct Goal {
        enum class Kind : std::uint8_t {
            None, ///< Only breakpoints halt it.
            Steps,
            Delivery,
            Time,
            // These replay, and show nothing.
            FindSteps,
            FindHit,
            Arrive,
            Quit,
        };

        Kind kind = Kind::None;
        std::uint64_t times = 1;
        Stepping stepping;
        double time = 0;
        Mark mark; ///< Where a search ends, or a replay arrives.
        std::string remark;
    };

    /// Thrown through the engine, to leave a pass.
    struct Abandoned {};

    void reach(Pass& pass) override;
    std::optional<double> deadline(Pass& pass) override;
    std::optional<std::string> readLine() override;

    bool isReplaying() const { return goal_.kind >= Goal::Kind::FindSteps; }
    void advance();
    bool hasReachedGoal();
    void search();
    void arrive();
    void interrupt();
    void halt(const Halt& reason);
    void requireRunning() const;
    void goForwards(Goal goal);
    void goBackwards(Goal goal);

    Debuggee& debuggee_;
    const Terminal& terminal_;
    User& user_;
    ModelOutput output_;
    Journal journal_;
    Breakpoints breakpoints_;
    Pass* pass_ = nullptr;
    Goal goal_{Goal::Kind::Steps};
    std::optional<Mark> first_; ///< Where the user first took over.
    Mark last_;                 ///< The stop before this one.
    std::deque<Mark> found_;    ///< The latest that a search has found.
    std::size_t reported_ = 0;  ///< How many of the world's diagnostics have been dealt with.
    bool isResuming_ = false;
    bool needsNewPass_ = false;
    bool isSpoilt_ = false; ///< Ctrl-C has cut the model's input short.
};

} // namespace fumlvm::debug
