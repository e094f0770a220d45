#include "tools/simulation/sweep/cases.h"

#include "tools/session/notation.h"
#include "tools/simulation/sweep/cells.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace fumlvm::simulation {
namespace {

using Content = Heading::Content;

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

    std::vector<std::string> values() const {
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
        std::vector<std::string> values(static_cast<std::size_t>(steps + rounding) + 1);
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = fmt::format(
                "{:.15g}", valueAt(static_cast<double>(i), isCounted ? (to_ - from_) / steps : step_));
        return values;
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

    std::string_view text_;
    std::string_view spacing_;
    std::string_view unit_;
    double from_ = 0;
    double to_ = 0;
    double step_ = 1;
};

/// A range's unit goes into the heading.
std::vector<std::string> valuesIn(std::string_view text, Heading& heading) {
    std::vector<std::string> values;
    if (const auto items = bracketedParts(text, '[')) {
        for (const std::string_view item : *items)
            values.push_back(heading.content == Content::Text ? unquoted(item).value_or(std::string(item))
                                                              : std::string(item));
        if (values.empty())
            throw Error("bad-input", fmt::format("the list for '{}' is empty", heading.name));
        return values;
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

std::string truthIn(const std::string& cell) {
    const std::string word = toLower(tidied(cell));
    if (word == "true" || word == "yes" || word == "1")
        return "true";
    return word == "false" || word == "no" || word == "0" ? "false" : cell;
}

/// Whether a row is labelled as those are that spreadsheets put below a table.
bool looksLikeTotal(const Table& table, const Record& row) {
    constexpr std::string_view words[] = {"total", "totals", "grand total", "sum",
                                          "summe", "gesamt", "average",     "mean"};
    for (std::size_t i = 0; i < std::min(row.cells.size(), table.headings.size()); ++i)
        if (const std::string cell = toLower(row.cells[i]);
            table.headings[i].content == Content::Label &&
            std::ranges::count(words, cell.substr(0, cell.find(':'))) > 0)
            return true;
    return false;
}

} // namespace

Cases::Cases(const Headings& headings, std::optional<Table> table, const std::vector<GivenInput>& varied,
             std::vector<GivenInput> fixed)
    : table_(std::move(table)), headings_(table_ ? table_->headings : std::vector<Heading>()),
      fixed_(std::move(fixed)), size_(table_ ? table_->rows.size() : 1) {
    for (const auto& [name, text] : varied) {
        Heading& heading = headings_.emplace_back(headings.read(name));
        if (heading.content == Content::Label)
            throw Error("bad-input", fmt::format("there is no input '{}'", name),
                        "the inputs are " + join(headings.names(), ", "));
        const std::size_t count = varied_.emplace_back(valuesIn(trim(text), heading)).size();
        if (size_ > std::numeric_limits<std::int64_t>::max() / count)
            throw Error("limit", "the ranges have too many combinations to count");
        combinations_ *= count;
        size_ *= count;
    }
    checkHeadings(headings);
    if (table_ && looksLikeTotal(*table_, table_->rows.back()))
        warnings_.push_back({Severity::Warning,
                             "total-row",
                             "the last row looks like a total, but is run like the others",
                             "remove it if it is no case",
                             {table_->path, table_->rows.back().line}});
}

std::vector<std::string> Cases::givenNames() const {
    std::vector<std::string> names;
    names.reserve(fixed_.size() + headings_.size());
    for (const GivenInput& input : fixed_)
        names.push_back(input.name);
    for (const Heading& heading : headings_)
        if (heading.content != Content::Label && heading.content != Content::Uncertainty)
            names.push_back(heading.name);
    return names;
}

void Cases::checkHeadings(const Headings& known) {
    const std::vector<std::string> given = givenNames();
    for (std::size_t i = 0; i < headings_.size(); ++i) {
        const Heading& heading = headings_[i];
        const Location location = i < tableWidth() ? Location{table_->path, table_->headerLine} : Location();
        if (heading.content == Content::Label) {
            checkLabel(heading, known, location);
            continue;
        }
        const auto isSame = [&](const Heading& other) {
            return other.name == heading.name && other.content == heading.content;
        };
        if (std::ranges::count(given, heading.name) > 1 || std::ranges::count_if(headings_, isSame) > 1)
            throw Error("bad-input", fmt::format("'{}' is given twice", heading.text),
                        "give each input in one column or option", location);
        if (std::ranges::count(given, heading.name) == 0)
            throw Error("bad-input",
                        fmt::format("there is '{}', but no value of '{}'", heading.text, heading.name),
                        "add a column for the value", location);
        try {
            known.check(heading);
        } catch (Error& error) {
            error.diagnostic().location = location;
            throw;
        }
    }
}

/// A misspelt heading must not leave an input at its default value.
void Cases::checkLabel(const Heading& label, const Headings& known, const Location& location) {
    std::vector<std::string> absent = known.names();
    for (const std::string& name : givenNames())
        std::erase(absent, name);
    const std::string_view name =
        trim(std::string_view(label.text).substr(0, label.text.find_first_of("[(/")));
    if (std::string nearest = didYouMean(name, absent); !nearest.empty())
        throw Error("bad-input", fmt::format("the column '{}' names no input", label.text),
                    nearest + " A unit goes in square brackets after the name", location);
    warnings_.push_back(
        {.severity = absent.empty() ? Severity::Note : Severity::Warning,
         .code = "unused-column",
         .message = fmt::format("the column '{}' names no input, and is only copied", label.text),
         .remedy = absent.empty() ? "" : "no column gives " + join(absent, ", "),
         .location = location});
}

const Record* Cases::rowOf(std::uint64_t number) const {
    return table_ ? &table_->rows[number / combinations_] : nullptr;
}

Location Cases::locationOf(std::uint64_t number) const {
    return table_ ? Location{table_->path, rowOf(number)->line} : Location();
}

std::vector<std::string> Cases::writtenCellsOf(std::uint64_t number) const {
    std::vector<std::string> cells = table_ ? rowOf(number)->cells : std::vector<std::string>();
    cells.resize(headings_.size());
    for (std::size_t i = varied_.size(); i-- > 0; number /= varied_[i].size())
        cells[tableWidth() + i] = varied_[i][number % varied_[i].size()];
    return cells;
}

std::string Cases::plainCell(std::size_t column, const std::string& cell) const {
    const Content content = headings_[column].content;
    if (content == Content::Truth)
        return truthIn(cell);
    const bool isText = content == Content::Text || content == Content::Label;
    return isText || column >= tableWidth() ? cell : inPlainNotation(cell, table_->decimalMark);
}

std::vector<std::string> Cases::cellsOf(std::uint64_t number) const {
    std::vector<std::string> cells = writtenCellsOf(number);
    for (std::size_t i = 0; i < cells.size(); ++i) {
        try {
            cells[i] = plainCell(i, cells[i]);
        } catch (const Error&) { // NOLINT(bugprone-empty-catch): it stays as written, and inputsOf says why
        }
    }
    return cells;
}

std::string Cases::valueOf(std::size_t column, const std::string& cell) const {
    const Heading& heading = headings_[column];
    try {
        return inUnit(plainCell(column, cell), heading.unit);
    } catch (Error& error) {
        error.diagnostic().message = fmt::format("input '{}': {}", heading.name, error.what());
        throw;
    }
}

std::vector<GivenInput> Cases::inputsOf(std::uint64_t number) const {
    if (const Record* row = rowOf(number)) {
        const std::span<const std::string> all = row->cells;
        if (all.size() < tableWidth() || !std::ranges::all_of(all.subspan(tableWidth()), &std::string::empty))
            throw Error("bad-input",
                        fmt::format("the row has {} cells, but the header has {}", all.size(), tableWidth()),
                        "put a cell in quotes if it holds the separator");
    }
    const std::vector<std::string> cells = writtenCellsOf(number);
    std::vector<GivenInput> inputs = fixed_;
    std::vector<GivenInput> uncertainties;
    for (std::size_t i = 0; i < cells.size(); ++i)
        if (const Content content = headings_[i].content; content != Content::Label && !cells[i].empty())
            (content == Content::Uncertainty ? uncertainties : inputs)
                .push_back({headings_[i].name, valueOf(i, cells[i])});
    for (const auto& [name, u] : uncertainties) {
        const auto input = std::ranges::find(inputs, name, &GivenInput::name);
        if (input == inputs.end())
            throw Error("bad-input", fmt::format("input '{}' has an uncertainty, but no value", name));
        input->text = fmt::format("normal({}, {})", input->text, u);
    }
    return inputs;
}

} // namespace fumlvm::simulation
