#include "tests/support/scratch_folder.h"
#include "tests/tools/cli/system_models.h"
#include "tests/tools/report/machines.h"
#include "tools/report/diagram/layout.h"
#include "tools/session/entries.h"
#include "tools/session/workspace.h"
#include "vm/model/diagram.h"

#include <fmt/core.h>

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
                                 other.parent == shape.parent && other.isGroup() == shape.isGroup() &&
                                 (shape.form != Form::Region || other.form == Form::Region);
            return isRival && intersect(shape.box, other.box);
        }));
    }
    for (const report::Link& link : drawing.links) {
        REQUIRE(link.route.size() % 3 == 1);
        CHECK(encloses(drawing.shapes[link.source].box, Rect::around(link.route.front(), {}), 3));
        CHECK(encloses(drawing.shapes[link.target].box, Rect::around(link.route.back(), {}), 3));
    }
}

/// The first behavior of a model file, laid out.
class Drawn {
public:
    explicit Drawn(const ModelFile& file, const LayoutOptions& options = {}) {
        workspace_.load(file.path());
        drawings_.emplace_back(*diagramBehind(*entriesOf(workspace_.model()).front()));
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

void writeNotation(const ModelFile& file, const std::string& contents, const std::string& kind = "Activity") {
    writeFile(file.path("model.notation"), "<xmi:XMI><notation:Diagram type='PapyrusUML" + kind +
                                               "Diagram'>" + contents + "</notation:Diagram></xmi:XMI>");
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

/// The regions and connection points of a machine or state, whose vertices are added to `ends`.
std::string regionsAtRandom(Random& random, int depth, Words& ends) {
    constexpr std::array kinds{"initial",     "choice",    "fork",      "junction",
                               "deepHistory", "terminate", "entryPoint"};
    const auto newName = [&] {
        return ends.emplace_back(std::to_string(ends.size()) + std::string(random.below(20), 'q'));
    };
    std::string text;
    for (std::size_t points = random.below(3); points > 0; --points)
        text +=
            uml::pseudostate(random.below(2) == 0 ? "entryPoint" : "exitPoint", newName(), "connectionPoint");
    for (std::size_t regions = 1 + random.below(2); regions > 0; --regions) {
        std::string vertices;
        for (std::size_t count = random.below(5); count > 0; --count) {
            const std::string name = newName();
            if (random.below(3) == 0)
                vertices += uml::pseudostate(kinds.at(random.below(kinds.size())), name);
            else
                vertices += uml::state(name, depth < 2 && random.below(3) == 0
                                                 ? regionsAtRandom(random, depth + 1, ends)
                                                 : uml::on("Skip", "deferrableTrigger"));
        }
        text += "<region>" + vertices + "</region>";
    }
    return text;
}

std::string machineAtRandom(Random& random, Words& ends) {
    const std::size_t first = ends.size();
    const std::string regions = regionsAtRandom(random, 0, ends);
    const auto anyEnd = [&] { return ends[first + random.below(ends.size() - first)]; };
    std::string transitions;
    for (std::size_t count = ends.size() - first; count > 0; --count) {
        const std::string source = anyEnd();
        const std::string target = anyEnd();
        transitions += fmt::format("<transition source='{}' target='{}' kind='{}'>{}</transition>", source,
                                   target, count % 3 == 0 ? "local" : "external", uml::on("Power"));
    }
    return "<packagedElement xmi:type='uml:StateMachine'>" + regions + "<region>" + transitions +
           "</region></packagedElement>";
}

/// No transition's label hides a state, a pseudostate or another label.
void checkLabelsAreFree(const Drawing& drawing) {
    std::vector<Rect> taken;
    for (const Shape& shape : drawing.shapes)
        if (!shape.isContainer())
            taken.push_back(shape.box);
    for (const report::Link& link : drawing.links) {
        if (link.caption.empty())
            continue;
        const Rect label = Rect::around(link.captionCentre, link.caption.size());
        CHECK(std::ranges::none_of(taken, [&](const Rect& other) { return intersect(label, other); }));
        taken.push_back(label);
    }
}

} // namespace

TEST_CASE("any state machine, however senseless, gives a sound layout") {
    Random random(1);
    Words ends;
    std::string machines = uml::events();
    for (int count = 0; count < 40; ++count)
        machines += machineAtRandom(random, ends);
    const ModelFile file(machines);
    Workspace workspace;
    workspace.load(file.path());
    for (const char* program : {"dot", ""}) {
        CAPTURE(std::string(program));
        std::vector<Drawing> drawings;
        std::size_t links = 0;
        for (const Element& each : workspace.model().elements())
            if (each.is(Metaclass::StateMachine))
                links += drawings.emplace_back(each).links.size();
        CHECK(links == ends.size());
        CHECK(layOut(drawings, {.dot = program}).empty());
        std::ranges::for_each(drawings, checkSoundness);
    }
}

TEST_CASE("a machine runs downwards, with orthogonal regions abreast below their state's rows") {
    const ModelFile file(uml::player());
    for (const char* program : {"dot", ""}) {
        const Drawn drawn(file, {.dot = program});
        checkSoundness(drawn.drawing());
        checkLabelsAreFree(drawn.drawing());
        const Shape& on = drawn.shape("On");
        const Rect& left = drawn.shape("tracks").box;
        const Rect& right = drawn.shape("display").box;
        CHECK(drawn.shape("Off").box.bottom() < on.box.y);
        CHECK(left.x == on.box.x);
        CHECK(left.right() == doctest::Approx(right.x));
        CHECK(right.right() == doctest::Approx(on.box.right()));
        CHECK(rowBoxes(on).at(1).bottom() < left.y);
    }
}

TEST_CASE("a Papyrus diagram of a machine keeps its arrangement, and grows until its labels fit") {
    using namespace uml;
    const ModelFile file(
        machine("Door", region("top", state("Shut") +
                                          state("Open", pseudostate("exitPoint", "out", "connectionPoint") +
                                                            region("upper", state("Ajar")) +
                                                            region("lower", state("Lit"))) +
                                          transition("Shut", "Open", on("Power") + guard("isUnlocked")))) +
        events());
    const auto shown = [](const std::string& metaclass, const std::string& id, const std::string& bounds,
                          const std::string& inside = {}, const std::string& onBorder = {}) {
        return "<children xmi:type='notation:Shape'>" + compartment(inside) + onBorder +
               "<element xmi:type='uml:" + metaclass + "' href='model.uml#" + id + "'/><layoutConstraint " +
               bounds + "/></children>";
    };
    const std::string regions =
        shown("Region", "upper", "width='200' height='80'", shown("State", "Ajar", "x='20' y='20'")) +
        shown("Region", "lower", "y='80' width='200' height='80'", shown("State", "Lit", "x='20' y='20'"));
    const std::string states = shown("State", "Open", "x='20' y='20' width='200' height='182'", regions,
                                     shown("Pseudostate", "out", "x='-10' y='50'")) +
                               shown("State", "Shut", "x='290' y='90'");
    writeNotation(file,
                  shown("StateMachine", "Door", "width='400' height='260'",
                        shown("Region", "top", "width='400' height='238'", states)),
                  "StateMachine");
    const Drawn drawn(file);
    CHECK(drawn.drawing().layout == "papyrus");
    checkSoundness(drawn.drawing());
    checkLabelsAreFree(drawn.drawing());
    const Rect& open = drawn.shape("Open").box;
    CHECK(open.height / open.width == doctest::Approx(182.0 / 200).epsilon(0.03));
    CHECK(drawn.shape("Shut").box.x > open.right() + drawn.drawing().links.at(0).caption.size().x);
    CHECK(drawn.shape("upper").box.bottom() == doctest::Approx(drawn.shape("lower").box.y));
    CHECK(drawn.shape("out").border == Border::Left);
}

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

TEST_CASE("a block is drawn with its parts, their ports and its connectors") {
    using sysml::block, sysml::connector, sysml::part, sysml::port;
    const ModelFile file(
        block("Line", port("Line.feed", "Pipe") + part("Line.a", "Pump") + part("Line.b", "Pump") +
                          connector("Line.b Pump.in", "Line.a Pump.out") +
                          connector("Line.feed", "Line.a Pump.in") +
                          "<ownedConnector><end/><end/></ownedConnector>") +
        block("Pump", port("Pump.in", "Pipe") + port("Pump.out", "Pipe")) + block("Pipe", ""));
    for (const char* dot : {"dot", ""}) {
        const Drawn drawn(file, {.dot = dot});
        const Drawing& drawing = drawn.drawing();
        checkSoundness(drawing);
        CHECK(drawn.shape("Line.a").caption.title == Lines{"a: Pump"});
        CHECK(drawn.shape("Line.a").box.bottom() < drawn.shape("Line.b").box.y);
        CHECK(std::ranges::count(drawing.shapes, Form::Pin, &Shape::form) == 5);
        REQUIRE(drawing.links.size() == 2);
        const Shape& outlet = drawing.shapes[drawing.links.front().source];
        CHECK(outlet.caption.note == Lines{"out"});
        CHECK(&drawing.shapes[outlet.parent] == &drawn.shape("Line.a"));
    }
}

TEST_CASE("a Cameo diagram keeps its arrangement") {
    const auto symbol = [](const std::string& id, const std::string& geometry, const std::string& more = {}) {
        return "<mdElement xmi:id='s" + id + "'><elementID xmi:idref='" + id + "'/><geometry>" + geometry +
               "</geometry>" + more + "</mdElement>";
    };
    const auto pin = [&](const std::string& id, const std::string& corner) {
        return "<mdOwnedViews>" + symbol(id, corner + ", 12, 12") + "</mdOwnedViews>";
    };
    const auto ends = [](const std::string& first, const std::string& second) {
        return "<linkFirstEndID xmi:idref='s" + first + "'/><linkSecondEndID xmi:idref='s" + second + "'/>";
    };
    // A path may be saved from either end.
    for (const std::string& path :
         {symbol("a.y-b.x", "150, 88; 150, 40; 300, 40; 300, 220; 388, 220; ", ends("b.x", "a.y")),
          symbol("a.y-b.x", "388, 220; 300, 220; 300, 40; 150, 40; 150, 88; ", ends("a.y", "b.x"))}) {
        const ModelFile file(
            activity("A", formula("a", "x") + formula("b", "x") + flow("ObjectFlow", "a.y", "b.x")) +
            "<xmi:Extension><mdOwnedViews>" + symbol("a", "400, 200, 100, 40", pin("a.y", "388, 214")) +
            symbol("b", "100, 100, 100, 40", pin("b.x", "144, 88")) + path +
            "</mdOwnedViews></xmi:Extension>");
        const Drawn drawn(file);
        CHECK(drawn.drawing().layout == "cameo");
        checkSoundness(drawn.drawing());
        const Point apart = drawn.shape("a").box.centre() - drawn.shape("b").box.centre();
        CHECK(apart.x == doctest::Approx(3 * apart.y));
        CHECK(drawn.shape("a.y").border == Border::Left);
        CHECK(drawn.shape("b.x").border == Border::Top);
        const Route& route = drawn.drawing().links.front().route;
        CHECK(route.at(3).x == doctest::Approx(apart.x));
        CHECK(route.at(3).y > route.at(6).y);
    }
}

} // namespace fumlvm::testing
