#include "tools/simulation/series_csv.h"

#include "library/quantities/natives/measurement.h"
#include "tools/simulation/measurand.h"
#include "tools/simulation/sweep/csv.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>

namespace fumlvm::simulation {
namespace {

/// The cells of one watch, each with a comma before it.
class SeriesColumns {
public:
    explicit SeriesColumns(const TimeSeries& series) : series_(series) {
        for (const auto& [time, value] : series.points()) {
            if (value.empty())
                continue;
            if (!estimateOf(value) || (scale_ && !scaleOf(value).convertsTo(*scale_))) {
                scale_.reset();
                break;
            }
            if (!scale_)
                scale_ = scaleOf(value);
            hasUncertainty_ = hasUncertainty_ || numberIn(value);
        }
        hasUncertainty_ = hasUncertainty_ && scale_;
    }

    std::string headings(const std::string& name) const {
        const std::string unit = scale_ && !scale_->unit.empty() ? fmt::format(" [{}]", scale_->unit) : "";
        return "," + csvCell(name + unit) +
               (hasUncertainty_ ? "," + csvCell(fmt::format("u({}){}", name, unit)) : "");
    }

    double nextChange() const {
        return passed_ < series_.points().size() ? series_.points()[passed_].time : HUGE_VAL;
    }

    /// The times must ascend, and pass over no change.
    std::string cellsAt(double time) {
        passed_ += nextChange() == time ? 1 : 0;
        const bool isKnown = passed_ > 0 && time < series_.cutOffAt().value_or(HUGE_VAL);
        return cellsOf(isKnown ? series_.points()[passed_ - 1].value : Value());
    }

private:
    std::string cellsOf(const Value& value) const {
        if (value.empty())
            return hasUncertainty_ ? ",," : ",";
        if (!scale_)
            return "," + csvCell(labelOf(value));
        const Scale own = scaleOf(value);
        const UReal* number = numberIn(value);
        const std::string estimate = value.is(ValueKind::Integer)
                                         ? toText(value)
                                         : fmt::format("{}", own.converted(*estimateOf(value), *scale_));
        return hasUncertainty_ ? fmt::format(",{},{}", estimate,
                                             own.convertedDifference(number ? number->u() : 0, *scale_))
                               : "," + estimate;
    }

    const TimeSeries& series_;
    std::optional<Scale> scale_; ///< If its values are numbers.
    bool hasUncertainty_ = false;
    std::size_t passed_ = 0;
};

} // namespace

void writeSeriesCsv(std::ostream& stream, std::span<const Watch> watches,
                    std::span<const TimeSeries> series) {
    std::vector<SeriesColumns> all(series.begin(), series.end());
    stream << "time [s]";
    for (std::size_t i = 0; i < all.size(); ++i)
        stream << all[i].headings(watches[i].text());
    stream << '\n';
    while (!all.empty()) {
        const double time = std::ranges::min_element(all, {}, &SeriesColumns::nextChange)->nextChange();
        if (std::isinf(time))
            break;
        stream << fmt::format("{:.15g}", time);
        for (SeriesColumns& columns : all)
            stream << columns.cellsAt(time);
        stream << '\n';
    }
}

} // namespace fumlvm::simulation
