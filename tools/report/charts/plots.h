#pragma once

#include "tools/report/charts/curve.h"
#include "tools/session/watches.h"

namespace fumlvm::report {

/// A curve for each value of each watch, as far as there is room.
class Plots final : public WatchListener {
public:
    /// The position of a watch, and that of a value among its values.
    using Place = std::pair<std::size_t, std::size_t>;

    void note(double at, std::span<const Value> values) override;

    std::map<Place, Curve>& curves() { return curves_; }
    const std::map<Place, Curve>& curves() const { return curves_; }
    /// "level", or "levels[2]".
    std::string nameOf(Place place, std::span<const Watch> watches) const;
    bool isIncomplete() const { return isIncomplete_; }

private:
    std::map<Place, Curve> curves_;
    bool isIncomplete_ = false;
};

} // namespace fumlvm::report
