#pragma once

#include "tools/report/diagram/drawing.h"

#include <map>

namespace fumlvm::report {

/// The transitions from a vertex to itself, which hang one below the other on its right side.
class Loops {
public:
    /// Takes those that have no route yet.
    explicit Loops(Drawing& drawing);

    bool has(std::size_t link) const;
    /// Makes each state tall enough for its loops.
    void makeRoom();
    /// The width of a shape's loops with their captions.
    double roomBeside(std::size_t shape) const;
    /// Once the shapes are placed.
    void route();

private:
    double heightOf(std::size_t link) const;
    double heightOf(const std::vector<std::size_t>& links) const;

    Drawing& drawing_;
    std::map<std::size_t, std::vector<std::size_t>> links_; ///< By their shape.
};

} // namespace fumlvm::report
