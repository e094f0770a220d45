#pragma once

#include "tools/debug/pass.h"

#include <limits>

namespace fumlvm::debug {

/// Which stops count as a step. It must see every stop.
class Stepping {
public:
    enum class Kind : std::uint8_t {
        Over, ///< Not those in the calls that are made meanwhile.
        Into,
        Out, ///< Only those of the callers.
    };

    /// Into, from the start of a run.
    Stepping() = default;
    /// From where the pass is.
    Stepping(Pass& pass, Kind kind);

    Kind kind() const { return kind_; }
    bool counts(Pass& pass);
    /// The stops that it sees from now on are those of a new pass.
    void restart() { wasDeeper_ = wasAtRest_ = false; }

private:
    static constexpr std::size_t anyDepth = std::numeric_limits<std::size_t>::max();

    Kind kind_ = Kind::Into;
    std::size_t depth_ = anyDepth;
    bool passesRests_ = false; ///< An activity goes on only when its call is over, however long that waits.
    bool wasDeeper_ = false;
    bool wasAtRest_ = false;
};

} // namespace fumlvm::debug
