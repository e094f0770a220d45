#pragma once

#include "tools/report/diagram/captions.h"
#include "vm/model/element.h"

namespace fumlvm::report {

/// The symbols of UML's activity notation.
enum class Form : std::uint8_t {
    Frame, ///< The activity itself.
    Structured,
    Lane,    ///< A partition.
    Region,  ///< An interruptible region.
    Section, ///< The test or body of a loop or clause.
    Action,
    Send,
    Accept,
    Timer,
    Object,
    Pin,
    Expansion,
    Initial,
    Final,
    FlowFinal,
    Bar,
    Diamond,
    Gate, ///< Not drawn: where an edge meets a border.
};

enum class Border : std::uint8_t { None, Top, Bottom, Left, Right };

struct Shape {
    const Element* element = nullptr; ///< Null for a section or gate.
    Form form = Form::Action;
    std::size_t parent = 0;       ///< An earlier shape.
    Border border = Border::None; ///< The side of its parent that it sits on.
    Caption caption;
    Rect box;
    /// The nodes of a lane, region or section. They have its parent as theirs.
    std::vector<std::size_t> members;

    bool isContainer() const { return form == Form::Frame || form == Form::Structured; }
    bool isGroup() const { return form == Form::Lane || form == Form::Region || form == Form::Section; }
};

/// An activity edge or exception handler.
struct Link {
    const Element* element = nullptr;
    std::size_t source = 0;
    std::size_t target = 0;
    Caption caption;
    Route route;
    Point captionCentre;
};

/// The diagram of one activity. Its first shape is the frame.
struct Drawing {
    /// Gives each shape its size; placing them is the job of layout.h.
    explicit Drawing(const Element& activity);

    const Element& activity() const { return *shapes.front().element; }

    std::vector<Shape> shapes;
    std::vector<Link> links;
    std::string_view layout; ///< "papyrus", "graphviz" or "builtin", once it is laid out.
};

inline constexpr double pinSize = 10;

/// Where a shape's caption goes: within most shapes, but beside pins and diamonds.
Rect captionBox(const Shape& shape);

/// The rectangle of a group around its members, once these are placed.
Rect boxAroundMembers(const Drawing& drawing, const Shape& group);

/// The activity that an action calls or an entry runs, where the model alone tells; otherwise null.
const Element* activityBehind(const Element& element);

} // namespace fumlvm::report
