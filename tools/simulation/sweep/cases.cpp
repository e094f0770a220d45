#include "tools/simulation/sweep/cases.h"

#include "tools/session/notation.h"
#include "tools/simulation/sweep/cells.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::simulation {
namespace {

using Content = Heading::Content;

std::string truthIn(const std::string& cell) {
    const std::string word = toLower(tidied(cell));
    if (word == "true" || word == "yes" || word == "1")
        return "true";
    return word == "false" || word == "no" || word == "0" ? "false" : cell;
}

std::string_view withoutPlusMinus(std::string_view cell) {
    for (const std::string_view sign : {"±", "+/-", "+-"})
        if (cell.starts_with(sign))
            return trim(cell.substr(sign.size()));
    return cell;
}

/// The unit of a relative uncertainty that a text ends in, or nothing.
std::string_view shareAtEndOf(std::string_view text) {
    for (const std::string_view share : {"%", "percent", "‰", "ppm", "ppb"})
        if (text.ends_with(share))
            return share;
    return {};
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

bool isLikeNumber(const std::string& cell) {
    return cell.find('.') != std::string::npos && parseReal(cell);
}

/// Any cell of a range is a number.
bool hasCellLikeNumber(const Variation& variation) {
    for (std::size_t i = 0; i < variation.size && !variation.isRange; ++i)
        if (isLikeNumber(variation.cellAt(i)))
            return true;
    return variation.isRange;
}

[[noreturn]] void refuseToVary(const Heading& label, const Headings& known) {
    known.refuseMisspeltPath(label);
    const std::string advice = known.adviceOnAttribute(label);
    throw Error("bad-input", fmt::format("there is no input '{}'", label.text),
                advice.empty() ? choicesFor(label.text, known.names(), "inputs") : advice);
}

} // namespace

Cases::Cases(const Headings& headings, std::optional<Table> table, const std::vector<GivenInput>& varied,
             std::vector<GivenInput> fixed)
    : table_(std::move(table)), headings_(table_ ? table_->headings : std::vector<Heading>()),
      fixed_(std::move(fixed)), size_(table_ ? table_->rows.size() : 1) {
    for (const auto& [name, text] : varied) {
        Heading& heading = headings_.emplace_back(headings.read(name));
        if (heading.content == Content::Label)
            refuseToVary(heading, headings);
        const std::size_t count = varied_.emplace_back(variationOf(trim(text), heading)).size;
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
        if (heading.givesInput())
            names.push_back(heading.name);
    return names;
}

void Cases::checkHeadings(const Headings& known) {
    const std::vector<std::string> given = givenNames();
    for (std::size_t i = 0; i < headings_.size(); ++i) {
        const Heading& heading = headings_[i];
        const Location location = i < tableWidth() ? Location{table_->path, table_->headerLine} : Location();
        try {
            if (heading.content == Content::Label && holdsNumbers(i))
                known.refuseLostUncertainty(heading, headings_);
            if (heading.content == Content::Label)
                known.refuseMisspeltPath(heading);
            known.check(heading);
        } catch (Error& error) {
            error.diagnostic().location = location;
            throw;
        }
        if (heading.content == Content::Label)
            checkLabel(heading, known, location);
        if (heading.content == Content::Label || heading.content == Content::CoverageFactor)
            continue;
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
    }
}

/// Of a column of the table.
bool Cases::holdsNumbers(std::size_t column) const {
    return std::ranges::any_of(table_->rows, [&](const Record& row) {
        const std::string_view cell = column < row.cells.size() ? withoutPlusMinus(row.cells[column]) : "";
        const std::size_t first = cell.find_first_not_of("+-.,<~ ");
        return first != std::string_view::npos && isDigit(cell[first]);
    });
}

std::vector<std::size_t> Cases::verbatimColumns() const {
    std::vector<std::size_t> columns;
    for (std::size_t i = 0; i < headings_.size(); ++i) {
        const auto hasSuch = [&](const Record& row) {
            return i < row.cells.size() && isLikeNumber(row.cells[i]);
        };
        if (!headings_[i].isNumeric() && (i < tableWidth() ? std::ranges::any_of(table_->rows, hasSuch)
                                                           : hasCellLikeNumber(varied_[i - tableWidth()])))
            columns.push_back(i);
    }
    return columns;
}

/// A misspelt heading must not leave an input at its default value.
void Cases::checkLabel(const Heading& label, const Headings& known, const Location& location) {
    if (label.text.starts_with('#'))
        return;
    std::vector<std::string> ungiven = known.names();
    for (const std::string& name : givenNames())
        std::erase(ungiven, name);
    const std::string_view name =
        trim(std::string_view(label.text).substr(0, label.text.find_first_of("[(/")));
    if (std::string nearest = didYouMean(name, ungiven); !nearest.empty())
        throw Error("bad-input", fmt::format("the column '{}' names no input", label.text),
                    nearest + " A unit goes in square brackets after the name", location);
    std::string remedy = known.adviceOnAttribute(label);
    if (remedy.empty() && !ungiven.empty())
        remedy = "no column gives " + join(ungiven, ", ");
    warnings_.push_back(
        {.severity = remedy.empty() ? Severity::Note : Severity::Warning,
         .code = "unused-column",
         .message = fmt::format("the column '{}' names no input, and is only copied", label.text),
         .remedy = remedy,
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
    for (std::size_t i = varied_.size(); i-- > 0; number /= varied_[i].size)
        cells[tableWidth() + i] = varied_[i].cellAt(number % varied_[i].size);
    return cells;
}

std::string Cases::plainCell(std::size_t column, const std::string& cell) const {
    const Content content = headings_[column].content;
    if (content == Content::Truth)
        return truthIn(cell);
    if (!headings_[column].isNumeric() || column >= tableWidth())
        return cell;
    return inPlainNotation(content == Content::Uncertainty ? withoutPlusMinus(cell) : cell,
                           table_->decimalMark);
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

double Cases::coverageFactorOf(const Heading& heading, const std::vector<std::string>& cells) const {
    if (!heading.factorColumn)
        return heading.coverageFactor;
    const std::string& cell = cells[*heading.factorColumn];
    const double factor = parseReal(plainCell(*heading.factorColumn, cell)).value_or(0);
    if (factor <= 0)
        throw Error("bad-input",
                    fmt::format("'{}' needs a coverage factor, and '{}' is none", heading.text, cell),
                    "give a number above 0, such as 2");
    return factor;
}

/// A percentage is a share of the value, unless the value is a percentage itself: then it is in points.
std::string Cases::uncertaintyOf(std::size_t column, const std::vector<std::string>& cells,
                                 const GivenInput& input) const {
    const Heading& heading = headings_[column];
    const std::string cell = plainCell(column, cells[column]);
    const double factor = coverageFactorOf(heading, cells);
    const std::string_view ownShare = shareAtEndOf(cell);
    const std::string_view amount = trim(std::string_view(cell).substr(0, cell.size() - ownShare.size()));
    const std::string_view unit = ownShare.empty() ? heading.unit : ownShare;
    std::string u = inUnit(amount, unit);
    // The number is divided where there is one, as 0.2 °C cannot be.
    if (const std::optional<double> number = parseReal(amount); factor != 1)
        u = number ? inUnit(formatReal(*number / factor), unit)
                   : fmt::format("({}) / {}", u, formatReal(factor));
    const bool isShare = !unit.empty() && shareAtEndOf(unit) == unit;
    const bool isRelative =
        heading.isRelative || (isShare && shareAtEndOf(writtenUnitOf(input, cells)).empty());
    return isRelative ? fmt::format("abs({}) * ({})", input.text, u) : u;
}

/// Or a text that ends with it.
std::string_view Cases::writtenUnitOf(const GivenInput& input, const std::vector<std::string>& cells) const {
    for (std::size_t i = 0; i < headings_.size(); ++i)
        if (headings_[i].givesInput() && headings_[i].name == input.name)
            return headings_[i].unit.empty() ? cells[i] : headings_[i].unit;
    return input.text;
}

void Cases::addCell(std::size_t column, const std::vector<std::string>& cells,
                    std::vector<GivenInput>& inputs) const {
    const Heading& heading = headings_[column];
    const auto input = std::ranges::find(inputs, heading.name, &GivenInput::name);
    if (!heading.givesInput() && input == inputs.end())
        throw Error("bad-input", fmt::format("input '{}' has an uncertainty, but no value", heading.name));
    try {
        if (heading.givesInput())
            inputs.push_back({heading.name, inUnit(plainCell(column, cells[column]), heading.unit)});
        else
            input->text = fmt::format("normal({}, {})", input->text, uncertaintyOf(column, cells, *input));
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
    for (std::size_t i = 0; i < cells.size(); ++i)
        if (headings_[i].givesInput() && !cells[i].empty())
            addCell(i, cells, inputs);
    for (std::size_t i = 0; i < cells.size(); ++i)
        if (headings_[i].content == Content::Uncertainty && !cells[i].empty())
            addCell(i, cells, inputs);
    return inputs;
}

} // namespace fumlvm::simulation
