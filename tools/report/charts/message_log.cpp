#include "tools/report/charts/message_log.h"

#include "tools/report/diagram/captions.h"
#include "tools/report/replay/facts.h"

#include <algorithm>

namespace fumlvm::report {
namespace {

constexpr std::int64_t outsideParty = -1;
constexpr std::int64_t entryParty = 0;

std::int64_t numberOfParty(const Value& party) {
    if (party.is(ValueKind::Object))
        return static_cast<std::int64_t>(party.as<Object>().serial());
    return party.is(ValueKind::Control) ? outsideParty : entryParty;
}

} // namespace

std::optional<std::size_t> MessageLog::lifelineOf(const Value& party) {
    constexpr std::size_t mostLifelines = 40;
    const std::int64_t number = numberOfParty(party);
    if (const auto known = positions_.find(number); known != positions_.end())
        return known->second;
    if (lifelines_.size() == mostLifelines)
        return std::nullopt;
    lifelines_.push_back(number == outsideParty ? "outside"
                         : number == entryParty ? entry_
                                                : objectTitle(party));
    return positions_[number] = lifelines_.size() - 1;
}

void MessageLog::add(std::uint64_t step, double time, const Occurrence& occurrence, const Value& target) {
    const Request* call = occurrence.request();
    if (call && !call->subject->is(Metaclass::Operation)) // It only starts a behavior.
        return;
    ++count_;
    const std::optional<std::size_t> from =
        arrows_.size() < most_ ? lifelineOf(occurrence.sender) : std::nullopt;
    if (const std::optional<std::size_t> to = from ? lifelineOf(target) : std::nullopt)
        arrows_.push_back({step, time, *from, *to, shortened(occurrenceText(occurrence), 120),
                           call != nullptr, identityOf(occurrence.event)});
}

void MessageLog::noteFate(const Occurrence& occurrence, const Value& target, std::string_view fate) {
    // Once any is left out, an address may have been used again without this knowing.
    const auto to = positions_.find(numberOfParty(target));
    if (count_ > arrows_.size() || to == positions_.end())
        return;
    const auto arrow = std::find_if(arrows_.rbegin(), arrows_.rend(), [&](const Arrow& each) {
        return each.event == identityOf(occurrence.event) && each.to == to->second;
    });
    if (arrow != arrows_.rend())
        arrow->fate = fate;
}

void MessageLog::write(JsonWriter& json) const {
    json.beginObject().key("count").count(count_).key("lifelines").beginArray();
    for (const std::string& name : lifelines_)
        json.string(shortened(name, 100));
    json.end().key("list").beginArray();
    for (const Arrow& arrow : arrows_) {
        json.beginArray().count(arrow.step).real(arrow.time).count(arrow.from).count(arrow.to);
        json.string(arrow.text).boolean(arrow.isCall).string(arrow.fate).end();
    }
    json.end().end();
}

} // namespace fumlvm::report
