#pragma once

#include "tools/report/diagram/captions.h"
#include "vm/model/element.h"

namespace fumlvm::report {

/// The symbols of UML's notation for activities and state machines.
enum class Form : std::uint8_t {
    Frame, ///< The activity, machine or class itself.
    Structured,
    Lane, ///< A partition.
    Interruptible,
    Section, ///< The test or body of a loop or clause.
    Action,
    Send,
    Accept,
    Object,
    Pin,
    Expansion,
    State,
    Submachine, ///< A state that stands for another machine.
    Composite,  ///< A state with regions.
    Region,     ///< Of a composite state or a machine.
    Code,       ///< A statement of a listing, or any other text there.
    // From here on they have a size of their own, and their captions beside them.
    Timer,
    Bar,
    Diamond,
    Gate, ///< Not drawn: where an edge meets a border.
    // From here on they are round.
    Initial,
    Final,
    FlowFinal,
    Junction,
    ShallowHistory,
    DeepHistory,
    EntryPoint,
    ExitPoint,
    Terminate,
    Missing, ///< The end of a transition that has none in its machine.
};

enum class Border : std::uint8_t { None, Top, Bottom, Left, Right };

/// What a page knows of a transition, beyond its caption.
struct Particulars {
    std::string label; ///< In full.
    Elements opens;    ///< Its effect and guard, where they have diagrams.
    bool isInherited = false;
};

/// A line in a state: a behavior, a deferral, the invariant or an internal transition.
struct Row {
    const Element* transition = nullptr;
    Caption caption;
    Particulars particulars;
};

struct Shape {
    const Element* element =
        nullptr; ///< Null for a section, a gate, a loose port, plain text or what is missing.
    Form form = Form::Action;
    std::size_t parent = 0;       ///< An earlier shape.
    Border border = Border::None; ///< The side of its parent that it sits on.
    Caption caption;
    Rect box;
    /// The nodes of a group. They have its parent as theirs.
    std::vector<std::size_t> members;
    std::vector<Row> rows;
    Elements opens; ///< The behaviors with diagrams that it leads to.
    bool isInherited = false;

    bool isContainer() const {
        return form == Form::Frame || form == Form::Structured || form == Form::Composite ||
               form == Form::Region;
    }
    bool isState() const {
        return form == Form::State || form == Form::Submachine || form == Form::Composite;
    }
    bool isSymbol() const { return form >= Form::Timer; }
    bool isRound() const { return form >= Form::Initial; }
    bool isGroup() const {
        return form == Form::Lane || form == Form::Interruptible || form == Form::Section;
    }
};

/// An activity edge, exception handler, transition or connector.
struct Link {
    const Element* element = nullptr;
    std::size_t source = 0;
    std::size_t target = 0;
    Caption caption;
    Route route;
    Point captionCentre;
    Particulars particulars;
    bool isLocal = false; ///< It stays within the composite state that is one of its ends.
};

/// The diagram of one activity, state machine or class with parts. Its first shape is the frame.
struct Drawing {
    /// Gives each shape its size; placing them is the job of layout.h.
    explicit Drawing(const Element& subject);

    const Element& subject() const { return *shapes.front().element; }
    bool isMachine() const { return subject().is(Metaclass::StateMachine); }
    bool isStructure() const { return !subject().is(Metaclass::Behavior); }
    /// Whether `inner` lies in `outer` or on its border, at any depth.
    bool holds(std::size_t outer, std::size_t inner) const;

    std::vector<Shape> shapes;
    std::vector<Link> links;
    std::string_view layout; ///< "papyrus", "cameo", "graphviz", "builtin" or "text", once it is laid out.
};

inline constexpr double pinSize = 10;

/// Where a shape's caption goes: within most shapes, but beside pins and diamonds.
Rect captionBox(const Shape& shape);

/// How far below a state's top its rows begin.
double nameHeightOf(const Shape& state);
/// The room for the name and rows of a state, or the name of a machine. Its regions lie below that.
Point headOf(const Shape& shape);
/// Where each of a state's rows goes.
std::vector<Rect> rowBoxes(const Shape& state);

/// The rectangle of a group around its members, once these are placed.
Rect boxAroundMembers(const Drawing& drawing, const Shape& group);

/// Whether it is a class with connectors, or a system with parts.
bool hasStructureDiagram(const Element& element);
/// Whether it is that, an activity, a state machine or an Alf body.
bool hasDiagram(const Element& element);
/// The activity or machine that an action calls or an entry runs, where the model alone tells; otherwise
/// null.
const Element* behaviorBehind(const Element& element);
/// What to draw for an entry: its behavior, or else its parts. Null if it has neither.
const Element* diagramBehind(const Element& entry);

} // namespace fumlvm::report
