#include "tools/report/charts/timeline.h"

#include <algorithm>

namespace fumlvm::report {

Timeline::Timeline(const Launch& launch, Machine& machine)
    : machine_(machine),
      watches_(launch.watches().first(std::ranges::count(launch.watches(), false, &Watch::isImplied))),
      needsSelf_(launch.entry().context != nullptr) {
    Launch::follow(machine, byTime_.plots);
}

/// It leaves no trace in the run.
std::vector<Value> Timeline::peek() {
    World& world = machine_.world();
    const Random random = world.random;
    const std::size_t diagnostics = world.diagnostics.size();
    const std::vector<Value> outputs = machine_.outputs();
    std::vector<Value> values;
    for (const Watch& watch : watches_) {
        try {
            values.push_back(watch.peek(machine_, {machine_.context(), outputs, *inputs_}));
        } catch (const Error&) {
            values.emplace_back();
        }
    }
    world.diagnostics.resize(diagnostics);
    world.random = random;
    return values;
}

void Timeline::step(std::uint64_t number) {
    constexpr std::uint64_t looksAtOneStride = 4000;
    if (watches_.empty() || number % stride_ != 0 || isTimed() || !inputs_ ||
        (needsSelf_ && machine_.context().empty()))
        return;
    byStep_.plots.note(static_cast<double>(number), peek());
    if (number >= looksAtOneStride * stride_)
        stride_ *= 2;
}

void Timeline::enter(std::uint64_t step, const Element& state, const Value& object) {
    byTime_.states.enter(machine_.world().now, state, object);
    if (!isTimed())
        byStep_.states.enter(static_cast<double>(step), state, object);
}

void Timeline::exit(std::uint64_t step, const Element& state, const Value& object) {
    byTime_.states.exit(machine_.world().now, state, object);
    if (!isTimed())
        byStep_.states.exit(static_cast<double>(step), state, object);
}

void Timeline::end(std::uint64_t step, const WatchedResult& result) {
    if (result.outcome == Outcome::Done && !isTimed())
        byStep_.plots.note(static_cast<double>(step), std::span(result.watches).first(watches_.size()));
    inputs_.reset();
}

void Timeline::write(JsonWriter& json, std::size_t bytes) {
    constexpr std::size_t bytesOfPoint = 40;
    auto& [plots, states] = isTimed() ? byTime_ : byStep_;
    const std::size_t curves = std::max<std::size_t>(plots.curves().size() + states.lanes().size(), 4);
    const std::size_t mostPoints = bytes / bytesOfPoint / curves;
    json.beginObject().key("isTimed").boolean(isTimed()).key("stride").count(isTimed() ? 1 : stride_);
    json.key("isIncomplete").boolean(plots.isIncomplete() || states.isIncomplete()).key("plots").beginArray();
    for (auto& [place, curve] : plots.curves())
        curve.write(json, plots.nameOf(place, watches_), mostPoints);
    json.end().key("lanes").beginArray();
    for (StateLanes::Lane& lane : states.lanes())
        lane.curve.write(json, lane.name, mostPoints);
    json.end().end();
}

} // namespace fumlvm::report
