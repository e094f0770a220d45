#include "tools/report/sweep_table.h"

#include "tools/report/charts/curve.h"
#include "tools/report/diagram/captions.h"
#include "tools/simulation/result_json.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace fumlvm::report {
namespace {

using simulation::Field;
using simulation::RowResult;

constexpr std::size_t longestCell = 80;

/// One that shares a factor with the length of a range would always meet the same few of its values.
std::uint64_t strideFor(std::uint64_t rows) {
    constexpr std::uint64_t mostRows = 5000;
    std::uint64_t stride = rows / mostRows + (rows % mostRows > 0 || rows == 0 ? 1 : 0);
    while (std::gcd(stride, rows) > 1)
        ++stride;
    return stride;
}

void writeCell(JsonWriter& json, const Field* field, const Field& column) {
    if (!field)
        json.null();
    else if (const std::optional<std::int64_t> whole =
                 field->number ? std::nullopt : parseInteger(field->text);
             whole && std::to_string(*whole) == field->text && std::abs(static_cast<double>(*whole)) < 0x1p53)
        json.integer(*whole);
    else if (!field->number)
        json.string(shortened(field->text, longestCell));
    else if (!field->scale.convertsTo(column.scale))
        json.string(withUnit(fmt::format("{:.12g}", *field->number), field->scale));
    else
        writeRounded(json, field->isDifference
                               ? field->scale.convertedDifference(*field->number, column.scale)
                               : field->scale.converted(*field->number, column.scale));
}

} // namespace

SweepTable::SweepTable(std::vector<std::string> headings, std::uint64_t rows)
    : headings_(std::move(headings)), expected_(rows), stride_(strideFor(rows)) {}

void SweepTable::add(const RowResult& row) {
    constexpr std::size_t mostRowBytes = 5'000'000;
    ++done_;
    failed_ += row.status == ExitStatus::Done ? 0 : 1;
    noteDiagnostics(row);
    if (row.number % stride_ == 0 && bytes_ < mostRowBytes)
        bytes_ += rows_.emplace_back(rowJson(row)).size();
}

void SweepTable::noteDiagnostics(const RowResult& row) {
    constexpr std::size_t mostDiagnostics = 100;
    for (const Diagnostic& diagnostic : row.diagnostics) {
        const auto isLike = [&](const Diagnostic& other) {
            return other.code == diagnostic.code && other.location == diagnostic.location;
        };
        if (diagnostics_.size() < mostDiagnostics && std::ranges::none_of(diagnostics_, isLike))
            diagnostics_.emplace_back(diagnostic).message.insert(0, fmt::format("row {}: ", row.number + 1));
    }
}

/// One for each column so far; null where the row has none.
std::vector<const Field*> SweepTable::inColumns(const std::vector<Field>& fields) {
    constexpr std::size_t mostColumns = 96;
    std::vector<const Field*> placed(columns_.size());
    for (const Field& field : fields) {
        const auto column = std::ranges::find(columns_, field.name, &Field::name);
        if (column != columns_.end()) {
            placed[static_cast<std::size_t>(column - columns_.begin())] = &field;
        } else if (columns_.size() < mostColumns) {
            columns_.push_back(field);
            placed.push_back(&field);
        }
    }
    return placed;
}

/// [number, [input...], [result...], problem].
std::string SweepTable::rowJson(const RowResult& row) {
    JsonWriter json;
    json.beginArray().count(row.number + 1).beginArray();
    for (const std::string& cell : row.cells)
        json.string(shortened(cell, longestCell));
    json.end().beginArray();
    for (std::size_t i = 0; const Field* field : inColumns(row.fields))
        writeCell(json, field, columns_[i++]);
    const auto error = std::ranges::find(row.diagnostics, Severity::Error, &Diagnostic::severity);
    const std::string_view problem =
        error == row.diagnostics.end() ? simulation::outcomeNameOf(row.status) : error->message;
    return json.end().string(row.status == ExitStatus::Done ? "" : shortened(problem, 200)).end().take();
}

void SweepTable::write(JsonWriter& json) const {
    json.key("sweep").beginObject().key("expected").count(expected_).key("done").count(done_);
    json.key("failed").count(failed_).key("inputs").beginArray();
    for (const std::string& heading : headings_)
        json.string(heading);
    json.end().key("columns").beginArray();
    for (const Field& column : columns_)
        json.beginObject().key("name").string(column.name).key("unit").string(column.scale.unit).end();
    json.end().key("rows").beginArray();
    for (const std::string& row : rows_)
        json.raw(row);
    json.end().end();
}

} // namespace fumlvm::report
