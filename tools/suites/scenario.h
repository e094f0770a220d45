#pragma once

#include "tools/suites/compiled_test.h"

namespace fumlvm::suites {

/// Takes one run through a test's steps, and ends it after the last, or after the first that fails.
class Scenario final : public Director {
public:
    /// Holds the run, which is at rest after that step, against the step's expectations.
    using Check = std::function<bool(const CompiledTest::Step&, std::span<const Value> inputs)>;

    /// What one step has done.
    struct Record {
        double time = 0; ///< At its end.
        Elements states;
    };

    Scenario(const CompiledTest& compiled, Check check) : compiled_(compiled), check_(std::move(check)) {}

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

private:
    struct Cue {
        OutsideEvent::Prepared event;
        double wait = 0;
    };

    Cue prepare(const CompiledTest::Step& step, Machine& machine) const;
    double dueTimeOf(const CompiledTest::Step& step, double now) const;
    void conclude(const CompiledTest::Step& step, Machine& machine);

    const CompiledTest& compiled_;
    Check check_;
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
