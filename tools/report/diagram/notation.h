#pragma once

#include "tools/report/diagram/drawing.h"

#include <filesystem>
#include <map>

namespace fumlvm::report {

/// The activity and state machine diagrams that a modelling tool has saved: Papyrus in a .notation file
/// beside the model, and Cameo in the model's own file.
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
        std::string start; ///< The xmi:id of the end at which it begins, if that may be the target.
    };
    /// By the xmi:id of what is shown.
    struct Sheet {
        std::map<std::string, View, std::less<>> views;
        std::map<std::string, Connector, std::less<>> connectors;
        /// Only in Cameo's, which do not say whose diagram they are, but have the size of every shape.
        std::optional<View> frame;

        /// Null if it is not shown.
        const View* viewOf(const Shape& shape) const;
        /// A straight one if it is not shown.
        Connector connectorOf(const Element& edge) const;
    };

    /// Empty if the model has no diagrams. Throws Error if they cannot be read.
    explicit Notation(const std::filesystem::path& model);
    Notation() = default;

    /// Lays the drawing out as the fullest diagram of its behavior is. It does nothing, and gives false,
    /// unless that shows most of the nodes.
    bool applyTo(Drawing& drawing) const;

private:
    const Sheet* fullestSheetOf(const Drawing& drawing) const;

    std::vector<Sheet> sheets_;
    std::multimap<std::string, std::size_t, std::less<>> sheetsShowing_; ///< By xmi:id.
};

std::vector<Notation::Sheet> papyrusSheetsBeside(const std::filesystem::path& model);
std::vector<Notation::Sheet> cameoSheetsIn(const std::filesystem::path& model);

/// 0 for what is no number, or lies absurdly far away.
double coordinateIn(std::string_view text);

} // namespace fumlvm::report
