#include "tests/support/scratch_folder.h"
#include "tests/tools/report/models.h"
#include "tools/report/diagram/layout.h"
#include "tools/session/entries.h"
#include "tools/session/workspace.h"
#include "vm/model/diagram.h"

#include <cmath>

namespace fumlvm::testing {
namespace {

using namespace report;

bool encloses(const Rect& outer, const Rect& inner, double slack = 0) {
    return outer.x - slack <= inner.x && outer.y - slack <= inner.y &&
           inner.right() <= outer.right() + slack && inner.bottom() <= outer.bottom() + slack;
}

bool intersect(const Rect& a, const Rect& b) {
    return a.x < b.right() - 1 && b.x < a.right() - 1 && a.y < b.bottom() - 1 && b.y < a.bottom() - 1;
}

/// What holds of every layout: nodes lie apart and in their containers, pins touch them, and edges meet their
/// ends.
void checkSoundness(const Drawing& drawing) {
    for (const Shape& shape : std::span(drawing.shapes).subspan(1)) {
        const Rect& parent = drawing.shapes[shape.parent].box;
        if (shape.border != Border::None) {
            CHECK(intersect(parent.padded(3, 3), shape.box));
            CHECK(!encloses(parent, shape.box));
            continue;
        }
        CHECK(encloses(parent, shape.box));
        for (const std::size_t member : shape.members)
            CHECK(encloses(shape.box, drawing.shapes[member].box));
        CHECK(std::ranges::none_of(drawing.shapes, [&](const Shape& other) {
            const bool isRival = &other != &shape && other.form != Form::Frame &&
                                 other.parent == shape.parent && other.isGroup() == shape.isGroup();
            return isRival && intersect(shape.box, other.box);
        }));
    }
    for (const report::Link& link : drawing.links) {
        REQUIRE(link.route.size() % 3 == 1);
        CHECK(encloses(drawing.shapes[link.source].box, Rect::around(link.route.front(), {}), 3));
        CHECK(encloses(drawing.shapes[link.target].box, Rect::around(link.route.back(), {}), 3));
    }
}

/// The first activity of a model file, laid out.
class Drawn {
public:
    explicit Drawn(const ModelFile& file, const LayoutOptions& options = {}) {
        workspace_.load(file.path());
        drawings_.emplace_back(*entriesOf(workspace_.model()).front());
        warnings = layOut(drawings_, options);
    }

    const Drawing& drawing() const { return drawings_.front(); }
    const Shape& shape(std::string_view id) const {
        const auto found = std::ranges::find_if(
            drawing().shapes, [&](const Shape& each) { return each.element && each.element->id() == id; });
        REQUIRE(found != drawing().shapes.end());
        return *found;
    }

    Diagnostics warnings;

private:
    Workspace workspace_;
    std::vector<Drawing> drawings_;
};

std::string view(const std::string& id, const std::string& bounds, const std::string& contents = {}) {
    return "<children xmi:type='notation:Shape'>" + contents + "<element href='model.uml#" + id +
           "'/><layoutConstraint " + bounds + "/></children>";
}

std::string compartment(const std::string& contents) {
    return "<children xmi:type='notation:DecorationNode'>" + contents + "</children>";
}

void writeNotation(const ModelFile& file, const std::string& contents) {
    writeFile(file.path("model.notation"), "<xmi:XMI><notation:Diagram type='PapyrusUMLActivityDiagram'>" +
                                               contents + "</notation:Diagram></xmi:XMI>");
}

void drawAtRandom(Diagram& diagram, Random& random, int depth, std::vector<Element*>& ends) {
    constexpr std::array kinds{Metaclass::OpaqueAction,      Metaclass::ForkNode,
                               Metaclass::DecisionNode,      Metaclass::SendSignalAction,
                               Metaclass::CentralBufferNode, Metaclass::StructuredActivityNode};
    for (std::size_t count = 1 + random.below(5); count > 0; --count) {
        Element& added = diagram.node(kinds.at(random.below(kinds.size() - (depth < 3 ? 0 : 1))),
                                      std::string(random.below(30), 'q'));
        ends.push_back(&added);
        for (std::size_t pins = added.is(Metaclass::Action) ? random.below(4) : 0; pins > 0; --pins)
            ends.push_back(&diagram.pin(added, PropertyName::any("pin"),
                                        random.below(2) == 0 ? Metaclass::InputPin : Metaclass::OutputPin, {},
                                        "pin"));
        if (Diagram inside(diagram.model(), added); added.is(Metaclass::StructuredActivityNode))
            drawAtRandom(inside, random, depth + 1, ends);
    }
}

} // namespace

TEST_CASE("any nesting and wiring, however senseless, gives a sound layout") {
    Model model;
    Document& document = model.addDocument("random.uml");
    std::vector<Drawing> drawings;
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        Random random(seed);
        Diagram diagram(model, model.addRoot(document, Metaclass::Activity, "Random"));
        std::vector<Element*> ends{diagram.input("x"), &diagram.output("y", nullptr)};
        drawAtRandom(diagram, random, 0, ends);
        for (std::size_t count = ends.size(); count > 0; --count)
            diagram.flow(*ends[random.below(ends.size())], *ends[random.below(ends.size())]);
        CHECK(drawings.emplace_back(diagram.element()).links.size() == ends.size());
    }
    for (const char* program : {"dot", ""}) {
        CAPTURE(std::string(program));
        std::vector<Drawing> placed = drawings;
        CHECK(layOut(placed, {.dot = program}).empty());
        std::ranges::for_each(placed, checkSoundness);
    }
}

TEST_CASE("the flow runs downwards, and partitions are columns") {
    const ModelFile file(activity(
        "Sale", node("InitialNode", "start") + node("OpaqueAction", "order") + node("OpaqueAction", "ship") +
                    node("OpaqueAction", "pay") + flow("ControlFlow", "start", "order") +
                    flow("ControlFlow", "order", "ship") + flow("ControlFlow", "ship", "pay") +
                    element("group", "ActivityPartition", "Buyer", "node='start order pay'") +
                    element("group", "ActivityPartition", "Seller", "node='ship'")));
    for (const char* program : {"dot", ""}) {
        const Drawn drawn(file, {.dot = program});
        CHECK(drawn.drawing().layout == (*program ? "graphviz" : "builtin"));
        checkSoundness(drawn.drawing());
        CHECK(drawn.shape("order").box.bottom() < drawn.shape("ship").box.y);
        CHECK(drawn.shape("ship").box.bottom() < drawn.shape("pay").box.y);
        CHECK(drawn.shape("Buyer").box.height == drawn.shape("Seller").box.height);
    }
}

TEST_CASE("a missing or failing Graphviz leaves the built-in layout, and a warning") {
    const ModelFile file(countdown());
    const Drawn missing(file, {.dot = file.path("absent")});
    REQUIRE(missing.warnings.size() == 1);
    CHECK(mentions(missing.warnings.front().remedy, "install graphviz"));
    CHECK(missing.drawing().layout == "builtin");
    checkSoundness(missing.drawing());

    const Drawn failing(file, {.dot = "false"});
    CHECK(failing.warnings.at(0).code == "layout");
    checkSoundness(failing.drawing());
}

TEST_CASE("a Papyrus diagram keeps its arrangement") {
    const ModelFile file(activity("A", formula("a", "x") + formula("b", "x") + formula("c", "x") +
                                           formula("unshown", "x") + flow("ObjectFlow", "a.y", "b.x") +
                                           flow("ObjectFlow", "b.y", "c.x")));
    const std::string views =
        view("A", "",
             compartment(view("a", "x='400' y='200' width='100' height='50'", view("a.y", "x='-15' y='10'")) +
                         view("b", "x='100' y='200'", view("b.y", "x='10' y='-15'")) +
                         view("c", "x='100' y='20'", view("c.x", "x='10' y='39'"))));
    const std::string bend = "<edges><element href='model.uml#a.y-b.x'/><bendpoints points='[0, 0, -643984, "
                             "-643984]$[300, 330, -643984, -643984]$[0, 0, -643984, -643984]'/></edges>";
    writeNotation(file, views + bend);
    const Drawn drawn(file);
    CHECK(drawn.drawing().layout == "papyrus");
    checkSoundness(drawn.drawing());
    const Point a = drawn.shape("a").box.corner();
    const Point b = drawn.shape("b").box.corner();
    const double scale = (a.x - b.x) / 300;
    CHECK(a.y == b.y);
    CHECK(b.y - drawn.shape("c").box.y == doctest::Approx(180 * scale));
    CHECK(drawn.shape("a").box.width == doctest::Approx(100 * scale));
    CHECK(drawn.shape("a.y").border == Border::Left);
    CHECK(drawn.shape("b.y").border == Border::Top);
    CHECK(drawn.shape("c.x").border == Border::Bottom);
    CHECK(drawn.shape("unshown").box.y > drawn.shape("a").box.bottom());
    CHECK(drawn.drawing().links.front().route.at(3).y == doctest::Approx(330 * scale));
    CHECK(Drawn(file, {.usesNotation = false}).drawing().layout == "graphviz");

    SUBCASE("unless it shows few of the nodes") {
        writeNotation(file, view("A", "", compartment(view("a", "x='400'"))));
        CHECK(Drawn(file).drawing().layout == "graphviz");
    }
    SUBCASE("or cannot be read") {
        writeNotation(file, "<children>");
        const Drawn fallback(file);
        CHECK(fallback.warnings.at(0).location.file == file.path("model.notation"));
        CHECK(fallback.drawing().layout == "graphviz");
    }
}

} // namespace fumlvm::testing
