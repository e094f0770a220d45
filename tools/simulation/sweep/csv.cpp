#include "tools/simulation/sweep/csv.h"

#include "vm/support/text.h"

#include <algorithm>
#include <array>

namespace fumlvm::simulation {

std::optional<Record> CsvReader::next() {
    if (rest_.empty())
        return std::nullopt;
    Record record{line_};
    record.cells.push_back(readCell(record));
    while (rest_.starts_with(separator_)) {
        rest_.remove_prefix(1);
        record.cells.push_back(readCell(record));
    }
    rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest_.size()));
    ++line_;
    return record;
}

std::string CsvReader::readCell(Record& record) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
    std::string cell = rest_.starts_with('"') ? readQuoted(record) : "";
    const std::array enders{separator_, '\n', '\r'};
    const std::size_t end = std::min(rest_.find_first_of(enders.data(), 0, enders.size()), rest_.size());
    cell += trim(rest_.substr(0, end));
    rest_.remove_prefix(end);
    return cell;
}

std::string CsvReader::readQuoted(Record& record) {
    std::string cell;
    while (true) {
        const std::size_t end = rest_.find('"', 1);
        cell += rest_.substr(1, end - 1);
        record.isCutOff = end == std::string_view::npos;
        rest_.remove_prefix(record.isCutOff ? rest_.size() : end + 1);
        if (!rest_.starts_with('"'))
            break;
        cell += '"';
    }
    line_ += static_cast<int>(std::ranges::count(cell, '\n'));
    return cell;
}

std::string csvCell(std::string_view text) {
    const bool isFormula = trim(text).find_first_of("=+-@") == 0 && !parseReal(text);
    std::string cell = isFormula || text.find_first_of("\t\r") == 0 ? "'" : "";
    // Every usual separator is quoted, as a spreadsheet may split at another than ours.
    const bool needsQuotes = text.find_first_of(",;\t\"\r\n") != std::string_view::npos || trim(text) != text;
    for (const char c : text)
        cell.append(c == '"' ? 2 : 1, c);
    return needsQuotes ? '"' + cell + '"' : cell;
}

} // namespace fumlvm::simulation
