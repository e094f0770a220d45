#pragma once

#include "tools/session/json.h"
#include "tools/simulation/measurand.h"

#include <cmath>

namespace fumlvm::report {

/// A number or a label along the time or the steps of a run, in bounded memory. Each point holds until the
/// next.
class Curve {
public:
    struct Point {
        double at = 0;
        double x = 0; ///< The number, or the position of the label. NaN where there is none.
        double u = 0;
        /// It stands for changes that are too dense to keep. They all lie within x ± u; labels are not known.
        bool isRange = false;
    };

    /// Positions ascend, and a later note replaces one at the same position. The first value settles whether
    /// the curve has numbers, and their unit.
    void note(double at, const Value& value);
    void noteLabel(double at, const std::string& label);
    void noteGap(double at) { add({at, std::nan("")}); }

    const std::vector<Point>& points() const { return points_; }
    /// Nothing unless it has numbers.
    const std::optional<simulation::Scale>& scale() const { return scale_; }

    /// Writes `name`, `unit`, `labels` and at most that many `points`, as an object.
    void write(JsonWriter& json, std::string_view name, std::size_t mostPoints);

private:
    void add(Point point);
    void thinTo(std::size_t mostPoints);

    std::vector<Point> points_;
    simulation::ScaleCache scales_;
    std::optional<simulation::Scale> scale_;
    std::vector<std::string> labels_;
};

/// With more digits than a chart can show, but not all; null if it is not finite.
void writeRounded(JsonWriter& json, double number, int digits = 12);

} // namespace fumlvm::report
