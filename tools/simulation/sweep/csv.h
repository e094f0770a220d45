#pragma once

// RFC 4180, with any separator.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fumlvm::simulation {

struct Record {
    int line = 0; ///< Where it starts.
    std::vector<std::string> cells;
    bool isCutOff = false; ///< A quote is never closed, so its last cell is all the rest of the text.
};

class CsvReader {
public:
    CsvReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

    /// Blanks around a cell are dropped, unless they are in quotes.
    std::optional<Record> next();

private:
    std::string readCell(Record& record);
    std::string readQuoted(Record& record);

    std::string_view rest_;
    char separator_;
    int line_ = 1;
};

/// A text as a cell. What a spreadsheet would take for a formula gets an apostrophe before it.
std::string csvCell(std::string_view text);

} // namespace fumlvm::simulation
