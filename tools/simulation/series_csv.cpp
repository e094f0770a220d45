#include "tools/simulation/series_csv.h"

#include "library/quantities/natives/measurement.h"
#include "tools/simulation/measurand.h"
#include "tools/simulation/sweep/csv.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <ostream>

namespace fumlvm::simulation {
namespace {

void appendInteger(std::string& line, std::int64_t number) {
    std::array<char, 24> digits{};
    line.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

/// Most times and many values are whole, and those are much quicker to write.
bool appendIfWhole(std::string& line, double number) {
    const bool isWhole = std::abs(number) < 1e15 && number == std::trunc(number);
    if (isWhole)
        appendInteger(line, static_cast<std::int64_t>(number));
    return isWhole;
}

void appendNumberCell(std::string& line, double number) {
    line += ',';
    if (!appendIfWhole(line, number))
        line += fmt::format("{}", number);
}

} // namespace

/// The cells of one watch, each with a comma before it.
class SeriesColumns {
public:
    explicit SeriesColumns(const TimeSeries& series) : series_(&series) {
        for (const auto& [time, value] : series.points()) {
            if (value.empty())
                continue;
            if (!estimateOf(value) || (scale_ && !scales_.of(value).convertsTo(*scale_))) {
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
        return passed_ < series_->points().size() ? series_->points()[passed_].time : HUGE_VAL;
    }

    /// The times must ascend, and pass over no change.
    void appendCellsAt(double time, std::string& line) {
        passed_ += nextChange() == time ? 1 : 0;
        if (passed_ > 0 && time < series_->cutOffAt().value_or(HUGE_VAL))
            appendCells(series_->points()[passed_ - 1].value, line);
        else
            appendCells({}, line);
    }

    /// After the series has dropped the points that are written.
    void rewind() { passed_ = series_->points().size(); }

private:
    void appendCells(const Value& value, std::string& line) {
        const std::optional<double> x = scale_ ? estimateOf(value) : std::nullopt;
        const UReal* number = x ? numberIn(value) : nullptr;
        const Scale* own = x ? &scales_.of(value) : nullptr;
        if (!x || !own->convertsTo(*scale_) || (number && !hasUncertainty_)) {
            line.append(",").append(value.empty() ? "" : csvCell(labelOf(value)));
            line.append(hasUncertainty_ ? "," : "");
            return;
        }
        if (value.is(ValueKind::Integer))
            appendInteger(line += ',', value.asInteger());
        else
            appendNumberCell(line, own->converted(*x, *scale_));
        if (hasUncertainty_)
            appendNumberCell(line, own->convertedDifference(number ? number->u() : 0, *scale_));
    }

    const TimeSeries* series_;
    ScaleCache scales_;
    std::optional<Scale> scale_; ///< If its values are numbers.
    bool hasUncertainty_ = false;
    std::size_t passed_ = 0;
};

SeriesCsv::SeriesCsv(std::ostream& stream, std::span<const Watch> watches, std::size_t limit)
    : stream_(stream), watches_(watches),
      series_(std::ranges::count(watches, false, &Watch::isImplied), TimeSeries(limit)) {}

SeriesCsv::~SeriesCsv() = default;

void SeriesCsv::note(double time, std::span<const Value> values) {
    // The first batch is large, as it settles the columns. Later ones fit into the processor's cache.
    const std::size_t batch = columns_.empty() ? TimeSeries::usualLimit : 1000;
    const auto isFull = [&](const TimeSeries& series) { return series.backlog() >= batch; };
    if (time != std::exchange(latest_, time) && std::ranges::any_of(series_, isFull))
        flush();
    for (std::size_t i = 0; i < series_.size(); ++i)
        series_[i].note(time, values[i]);
}

void SeriesCsv::writeHeader() {
    stream_ << "time [s]";
    for (std::size_t i = 0; i < series_.size(); ++i)
        stream_ << columns_.emplace_back(series_[i]).headings(watches_[i].text());
    stream_ << '\n';
}

void SeriesCsv::flush() {
    if (columns_.empty())
        writeHeader();
    std::string lines;
    while (!columns_.empty()) {
        const double time = std::ranges::min_element(columns_, {}, &SeriesColumns::nextChange)->nextChange();
        if (std::isinf(time))
            break;
        if (!appendIfWhole(lines, time))
            lines += fmt::format("{:.15g}", time);
        for (SeriesColumns& columns : columns_)
            columns.appendCellsAt(time, lines);
        lines += '\n';
        if (lines.size() > BUFSIZ)
            stream_ << std::exchange(lines, {});
    }
    stream_ << lines;
    for (std::size_t i = 0; i < series_.size(); ++i) {
        series_[i].keepOnlyLast();
        columns_[i].rewind();
    }
}

} // namespace fumlvm::simulation
