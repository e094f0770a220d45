#include "tools/report/diagram/drawing.h"

#include "tools/report/diagram/survey.h"
#include "vm/model/alf.h"
#include "vm/model/simulation_config.h"
#include "vm/model/structure.h"

namespace fumlvm::report {
namespace {

constexpr double textInset = 10;
constexpr double nameInset = 6;

Point stateSizeOf(const Shape& state) {
    constexpr double iconRoom = 10;
    const Point head = headOf(state);
    return {std::max(head.x + 8, 72.0),
            std::max(head.y + (state.form == Form::Submachine ? iconRoom : 0), 38.0)};
}

Point sizeOf(const Shape& shape) {
    const Point text = shape.caption.size();
    const double rake = shape.opens.empty() ? 0 : 16;
    switch (shape.form) {
    case Form::Pin: return {pinSize, pinSize};
    case Form::Expansion: return {3 * pinSize, pinSize};
    case Form::Initial: return {18, 18};
    case Form::Final:
    case Form::FlowFinal: return {22, 22};
    case Form::Junction: return {12, 12};
    case Form::EntryPoint:
    case Form::ExitPoint: return {14, 14};
    case Form::ShallowHistory:
    case Form::DeepHistory: return {26, 26};
    case Form::Terminate:
    case Form::Missing: return {18, 18};
    case Form::Composite:
    case Form::State:
    case Form::Submachine: return stateSizeOf(shape);
    case Form::Bar: return {56, 5};
    case Form::Diamond: return {28, 28};
    case Form::Timer: return {22, 30};
    case Form::Object: return {std::max(text.x + 20 + 1.5 * rake, 48.0), std::max(text.y + 10, 26.0)};
    case Form::Send:
    case Form::Accept: return {text.x + 44, std::max(text.y + 14, 34.0)};
    default: return {std::max(text.x + 24 + rake, 56.0), std::max(text.y + 14, 34.0)};
    }
}

Rect pinCaptionBox(const Shape& pin, Point size) {
    const Rect& box = pin.box;
    switch (pin.border) {
    case Border::Left: return {box.right() - size.x - 3, box.y - size.y, size.x, size.y};
    case Border::Right: return {box.x + 3, box.y - size.y, size.x, size.y};
    case Border::Top: return {box.right() + 3, box.y - 7, size.x, size.y};
    default: return {box.right() + 3, box.y + 4, size.x, size.y};
    }
}

/// Outside the state, and clear of the transition that comes straight at it.
Rect pointCaptionBox(const Shape& point, Point size) {
    const Rect& box = point.box;
    return {point.border == Border::Left ? box.x - size.x : box.right(),
            point.border == Border::Bottom ? box.bottom() - 4 : box.y - size.y + 4, size.x, size.y};
}

Rect stateCaptionBox(const Shape& state, Point size) {
    const Rect& box = state.box;
    if (state.form == Form::Composite)
        return {box.x + textInset, box.y + nameInset, size.x, size.y};
    const bool isAlone = state.rows.empty() && state.form == Form::State;
    return Rect::around({box.centre().x, isAlone ? box.centre().y : box.y + nameInset + size.y / 2}, size);
}

bool isDrawnBehavior(const Element& element) {
    return element.is(Metaclass::Activity) || element.is(Metaclass::StateMachine) ||
           (element.is(Metaclass::OpaqueBehavior) && element.ref("statement"));
}

const Element* targetOf(const Element& configuration) try {
    return simulationConfigOf(configuration).target;
} catch (const Error&) {
    return &configuration;
}

} // namespace

Drawing::Drawing(const Element& subject) {
    if (subject.is(Metaclass::OpaqueBehavior)) {
        surveyListing(subject, *this);
        return;
    }
    if (subject.is(Metaclass::StateMachine))
        surveyMachine(subject, *this);
    else if (subject.is(Metaclass::Activity))
        surveyActivity(subject, *this);
    else
        surveyStructure(subject, *this);
    for (Shape& shape : shapes)
        shape.box = Rect::around({}, sizeOf(shape));
}

bool Drawing::holds(std::size_t outer, std::size_t inner) const {
    while (inner > outer && shapes[inner].parent != outer)
        inner = shapes[inner].parent;
    return inner > outer;
}

Rect captionBox(const Shape& shape) {
    const Point size = shape.caption.size();
    const Rect& box = shape.box;
    switch (shape.form) {
    case Form::Frame: return {box.x + 14, box.y + 10, size.x * 1.1, size.y};
    case Form::Structured:
    case Form::Region:
    case Form::Interruptible:
    case Form::Section: return {box.x + 8, box.y + 5, size.x, size.y};
    case Form::Code: return {box.x + 4, box.y + 2, box.width - 8, size.y};
    case Form::Lane: return Rect::around({box.centre().x, box.y + 12}, size);
    case Form::Pin:
    case Form::Expansion: return pinCaptionBox(shape, size);
    case Form::State:
    case Form::Submachine:
    case Form::Composite: return stateCaptionBox(shape, size);
    case Form::EntryPoint:
    case Form::ExitPoint: return pointCaptionBox(shape, size);
    case Form::Junction:
    case Form::Diamond: return {box.right() + 2, box.centre().y - size.y - 1, size.x, size.y};
    case Form::Object:
    case Form::Action: return Rect::around(box.centre() - Point{shape.opens.empty() ? 0.0 : 6.0, 0}, size);
    default: break;
    }
    return shape.isSymbol() ? Rect{box.right() + 5, box.centre().y - size.y / 2, size.x, size.y}
                            : Rect::around(box.centre(), size);
}

double nameHeightOf(const Shape& state) {
    return nameInset + state.caption.size().y + 4;
}

Point headOf(const Shape& shape) {
    const Point name = shape.caption.size();
    if (shape.form == Form::Frame)
        return {name.x * 1.1 + 24, name.y + 17};
    Point head{name.x * 1.14, nameHeightOf(shape) + (shape.rows.empty() ? 0 : 8)};
    for (const Row& row : shape.rows)
        head = {std::max(head.x, row.caption.size().x), head.y + row.caption.size().y + 2};
    return {head.x + 2 * textInset, head.y};
}

std::vector<Rect> rowBoxes(const Shape& state) {
    std::vector<Rect> boxes;
    Point corner = state.box.corner() + Point{textInset, nameHeightOf(state) + 4};
    for (const Row& row : state.rows) {
        const Point size = row.caption.size();
        boxes.push_back({corner.x, corner.y, size.x, size.y});
        corner.y += size.y + 2;
    }
    return boxes;
}

Rect boxAroundMembers(const Drawing& drawing, const Shape& group) {
    Extent extent;
    for (const std::size_t member : group.members) {
        extent.add(drawing.shapes[member].box);
        extent.add(captionBox(drawing.shapes[member]));
    }
    Rect box = extent.rect().padded(24, 12);
    box.width = std::max(box.width, group.caption.size().x + 16);
    return box;
}

bool hasStructureDiagram(const Element& element) {
    const auto isInnerPart = [](const Element* each) { return !each->is(Metaclass::Port) && isPart(*each); };
    return isSystem(element) && (!membersOf({&element}, "ownedConnector").empty() ||
                                 std::ranges::any_of(attributesOf(element), isInnerPart));
}

bool hasDiagram(const Element& element) {
    return isDrawnBehavior(element) || hasStructureDiagram(element);
}

const Element* behaviorBehind(const Element& element) {
    const Element* behind = &element;
    for (const PropertyName key :
         PropertyNames{"behavior", "reducer", "operation", "method", "classifierBehavior"})
        if (const Element* next = behind->ref(key); next && !isDrawnBehavior(*behind))
            behind = next;
    return isDrawnBehavior(*behind) && !behind->document().path.empty() ? behind : nullptr;
}

const Element* diagramBehind(const Element& entry) {
    const Element* subject = isSimulationConfig(entry) ? targetOf(entry) : &entry;
    if (isSystemInstance(*subject))
        subject = &mainClassifierOf(*subject);
    if (isConstructedByAlf(*subject) && !classifierBehaviorOf(*subject))
        subject = plainConstructorOf(*subject);
    if (const Element* behavior = behaviorBehind(*subject))
        return behavior;
    return hasStructureDiagram(*subject) ? subject : nullptr;
}

} // namespace fumlvm::report
