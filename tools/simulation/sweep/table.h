#pragma once

// The table of a sweep: which input each column gives, and in what notation.

#include "library/units/catalog.h"
#include "tools/simulation/sweep/csv.h"
#include "vm/model/element.h"

namespace fumlvm::simulation {

/// The heading of a column: "mass [kg]", or "u(mass) [g]" for its standard uncertainty.
struct Heading {
    enum class Content : std::uint8_t { Label, Text, Truth, Number, Uncertainty };

    std::string text;
    std::string name; ///< The input's, unless it is a label, which is only carried over.
    std::string unit;
    Content content = Content::Label;
};

/// What the columns are read against.
class Headings {
public:
    Headings(const Elements& inputs, const UnitCatalog& units);

    /// The unit is not checked.
    Heading read(std::string_view text) const;
    bool isUnit(std::string_view text) const;
    /// Throws Error if the heading's unit is unknown.
    void check(const Heading& heading) const;
    const std::vector<std::string>& names() const { return names_; }

private:
    std::optional<std::size_t> find(std::string_view name) const;

    const Elements& inputs_;
    std::vector<std::string> names_;
    const UnitCatalog& units_;
};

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
Table readTable(std::string bytes, const std::string& path, const Headings& headings,
                const TableOptions& options = {});

} // namespace fumlvm::simulation
