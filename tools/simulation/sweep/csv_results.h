#pragma once

#include "tools/simulation/sweep/sweep.h"

#include <iosfwd>

namespace fumlvm::simulation {

/// Writes a sweep's results as a table. Only a run shows what columns and units its outputs need, so the
/// first rows are held back until each output has had a value. What fits no column later goes into `other`.
class CsvResults {
public:
    /// `isContinental` asks for what spreadsheets there expect: a byte-order mark, semicolons, decimal
    /// commas. The input cells of the `verbatim` columns are no numbers, whatever they look like.
    CsvResults(std::ostream& stream, std::vector<std::string> headings, std::vector<std::size_t> verbatim,
               std::size_t outputs, bool isContinental);

    void write(const RowResult& row);
    void finish();

private:
    void addColumns(const RowResult& row);
    void writeHeld();
    void writeRow(const RowResult& row);
    std::string inputCell(std::string cell) const;
    void writeLine(const std::vector<std::string>& cells);
    std::string numberText(const Field& field, const Scale& scale) const;

    std::ostream& stream_;
    std::vector<std::string> headings_;
    std::vector<std::size_t> verbatim_;
    std::vector<bool> isSeen_;
    bool isContinental_;
    std::vector<Field> columns_;
    std::map<std::string, std::size_t> places_;
    std::vector<RowResult> held_;
    bool hasHeader_ = false;
};

} // namespace fumlvm::simulation
