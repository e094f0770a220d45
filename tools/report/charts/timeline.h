#pragma once

#include "tools/report/charts/plots.h"
#include "tools/report/charts/state_lanes.h"
#include "tools/session/launch.h"

namespace fumlvm::report {

/// The watches and states of a whole run. They go along its simulated time, or its steps if no time passes.
/// Which it will be is not known beforehand, so both are kept until the clock moves.
class Timeline {
public:
    Timeline(const Launch& launch, Machine& machine);

    /// The inputs must outlive the run.
    void begin(std::span<const Value> inputs) { inputs_ = inputs; }
    // These are for an Observer to call.
    void step(std::uint64_t number);
    void enter(std::uint64_t step, const Element& state, const Value& object);
    void exit(std::uint64_t step, const Element& state, const Value& object);
    /// `step` is the one that stands for the end.
    void end(std::uint64_t step, const WatchedResult& result);

    const Plots& plotsOverTime() const { return byTime_.plots; }
    /// An object of roughly that size at most.
    void write(JsonWriter& json, std::size_t bytes);

private:
    struct Axis {
        Plots plots;
        StateLanes states;
    };

    bool isTimed() const { return machine_.world().now > 0; }
    std::vector<Value> peek();

    Machine& machine_;
    std::span<const Watch> watches_;
    bool needsSelf_;
    std::optional<std::span<const Value>> inputs_;
    Axis byTime_;
    Axis byStep_;
    std::uint64_t stride_ = 1; ///< The watches are evaluated at every so many steps.
};

} // namespace fumlvm::report
