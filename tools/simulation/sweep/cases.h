#pragma once

#include "tools/session/inputs.h"
#include "tools/simulation/sweep/range.h"
#include "tools/simulation/sweep/table.h"

namespace fumlvm::simulation {

/// The runs of a sweep: each row of a table with each combination of the varied inputs' values. They are
/// made when they are asked for, from any thread.
class Cases {
public:
    /// Each of `varied` has a heading for its name, and for its text a range, "1..5 by 0.5 kg", or a list,
    /// "[a, b]". `fixed` are the same in every run. Throws Error if an input is given in two ways.
    Cases(const Headings& headings, std::optional<Table> table, const std::vector<GivenInput>& varied,
          std::vector<GivenInput> fixed);

    std::uint64_t size() const { return size_; }
    const std::vector<Heading>& headings() const { return headings_; }
    const Diagnostics& warnings() const { return warnings_; }

    /// One for each heading, with numbers in plain notation.
    std::vector<std::string> cellsOf(std::uint64_t number) const;
    /// Its row in the table, if there is one.
    Location locationOf(std::uint64_t number) const;
    /// An empty cell gives no input. Throws a bad-input Error if the row cannot be read.
    std::vector<GivenInput> inputsOf(std::uint64_t number) const;
    /// The names of the inputs that any run is given.
    std::vector<std::string> givenNames() const;
    /// The columns of Strings and labels in which some cell looks like a decimal number, as "1.10" does.
    std::vector<std::size_t> verbatimColumns() const;

private:
    void checkHeadings(const Headings& known);
    void checkLabel(const Heading& label, const Headings& known, const Location& location);
    bool holdsNumbers(std::size_t column) const;
    const Record* rowOf(std::uint64_t number) const;
    std::size_t tableWidth() const { return table_ ? table_->headings.size() : 0; }
    std::vector<std::string> writtenCellsOf(std::uint64_t number) const;
    std::string plainCell(std::size_t column, const std::string& cell) const;
    void addCell(std::size_t column, const std::vector<std::string>& cells,
                 std::vector<GivenInput>& inputs) const;
    std::string uncertaintyOf(std::size_t column, const std::vector<std::string>& cells,
                              const GivenInput& input) const;
    double coverageFactorOf(const Heading& heading, const std::vector<std::string>& cells) const;
    std::string_view writtenUnitOf(const GivenInput& input, const std::vector<std::string>& cells) const;

    std::optional<Table> table_;
    std::vector<Heading> headings_;
    std::vector<Variation> varied_;
    std::vector<GivenInput> fixed_;
    std::uint64_t combinations_ = 1;
    std::uint64_t size_ = 0;
    Diagnostics warnings_;
};

} // namespace fumlvm::simulation
