#include "tools/simulation/sweep/csv_results.h"

#include "tools/simulation/result_json.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>

namespace fumlvm::simulation {
namespace {

std::string messageOf(const RowResult& row) {
    const auto worst = std::ranges::max_element(row.diagnostics, {}, &Diagnostic::severity);
    return worst == row.diagnostics.end() || worst->severity == Severity::Note
               ? ""
               : fmt::format("{} [{}]", worst->message, worst->code);
}

} // namespace

CsvResults::CsvResults(std::ostream& stream, std::vector<std::string> headings,
                       std::vector<std::size_t> verbatim, std::size_t outputs, bool isContinental)
    : stream_(stream), headings_(std::move(headings)), verbatim_(std::move(verbatim)), isSeen_(outputs),
      isContinental_(isContinental) {}

void CsvResults::write(const RowResult& row) {
    constexpr std::size_t mostHeld = 1000;
    if (hasHeader_)
        return writeRow(row);
    addColumns(row);
    held_.push_back(row);
    if (held_.size() == mostHeld ||
        (row.status == ExitStatus::Done && std::ranges::count(isSeen_, false) == 0))
        writeHeld();
}

void CsvResults::finish() {
    if (!hasHeader_)
        writeHeld();
}

void CsvResults::addColumns(const RowResult& row) {
    for (const Field& field : row.fields) {
        if (field.output < isSeen_.size())
            isSeen_[field.output] = true;
        if (places_.emplace(field.name, 0).second)
            columns_.push_back(field);
    }
}

void CsvResults::writeHeld() {
    std::ranges::stable_sort(columns_, {}, &Field::output);
    std::vector<std::string> cells{"row"};
    for (const std::string& heading : headings_)
        cells.push_back(csvCell(heading));
    for (std::size_t i = 0; i < columns_.size(); ++i) {
        const Field& column = columns_[i];
        places_[column.name] = i;
        const std::string unit = column.scale.unit.empty() ? "" : fmt::format(" [{}]", column.scale.unit);
        const bool isTaken = std::ranges::count(headings_, column.name + unit) > 0;
        cells.push_back(csvCell(fmt::format("{}{}{}", isTaken ? "out " : "", column.name, unit)));
    }
    cells.insert(cells.end(), {"other", "outcome", "message"});
    stream_ << (isContinental_ ? "\xEF\xBB\xBF" : "");
    writeLine(cells);
    hasHeader_ = true;
    for (const RowResult& row : std::exchange(held_, {}))
        writeRow(row);
}

std::string CsvResults::numberText(const Field& field, const Scale& scale) const {
    std::string text =
        fmt::format("{}", field.isDifference ? field.scale.convertedDifference(*field.number, scale)
                                             : field.scale.converted(*field.number, scale));
    std::ranges::replace(text, '.', isContinental_ ? ',' : '.');
    return text;
}

void CsvResults::writeRow(const RowResult& row) {
    std::vector<std::string> cells{std::to_string(row.number + 1)};
    for (std::size_t i = 0; i < row.cells.size(); ++i)
        cells.push_back(std::ranges::count(verbatim_, i) > 0 ? csvCell(row.cells[i])
                                                             : inputCell(row.cells[i]));
    const std::size_t first = cells.size();
    cells.resize(first + columns_.size());
    std::vector<std::string> others;
    for (const Field& field : row.fields) {
        const auto place = places_.find(field.name);
        if (place != places_.end() && field.scale.convertsTo(columns_[place->second].scale))
            cells[first + place->second] =
                field.number ? numberText(field, columns_[place->second].scale) : csvCell(field.text);
        else if (field.number)
            others.emplace_back(trim(
                fmt::format("{} = {} {}", field.name, numberText(field, field.scale), field.scale.unit)));
        else
            others.push_back(fmt::format("{} = {}", field.name, field.text));
    }
    cells.insert(cells.end(), {csvCell(join(others, "; ")), std::string(outcomeNameOf(row.status)),
                               csvCell(messageOf(row))});
    writeLine(cells);
}

std::string CsvResults::inputCell(std::string cell) const {
    if (!parseReal(cell))
        return csvCell(cell);
    std::ranges::replace(cell, '.', isContinental_ ? ',' : '.');
    return cell;
}

void CsvResults::writeLine(const std::vector<std::string>& cells) {
    stream_ << join(cells, isContinental_ ? ";" : ",") << '\n';
}

} // namespace fumlvm::simulation
