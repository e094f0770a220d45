#include "tools/simulation/sweep/table.h"

#include "tools/simulation/sweep/cells.h"
#include "vm/support/text.h"
#include "vm/xmi/encoding.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::simulation {
namespace {

/// The fence of a Markdown code block counts as empty too.
bool isEmpty(const Record& record) {
    if (record.cells.size() == 1 && record.cells.front() == "```")
        return true;
    return std::ranges::all_of(record.cells, [](const std::string& cell) { return tidied(cell).empty(); });
}

class TableReader {
public:
    TableReader(const std::string& path, Headings& headings) : headings_(headings), table_{path} {}

    Table read(std::string_view text, char decimalMark) {
        const char separator = findHeader(text);
        CsvReader reader(text, separator);
        while (std::optional<Record> record = reader.next()) {
            if (record->isCutOff)
                throw error("syntax", record->line, "a quote is never closed",
                            "write \"\" for a quote in a cell");
            if (record->line > table_.headerLine && !isEmpty(*record))
                table_.rows.push_back(std::move(*record));
        }
        takeRowOfUnits();
        dropEmptyColumns();
        headings_.findCoverageFactors(table_.headings);
        if (table_.rows.empty())
            throw error("bad-input", table_.headerLine, "the table has no rows below its header", "");
        table_.decimalMark = decimalMark != 0 ? decimalMark : findDecimalMark(separator);
        return std::move(table_);
    }

private:
    /// A cell that tells something about the decimal mark.
    struct Witness {
        int line = 0;
        std::string_view cell;
    };

    Error error(const char* code, int line, std::string message, std::string remedy) const {
        return {code, std::move(message), std::move(remedy), {.file = table_.path, .line = line}};
    }

    /// Rows above the header may mention an input too, so the row that names the most is taken.
    char findHeader(std::string_view text) {
        constexpr int mostRowsAbove = 100;
        std::pair<std::ptrdiff_t, std::size_t> best;
        char found = 0;
        for (const char separator : {',', ';', '\t', '|'}) {
            CsvReader reader(text, separator);
            for (std::optional<Record> row; (row = reader.next()) && row->line <= mostRowsAbove;) {
                for (const std::string& cell : row->cells)
                    headings_.learnPaths(cell);
                std::vector<Heading> headings;
                for (const std::string& cell : row->cells)
                    headings.push_back(headings_.read(cell));
                const auto named = std::ssize(headings) -
                                   std::ranges::count(headings, Heading::Content::Label, &Heading::content);
                const std::pair score(named, row->line == table_.headerLine ? headings.size() : 0);
                if (named == 0 || score <= best)
                    continue;
                best = {named, headings.size()};
                found = separator;
                table_.headerLine = row->line;
                table_.headings = std::move(headings);
            }
        }
        if (found == 0)
            throw error("bad-input", 1, "no row of the table names an input", headings_.adviceOnHeader());
        // With one column, nothing shows the separator, and a comma is more likely to be part of a number.
        return table_.headings.size() == 1 ? '\t' : found;
    }

    void takeRowOfUnits() {
        if (table_.rows.empty() || table_.rows.front().cells.size() != table_.headings.size())
            return;
        std::vector<Heading> headings = table_.headings;
        bool hasUnits = false;
        for (std::size_t i = 0; i < headings.size(); ++i) {
            const std::string cell = tidied(table_.rows.front().cells[i]);
            const std::string_view unit = unitIn(cell);
            if (unit.empty() || headings[i].content == Heading::Content::Label)
                continue;
            const bool isRepeated = headings[i].unit == unit;
            if (!isRepeated &&
                (!headings[i].isNumeric() || !headings[i].unit.empty() || !headings_.isUnit(unit)))
                return;
            headings[i].unit = unit;
            headings[i].text += isRepeated ? "" : fmt::format(" [{}]", unit);
            hasUnits = true;
        }
        if (hasUnits) {
            table_.headings = std::move(headings);
            table_.rows.erase(table_.rows.begin());
        }
    }

    void dropEmptyColumns() {
        for (std::size_t i = table_.headings.size(); i-- > 0;) {
            const auto isFilled = [&](const Record& row) {
                return i < row.cells.size() && !row.cells[i].empty();
            };
            if (!table_.headings[i].text.empty() || std::ranges::any_of(table_.rows, isFilled))
                continue;
            table_.headings.erase(table_.headings.begin() + static_cast<std::ptrdiff_t>(i));
            for (Record& row : table_.rows)
                if (i < row.cells.size())
                    row.cells.erase(row.cells.begin() + static_cast<std::ptrdiff_t>(i));
        }
    }

    char findDecimalMark(char separator) const {
        std::optional<Witness> point, comma, either;
        for (const Record& row : table_.rows) {
            for (std::size_t i = 0; i < std::min(row.cells.size(), table_.headings.size()); ++i) {
                const std::string& cell = row.cells[i];
                const Readings readings = table_.headings[i].isNumeric() ? readingsOf(cell) : Readings();
                // Only where semicolons separate the cells is a point likely to separate thousands.
                const bool isDoubtful = separator == ';' || cell.find(',') != std::string::npos;
                std::optional<Witness>& witness = readings.differ      ? either
                                                  : readings.withPoint ? point
                                                                       : comma;
                if (!witness && (readings.differ ? isDoubtful : readings.withPoint != readings.withComma))
                    witness = {row.line, cell};
            }
        }
        const char* const remedy = "say which it is with --decimal point or --decimal comma";
        if (point && comma)
            throw error("bad-input", comma->line,
                        fmt::format("'{}' has a decimal comma, but '{}' in line {} has a decimal point",
                                    comma->cell, point->cell, point->line),
                        remedy);
        if (either && !point && !comma)
            throw error("bad-input", either->line,
                        fmt::format("'{}' may have a decimal mark or a thousands separator", either->cell),
                        remedy);
        return comma ? ',' : '.';
    }

    Headings& headings_;
    Table table_;
};

} // namespace

Table readTable(std::string bytes, const std::string& path, Headings& headings, const TableOptions& options) {
    if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0"))
        throw Error("syntax", "this is a workbook, not a table in text", "save the sheet as CSV",
                    {.file = path});
    std::string text;
    try {
        text = xmi::decodeText(std::move(bytes), options.encoding, path);
    } catch (Error& error) {
        error.diagnostic().remedy =
            "save it as CSV UTF-8, or name its encoding, as in --encoding windows-1252";
        throw;
    }
    if (const std::size_t zero = text.find('\0'); zero != std::string::npos)
        throw Error("syntax", "the table has a zero byte", "save it as CSV UTF-8, or try --encoding UTF-16LE",
                    {.file = path, .line = xmi::lineAt(text, zero)});
    return TableReader(path, headings).read(text, options.decimalMark);
}

} // namespace fumlvm::simulation
