#pragma once

#include "tools/suites/monitor.h"

namespace fumlvm::suites {

/// Holds a run, which is at rest, against a test's expectations.
class Referee {
public:
    virtual bool passes(const CompiledTest::Step& step, std::span<const Value> inputs) = 0;
    virtual bool holds(const CompiledTest::Claim& claim, std::span<const Value> inputs) = 0;
    /// Notes the failure of a claim that was looked at just now.
    virtual void reject(const CompiledTest::Claim& claim) = 0;

protected:
    ~Referee() = default;
};

/// Takes one run through a test's steps, if it has any, and ends it after the last. It ends it sooner at a
/// step or claim that fails.
class Scenario final : public Director {
public:
    /// What one step has done.
    struct Record {
        double time = 0; ///< At its end.
        Elements states;
    };

    Scenario(const CompiledTest& compiled, Referee& referee) : compiled_(compiled), referee_(referee) {}

    void prepare(Machine& machine, std::span<const Value> inputs) override;
    std::optional<double> atRest(Machine& machine) override;
    /// Lets go of the run's values, before its machine restarts.
    void release();

    /// One for each step that has been checked.
    const std::vector<Record>& records() const { return records_; }
    /// Whether the pending step's event has gone.
    bool hasSent() const { return hasSent_; }
    bool hasFailed() const { return hasFailed_; }
    /// The step in hand, while the run has started and is neither through nor stopped; else null.
    const CompiledTest::Step* pending() const;
    /// At the end: an `eventually` that has not held, if any.
    const CompiledTest::Claim* unmet() const { return monitor_.overdueAt(HUGE_VAL); }

private:
    struct Cue {
        OutsideEvent::Prepared event;
        double wait = 0;
        std::vector<double> spans; ///< The seconds that each of the step's claims has.
    };

    Cue prepare(const CompiledTest::Step& step, Machine& machine) const;
    double secondsOf(const Routine& duration, Machine& machine) const;
    std::vector<double> spansOf(std::span<const CompiledTest::Claim> claims, Machine& machine) const;
    void open(std::span<const CompiledTest::Claim> claims, std::span<const double> spans, double now);
    void look(World& world);
    void reject(const CompiledTest::Claim* claim);
    std::optional<double> letTimePass(Machine& machine, std::optional<double> until);
    double dueTimeOf(const CompiledTest::Step& step, double now) const;
    void conclude(const CompiledTest::Step& step, Machine& machine);

    const CompiledTest& compiled_;
    Referee& referee_;
    Monitor monitor_;
    std::vector<Value> inputs_;
    std::vector<Cue> cues_;
    std::vector<Record> records_;
    std::optional<double> due_; ///< When the step in hand sends, or has waited long enough.
    bool hasSent_ = false;
    bool hasFailed_ = false;
    std::size_t earlierDiagnostics_ = 0;
};

/// "step 3, at 120 s".
std::string momentOf(const CompiledTest::Step& step, double now);

} // namespace fumlvm::suites
