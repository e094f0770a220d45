#include "tools/report/charts/state_lanes.h"

#include "tools/report/replay/facts.h"

#include <algorithm>

namespace fumlvm::report {
namespace {

/// An object's first lane needs no more than the object's name, unless it is one of orthogonal regions.
std::string laneName(const Value& object, const Element& region, bool isFirst) {
    const Element& owner = *region.owner();
    const Elements regions = owner.refs("region");
    if (regions.size() <= 1)
        return isFirst ? objectTitle(object) : objectTitle(object) + " › " + owner.label();
    const auto number = std::ranges::find(regions, &region) - regions.begin() + 1;
    return objectTitle(object) + " › " +
           (region.name().empty() ? "region " + std::to_string(number) : region.label());
}

std::string stayLabel(const Element& state) {
    if (!state.name().empty())
        return state.label();
    return state.is(Metaclass::FinalState) ? "(final state)" : "(unnamed state)";
}

} // namespace

StateLanes::Lane* StateLanes::laneOf(const Element& state, const Value& object) {
    constexpr std::size_t mostLanes = 32;
    const std::uint64_t serial = object.as<Object>().serial();
    const auto own = std::ranges::equal_range(lanes_, serial, {}, &Lane::serial);
    if (const auto found = std::ranges::find(own, state.owner(), &Lane::region); found != own.end())
        return &*found;
    if (lanes_.size() == mostLanes) {
        isIncomplete_ = true;
        return nullptr;
    }
    return &*lanes_.insert(own.end(), {serial, state.owner(), laneName(object, *state.owner(), own.empty())});
}

void StateLanes::enter(double at, const Element& state, const Value& object) {
    if (Lane* lane = laneOf(state, object))
        lane->curve.noteLabel(at, stayLabel(state));
}

void StateLanes::exit(double at, const Element& state, const Value& object) {
    if (Lane* lane = laneOf(state, object))
        lane->curve.noteGap(at);
}

} // namespace fumlvm::report
