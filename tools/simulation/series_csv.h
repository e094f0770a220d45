#pragma once

#include "tools/session/watches.h"

#include <iosfwd>

namespace fumlvm::simulation {

class SeriesColumns;

/// Writes a row for each moment at which any watch has changed, a batch at a time. A watch whose values in
/// the first batch are all single numbers in units that convert has a column in its first unit, and one for
/// uncertainties. Any other value is written as its text. It holds values, so it must go before their
/// Machine does.
class SeriesCsv final : public WatchListener {
public:
    /// `limit` is as for TimeSeries.
    SeriesCsv(std::ostream& stream, std::span<const Watch> watches, std::size_t limit);
    ~SeriesCsv();

    void note(double time, std::span<const Value> values) override;
    /// Writes the rows that are held back.
    void flush();

private:
    void writeHeader();

    std::ostream& stream_;
    std::span<const Watch> watches_;
    std::vector<TimeSeries> series_;
    std::vector<SeriesColumns> columns_; ///< Empty until the header is written.
    double latest_ = 0;
};

} // namespace fumlvm::simulation
