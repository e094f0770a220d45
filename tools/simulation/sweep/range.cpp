#include "tools/simulation/sweep/range.h"

#include "tools/session/notation.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace fumlvm::simulation {
namespace {

/// FROM..TO, then "by STEP", "times FACTOR" or "points COUNT", then perhaps a unit.
class Range {
public:
    explicit Range(std::string_view text) : text_(text) {
        const std::size_t dots = text.find("..");
        std::string_view first = text.substr(0, dots);
        std::string_view rest = dots == text.npos ? "" : text.substr(dots + 2);
        from_ = takeNumber(first);
        to_ = takeNumber(rest);
        step_ = to_ < from_ ? -1 : 1;
        for (const std::string_view word : {"by ", "times ", "points "}) {
            if (spacing_.empty() && rest.starts_with(word)) {
                spacing_ = trim(word);
                rest.remove_prefix(word.size());
                step_ = takeNumber(rest);
            }
        }
        if (!first.empty())
            throw malformed("is no range");
        unit_ = rest;
    }

    std::string_view unit() const { return unit_; }

    Variation values() const {
        constexpr double most = 1e7;
        constexpr double rounding = 1e-9;
        const bool isCounted = spacing_ == "points";
        const double steps = isCounted             ? step_ - 1
                             : spacing_ == "times" ? std::log(to_ / from_) / std::log(step_)
                                                   : (to_ - from_) / step_;
        if (isCounted && (steps < 1 || steps != std::floor(steps)))
            throw malformed("needs a whole number of points, from 2 up");
        if (std::isnan(steps) || steps < 0 || steps > most)
            throw malformed(fmt::format("does not reach its end within {:.0f} steps", most));
        const auto cellAt = [range = *this, step = isCounted ? (to_ - from_) / steps : step_](std::size_t i) {
            return fmt::format("{:.15g}", range.valueAt(static_cast<double>(i), step));
        };
        return {static_cast<std::size_t>(steps + rounding) + 1, cellAt, true};
    }

private:
    double valueAt(double i, double step) const {
        if (spacing_ == "times")
            return from_ * std::pow(step, i);
        // Rounded at the ends' last digit, so that -0.3 + 3 × 0.1 is zero.
        const double largest = std::max(std::abs(from_), std::abs(to_));
        const double scale = std::pow(10.0, 14 - std::floor(std::log10(largest)));
        return std::isfinite(scale) ? std::round((from_ + i * step) * scale) / scale + 0 : from_ + i * step;
    }

    double takeNumber(std::string_view& text) const {
        text = trim(text);
        double number = 0;
        const auto [end, problem] = std::from_chars(text.begin(), text.end(), number);
        if (problem != std::errc() || !std::isfinite(number))
            throw malformed("is no range");
        text = trim({end, text.end()});
        return number;
    }

    Error malformed(std::string_view what) const {
        return {"bad-input", fmt::format("'{}' {}", text_, what),
                "write '1..5 by 0.5 kg', '1..5 points 9', '1..1000 times 10' or '[a, b, c]'"};
    }

    std::string text_;
    std::string_view spacing_;
    std::string unit_;
    double from_ = 0;
    double to_ = 0;
    double step_ = 1;
};

} // namespace

Variation variationOf(std::string_view text, Heading& heading) {
    std::vector<std::string> values;
    if (const auto items = bracketedParts(text, '[')) {
        for (const std::string_view item : *items)
            values.push_back(heading.content == Heading::Content::Text
                                 ? unquoted(item).value_or(std::string(item))
                                 : std::string(item));
        if (values.empty())
            throw Error("bad-input", fmt::format("the list for '{}' is empty", heading.name));
        return {values.size(), [values](std::size_t i) { return values[i]; }};
    }
    const Range range(text);
    if (!range.unit().empty() && !heading.unit.empty())
        throw Error("bad-input", fmt::format("the range for '{}' has two units", heading.name),
                    "leave one out");
    if (!range.unit().empty()) {
        heading.unit = range.unit();
        heading.text += fmt::format(" [{}]", heading.unit);
    }
    return range.values();
}

} // namespace fumlvm::simulation
