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
    /// Every Error from here is the user's. Compiler::finish must follow.
    Watch(Compiler& compiler, const Entry& entry, std::string text);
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

/// The values that a watch has had at the ends of moments, each from its time until the next.
class TimeSeries {
public:
    static constexpr std::size_t usualLimit = 100'000;

    struct Point {
        double time = 0;
        Value value; ///< None, if the watch could not be evaluated.
    };

    /// It keeps at most `limit` values. Each of a sequence counts, and so do each 100 bytes of a String.
    explicit TimeSeries(std::size_t limit) : room_(limit) {}

    /// Adds a point if the value has changed.
    void note(double time, Value value);

    const std::vector<Point>& points() const { return points_; }
    /// The time of the first change that it had no room for. It knows nothing from then on.
    std::optional<double> cutOffAt() const { return cutOffAt_; }

private:
    std::vector<Point> points_;
    std::size_t room_;
    std::optional<double> cutOffAt_;
};

} // namespace fumlvm
