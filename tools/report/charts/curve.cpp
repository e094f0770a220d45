#include "tools/report/charts/curve.h"

#include "library/quantities/natives/measurement.h"
#include "tools/report/diagram/captions.h"
#include "tools/report/replay/facts.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::report {
namespace {

using CurvePoints = std::span<const Curve::Point>;

/// Any choice among the points would hide spikes, or show a rhythm that is not there.
Curve::Point rangeOf(CurvePoints column) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const Curve::Point& point : column) {
        if (!std::isnan(point.x)) {
            low = std::min(low, point.x - point.u);
            high = std::max(high, point.x + point.u);
        }
    }
    return {column.front().at, low / 2 + high / 2, high / 2 - low / 2, true};
}

} // namespace

void Curve::note(double at, const Value& value) {
    const std::optional<double> x = labels_.empty() ? simulation::estimateOf(value) : std::nullopt;
    if (!x)
        return value.empty() || scale_
                   ? noteGap(at)
                   : noteLabel(at, value.is(ValueKind::Literal) ? simulation::labelOf(value)
                                                                : briefText(value, 2));
    const simulation::Scale& own = scales_.of(value);
    if (!scale_)
        scale_ = own;
    if (!own.convertsTo(*scale_))
        return noteGap(at);
    const UReal* number = numberIn(value);
    add({at, own.converted(*x, *scale_), number ? own.convertedDifference(number->u(), *scale_) : 0});
}

void Curve::noteLabel(double at, const std::string& label) {
    constexpr std::size_t mostLabels = 200;
    const auto position = static_cast<std::size_t>(std::ranges::find(labels_, label) - labels_.begin());
    if (position == labels_.size() && position <= mostLabels)
        labels_.push_back(position < mostLabels ? label : "(others)");
    add({at, static_cast<double>(std::min(position, mostLabels))});
}

void Curve::add(Point point) {
    constexpr std::size_t mostHeld = 16'000;
    if (!points_.empty() && points_.back().at == point.at)
        points_.pop_back();
    const Point last = points_.empty() ? Point{0, std::nan("")} : points_.back();
    if (std::isnan(point.x) ? std::isnan(last.x) : point.x == last.x && point.u == last.u && !last.isRange)
        return;
    points_.push_back(point);
    if (points_.size() > mostHeld)
        thinTo(mostHeld / 2);
}

void Curve::thinTo(std::size_t mostPoints) {
    if (points_.size() <= mostPoints)
        return;
    const std::size_t columns = std::max<std::size_t>(mostPoints / 2, 2) - 1;
    const double width = (points_.back().at - points_.front().at) / static_cast<double>(columns);
    const auto columnOf = [&](const Point& point) {
        return std::floor((point.at - points_.front().at) / width);
    };
    std::vector<Point> kept;
    for (auto first = points_.begin(); first != points_.end();) {
        const auto last = std::find_if(
            first + 1, points_.end(), [&](const Point& point) { return columnOf(point) > columnOf(*first); });
        if (const CurvePoints column(std::exchange(first, last), last); column.size() > 2)
            kept.insert(kept.end(), {rangeOf(column), column.back()});
        else
            kept.insert(kept.end(), column.begin(), column.end());
    }
    points_ = std::move(kept);
}

void Curve::write(JsonWriter& json, std::string_view name, std::size_t mostPoints) {
    thinTo(mostPoints);
    json.beginObject()
        .key("name")
        .string(shortened(name, 200))
        .key("unit")
        .string(scale_ ? scale_->unit : "");
    json.key("labels").beginArray();
    for (const std::string& label : labels_)
        json.string(shortened(label, 60));
    json.end().key("points").beginArray();
    for (const auto& [at, x, u, isRange] : points_) {
        writeRounded(json.beginArray().real(at), x);
        if (u > 0 || isRange)
            writeRounded(json, u, 6);
        if (isRange)
            json.boolean(true);
        json.end();
    }
    json.end().end();
}

void writeRounded(JsonWriter& json, double number, int digits) {
    std::isfinite(number) ? json.raw(fmt::format("{:.{}g}", number, digits)) : json.null();
}

} // namespace fumlvm::report
