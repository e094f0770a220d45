#pragma once

#include "vm/compile/compiler.h"
#include "vm/engine/machine.h"

namespace fumlvm {

/// What an expression that looks at a run from outside can see.
struct RunView {
    const Value& self;
    std::span<const Value> outputs;
    std::span<const Value> inputs;
};

/// An expression about a run. It sees `self` and its attributes, and the entry's outputs and inputs.
class Watch {
public:
    /// With a `unit`, its values are converted to that. Every Error from here is the user's.
    /// Compiler::finish must follow.
    Watch(Compiler& compiler, const Entry& entry, std::string text, std::string_view unit = {});
    /// One that the user has not written. The routine has no inputs.
    Watch(std::string text, const Routine& routine)
        : text_(std::move(text)), expression_{&routine}, isImplied_(true) {}

    bool isImplied() const { return isImplied_; }
    const std::string& text() const { return text_; }
    const Routine& routine() const { return *expression_.routine; }

    /// While a run is at rest, or when it is done. Throws Error at a fault, which leaves the run as it is.
    Value inspect(Machine& machine, const RunView& run) const {
        return machine.inspect(routine(), run.self, argumentsIn(run));
    }
    /// Unseen by an Observer, and also from within one.
    Value peek(Machine& machine, const RunView& run) const {
        return machine.world().evaluator->evaluate(routine(), run.self, argumentsIn(run), 0);
    }
    /// After a run that was cut short, whose remains this clears away.
    Value evaluate(Machine& machine, const RunView& run) const {
        return machine.evaluate(routine(), run.self, argumentsIn(run));
    }

private:
    std::vector<Value> argumentsIn(const RunView& run) const;

    std::string text_;
    CompiledExpression expression_;
    bool isImplied_ = false;
};

/// Is told the values of the user's watches as a run goes on, and decides for itself what to keep.
class WatchListener {
public:
    /// The times ascend. One may come several times, and then the last values stand.
    virtual void note(double time, std::span<const Value> values) = 0;

protected:
    ~WatchListener() = default;
};

/// The values that a watch has had at the ends of moments, each from its time until the next.
class TimeSeries {
public:
    static constexpr std::size_t usualLimit = 100'000;

    struct Point {
        double time = 0;
        Value value; ///< None, if the watch could not be evaluated.
    };

    /// It keeps at most `limit` values. Each of a sequence counts, and so do each 100 bytes of a String.
    explicit TimeSeries(std::size_t limit) : room_(limit), roomBefore_(limit) {}

    /// Adds a point if the value has changed.
    void note(double time, Value value);

    /// For whoever has passed the points on. Those that go still count against the limit.
    void keepOnlyLast();

    const std::vector<Point>& points() const { return points_; }
    /// How many values it has taken since keepOnlyLast().
    std::size_t backlog() const { return roomBefore_ - room_; }
    /// The time of the first change that it had no room for. It knows nothing from then on.
    std::optional<double> cutOffAt() const { return cutOffAt_; }

private:
    std::vector<Point> points_;
    std::size_t room_;
    std::size_t roomBefore_;
    std::optional<double> cutOffAt_;
};

} // namespace fumlvm
