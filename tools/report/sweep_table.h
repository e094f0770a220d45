#pragma once

#include "tools/session/json.h"
#include "tools/simulation/sweep/sweep.h"

namespace fumlvm::report {

/// The rows of a sweep that a page shows: all, or of too many, evenly spaced ones.
class SweepTable {
public:
    SweepTable(std::vector<std::string> headings, std::uint64_t rows);

    void add(const simulation::RowResult& row);

    bool isEmpty() const { return done_ == 0; }
    /// The first of each code and place.
    const Diagnostics& diagnostics() const { return diagnostics_; }
    /// Writes the member "sweep" of a page's data.
    void write(JsonWriter& json) const;

private:
    void noteDiagnostics(const simulation::RowResult& row);
    std::vector<const simulation::Field*> inColumns(const std::vector<simulation::Field>& fields);
    std::string rowJson(const simulation::RowResult& row);

    std::vector<std::string> headings_;
    std::uint64_t expected_;
    std::uint64_t stride_;
    std::vector<simulation::Field> columns_; ///< The first field of each name.
    std::vector<std::string> rows_;
    std::size_t bytes_ = 0;
    std::uint64_t done_ = 0;
    std::uint64_t failed_ = 0;
    Diagnostics diagnostics_;
};

} // namespace fumlvm::report
