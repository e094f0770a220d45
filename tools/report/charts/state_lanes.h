#pragma once

#include "tools/report/charts/curve.h"

namespace fumlvm::report {

/// For each region of each object's machines, which state was active when.
class StateLanes {
public:
    struct Lane {
        std::uint64_t serial = 0;
        const Element* region = nullptr;
        std::string name;
        Curve curve;
    };

    void enter(double at, const Element& state, const Value& object);
    void exit(double at, const Element& state, const Value& object);

    /// Those of one object are together.
    std::vector<Lane>& lanes() { return lanes_; }
    bool isIncomplete() const { return isIncomplete_; }

private:
    Lane* laneOf(const Element& state, const Value& object);

    std::vector<Lane> lanes_;
    bool isIncomplete_ = false;
};

} // namespace fumlvm::report
