#pragma once

#include "tools/report/diagram/drawing.h"

#include <filesystem>
#include <map>

namespace fumlvm::report {

/// The activity and state machine diagrams of a Papyrus .notation file.
class Notation {
public:
    /// Where a shape was put. A size that was left to the tool is zero.
    struct View {
        Rect bounds;
        std::optional<Point> offset; ///< From its parent's corner, if the file gives a place.
    };
    struct Connector {
        Point sourceAnchor; ///< As fractions of the shape's size.
        Point targetAnchor;
        /// Each bend as it lies from the source's anchor and from the target's; or only once, from the
        /// origin.
        std::vector<std::pair<Point, std::optional<Point>>> bends;
    };
    /// By the xmi:id of what is shown.
    struct Sheet {
        std::map<std::string, View, std::less<>> views;
        std::map<std::string, Connector, std::less<>> connectors;

        /// Null if it is not shown.
        const View* viewOf(const Shape& shape) const;
        /// A straight one if it is not shown.
        Connector connectorOf(const Element& edge) const;
    };

    /// Empty if the model has no such file. Throws Error if it has one that cannot be read.
    static Notation beside(const std::filesystem::path& model);

    /// Lays the drawing out as the fullest diagram of its behavior is. It does nothing, and gives false,
    /// unless that shows most of the nodes.
    bool applyTo(Drawing& drawing) const;

private:
    std::vector<Sheet> sheets_;
};

} // namespace fumlvm::report
