#pragma once

// The table of a sweep: which input each column gives, and in what notation.

#include "tools/simulation/sweep/csv.h"
#include "tools/simulation/sweep/heading.h"

namespace fumlvm::simulation {

struct TableOptions {
    std::string encoding; ///< If empty, UTF-8 or what a byte-order mark says.
    char decimalMark = 0; ///< If zero, the numbers must show it.
};

struct Table {
    std::string path;
    int headerLine = 0;
    std::vector<Heading> headings;
    std::vector<Record> rows; ///< Without the empty ones.
    char decimalMark = '.';
};

/// The header is the first row that names an input, and its separator is the table's. Throws Error if
/// there is none, or if the table can be read in more than one way.
Table readTable(std::string bytes, const std::string& path, Headings& headings,
                const TableOptions& options = {});

} // namespace fumlvm::simulation
