#include "tests/vm/analysis/drawing_board.h"

namespace fumlvm::testing {
namespace {

struct Formula {
    const char* body;
    const char* a;
    const char* b;
    const char* result;
    const char* codes;
};

void checkFormulas(const std::vector<Formula>& formulas, UnitRules rules = UnitRules::Convert) {
    for (const Formula& formula : formulas) {
        DrawingBoard board(rules);
        Diagram main = board.activity("Main");
        const Sources inputs{main.input("x", board.type(formula.a)), main.input("y", board.type(formula.b))};
        main.output("z", board.script(main, formula.body, inputs), board.type(formula.result));
        CHECK_MESSAGE(board.codes() == std::string(formula.codes), std::string(formula.body));
    }
}

Element& addGenericSum(DrawingBoard& board) {
    Diagram sum = board.activity("Sum");
    sum.output("sum",
               board.apply(sum, "+",
                           {sum.input("x", board.type("Quantity")), sum.input("y", board.type("Quantity"))}));
    return sum.element();
}

} // namespace

TEST_CASE("expressions are checked for dimension, kind and offset") {
    checkFormulas({
        {"a / b", "Length", "Time", "LinearVelocity", ""},
        {"a * b", "Length", "Time", "LinearVelocity", "dimension-mismatch"},
        {"a + b", "Length", "Time", "", "dimension-mismatch"},
        {"a == b", "Length", "Time", "", "dimension-mismatch"},
        {"a + b", "Length", "Real", "", "dimension-mismatch"},
        {"sin(a)", "Length", "", "", "dimension-mismatch"},
        {"a + b", "Torque", "Energy", "", "kind-mismatch"},
        {"2 * a", "Torque", "", "Energy", "kind-mismatch"},
        {"a * b", "Force", "Length", "Torque", ""},
        {"a ^ 2", "Length", "", "Volume", "dimension-mismatch"},
        {"(a * a) ^ (1 / 2) + b", "Length", "Time", "", "dimension-mismatch"},
        {"a ^ -1", "Time", "", "Length", "dimension-mismatch"},
        {"a.convertTo('kg')", "Length", "", "", "dimension-mismatch"},
        {"a.convertTo('degC') * 2", "Temperature", "", "", "affine-misuse"},
        {"t = a; t = b; return t;", "Torque", "Energy", "", "kind-mismatch"},
        {"var t; t = a; return t + b;", "Length", "Time", "", "dimension-mismatch"},
        {"a mod b", "Length", "Time", "", "dimension-mismatch"},
        {"a div b", "Length", "Time", "", "dimension-mismatch"},
        {"a mod b", "Length", "Length", "Time", "dimension-mismatch"},
        {"trunc(a)", "Length", "", "Time", "dimension-mismatch"},
        {"log2(a)", "Length", "", "", "dimension-mismatch"},
        {"toInteger(a)", "Length", "", "", "dimension-mismatch"},
        {"sign(a) * b", "Length", "Time", "Length", "dimension-mismatch"},
        {"Length(1, 0.1, Unit('m')) + a", "Time", "", "", "dimension-mismatch"},
        {"(a div b) * a + a mod b", "Length", "Length", "Length", ""},
        {"int n = floor(a / b); return bitAnd(n, 1) * a;", "Length", "Length", "Length", ""},
        {"a * 20 degC", "Temperature", "", "", "affine-misuse"},
        {"if b then a else 0 endif", "Length", "Boolean", "Length", "dimension-mismatch"},
        {"Sequence{a, a}->sum() + b", "Length", "Time", "", "dimension-mismatch"},
        {"a + 1 m + 1 s", "Quantity", "", "", "dimension-mismatch"},
    });
}

TEST_CASE("levels and gains are checked") {
    checkFormulas({
        {"a.convertTo('dBm') + 3 dB - 0.2 dB/km * b", "Power", "Length", "Power", ""},
        {"a + 3 dB", "Power", "", "", ""}, // It may arrive in dBm.
        {"a - b > 3 dB", "Power", "Power", "Boolean", ""},
        {"a + 3 dB", "Length", "", "", "dimension-mismatch"},
        {"a.convertTo('dBm') + b.convertTo('dBm')", "Power", "Power", "", "level-misuse"},
        {"2 * a.convertTo('dBm')", "Power", "", "", "level-misuse"},
        {"a.convertTo('dBm') - 0 dBm", "Power", "", "Power", "dimension-mismatch"},
    });
    checkFormulas({{"a * 2 m*ft", "Real", "", "", "system-mismatch"}}, UnitRules::Strict);
}

TEST_CASE("what only a run can tell is no error") {
    checkFormulas({
        {"a ^ b", "Length", "Integer", "Volume", ""},
        {"a + 20 degC", "Temperature", "", "", ""}, // It may be a difference.
        {"a.convertTo(b)", "Length", "String", "Length", ""},
        {"a * b", "Quantity", "Time", "Length", ""},
        {"a + b", "", "Time", "Time", ""},
        {"a - 20 degC", "Temperature", "", "Temperature", ""},
        {"a * 2 + b", "Temperature", "Temperature", "Temperature", ""},
        {"a / (b - b)", "Length", "Time", "LinearVelocity", ""},
        {"Sequence{a, a}->sum()", "Length", "", "Length", ""},
        {"Sequence{a, a, a}->product()", "Length", "", "Volume", ""},
        {"Sequence{a, b}->first()", "Length", "Time", "Length", ""},
        {"t = a * a; t = t + t; t = b; return t + b;", "Length", "Time", "Time", ""},
        {"if a.compatibleUnits('s') then a + 1 s else 1 s endif", "Length", "", "Time",
         "dimension-mismatch?"},
    });
}

TEST_CASE("strict units are checked where the units are known") {
    checkFormulas({{"10 m + 25 cm", "", "", "", "scale-mismatch"},
                   {"1 m * 1 ft", "", "", "", "system-mismatch"},
                   {"a.convertTo('m') + b.convertTo('cm')", "Length", "Length", "", "scale-mismatch"},
                   {"a + 25 cm", "Length", "", "Length", ""},
                   {"a * 1 ft + 1 ft^2", "Length", "", "Area", ""},
                   {"a.convertTo('cm') > 0 m", "Length", "", "", ""},
                   {"a + b", "Length", "Time", "", "dimension-mismatch"}},
                  UnitRules::Strict);
}

TEST_CASE("a generic activity is checked for each call") {
    DrawingBoard board;
    const Element& sum = addGenericSum(board);
    Diagram main = board.activity("Main");
    const Source torque =
        main.fork(main.input("torque", &board.add(Metaclass::DataType, "Twist", board.type("Quantity"))));
    const Source work =
        main.fork(main.input("work", &board.add(Metaclass::DataType, "Effort", board.type("Quantity"))));
    main.call(sum, {torque, torque});
    main.call(sum, {work, work});
    CHECK(board.codes() == "");

    main.call(sum, {torque, work}, "Mix");
    const Diagnostics found = board.check();
    REQUIRE(found.size() == 1);
    CHECK(found[0].code == "kind-mismatch");
    CHECK(found[0].location.element == "Test::Sum::QuantityPlus");
    CHECK(found[0].related.at(0).location.element == "Test::Main::Mix");
    CHECK(found[0].related.at(1).location.element == "Test::Main::torque");
}

TEST_CASE("a wrong argument is blamed on each call, and a callee's own mistake on none") {
    DrawingBoard board;
    Diagram callee = board.activity("Callee");
    callee.output("y", board.script(callee, "a + 1 kg", {callee.input("x", board.type("Length"))}));
    Diagram main = board.activity("Main");
    main.call(callee.element(), {board.script(main, "1 s")}, "First");
    main.call(callee.element(), {board.script(main, "1 s")}, "Second");
    main.call(callee.element(), {board.script(main, "1 ft")}, "Right");
    std::string places;
    for (const Diagnostic& diagnostic : board.check())
        places += diagnostic.location.element + " ";
    CHECK(places == "Test::Callee::Script Test::Main::First Test::Main::Second ");
}

TEST_CASE("recursion with ever new dimensions ends") {
    DrawingBoard board;
    Diagram power = board.activity("Power");
    power.output("y", board.script(power, "if b = 1 then a else 1 m * Power(a * 1 s, b - 1) endif",
                                   {power.input("x"), power.input("n", board.type("Integer"))}));
    Diagram main = board.activity("Main");
    main.output("y", main.call(power.element(), {board.script(main, "1 m"), main.input("n")}).result(),
                board.type("Volume"));
    CHECK(board.codes() == "");
}

TEST_CASE("a long chain of calls needs no deep stack") {
    DrawingBoard board;
    std::deque<Diagram> chain;
    for (int i = 0; i < 3000; ++i)
        chain.push_back(board.activity("Link"));
    board.script(chain.back(), "1 m + 1 s");
    for (std::size_t i = chain.size() - 1; i > 0; --i)
        chain[i - 1].call(chain[i].element(), {});
    Compiler compiler(board.model, board.registry);
    CHECK(checkTypes(compiler, compiler.entry(chain.front().element())).size() == 1);
}

TEST_CASE("a loop that changes a dimension is found") {
    DrawingBoard board;
    Diagram main = board.activity("Main");
    const Diagram::Action loop = main.loop(
        {main.input("x", board.type("Length"))},
        [&](Diagram& test, const Sources& x) { return Sources{board.script(test, "a.x < 100", x)}; },
        [&](Diagram& body, const Sources& x) { return Sources{board.script(body, "a * 2 s", x)}; });
    main.output("y", loop.result(), board.type("Length"));
    CHECK(board.codes() == "dimension-mismatch");
}

TEST_CASE("alternatives that may go together are only a doubt") {
    DrawingBoard board;
    Diagram main = board.activity("Main");
    const Source either = main.fork(main.merge({board.script(main, "1 m"), board.script(main, "1 s")}));
    board.apply(main, "+", {either, either});
    CHECK(board.codes() == "dimension-mismatch?");
}

TEST_CASE("types pass through attributes and signals") {
    DrawingBoard board;
    Element& car = board.add(Metaclass::Class, "Car");
    const Element& length = board.attribute(car, "length", board.type("Length"));
    board.attribute(board.add(Metaclass::Class, "Trip"), "length", board.type("Time"));
    Diagram main = board.activity("Main");
    const Source object = main.fork(main.input("car", &car));
    board.script(main, "a.length + 1 m", {object});
    REQUIRE(board.codes() == "");

    SUBCASE("navigation") {
        board.script(main, "a.length + 1 s", {object});
    }
    SUBCASE("a write") {
        main.action(Metaclass::AddStructuralFeatureValueAction, "Write",
                    {{"object", object}, {"value", board.script(main, "1 s")}}, 1,
                    {{"structuralFeature", &length}});
    }
    SUBCASE("a derivation") {
        Element& area = board.attribute(car, "area", board.type("Area"));
        board.model.addText(area, "isDerived", "true");
        main.specify(area, "defaultValue", Metaclass::OpaqueExpression, "2 * length");
    }
    SUBCASE("an accepted signal") {
        Element& signal = board.add(Metaclass::Signal, "Moved");
        board.attribute(signal, "distance", board.type("Length"));
        Element& event = board.add(Metaclass::SignalEvent, "Event");
        board.model.addRef(event, "signal", signal);
        const Diagram::Action accept = main.action(Metaclass::AcceptEventAction, "Accept", {}, 1);
        board.model.addText(accept.node, "isUnmarshall", "true");
        board.model.addRef(board.model.add(accept.node, "trigger", Metaclass::Trigger), "event", event);
        main.output("time", accept.result(), board.type("Time"));
    }
    CHECK(board.codes() == "dimension-mismatch");
}

TEST_CASE("a plug-in's operation is checked by its own code") {
    DrawingBoard board;
    Diagram wait = {board.model, board.add(Metaclass::FunctionBehavior, "Wait")};
    board.model.add(wait.element(), "ownedParameter", Metaclass::Parameter, "time");
    board.registry.bind(wait.element(),
                        {.function = [](Call& call) { quantityIn(call[0]).value_or(0).convertTo("s"); },
                         .rule = StaticRule::BySpecimen});
    Diagram main = board.activity("Main");
    main.call(wait.element(), {main.input("time", board.type("Time"))});
    CHECK(board.codes() == "");
    main.call(wait.element(), {main.input("length", board.type("Length"))});
    CHECK(board.codes() == "dimension-mismatch");
}

TEST_CASE("before a run, only what the entry can reach is checked") {
    DrawingBoard board;
    Diagram other = board.activity("Other");
    board.script(other, "1 m + 1 s");
    Diagram main = board.activity("Main");
    board.script(main, "1 m + 1 kg", {nullptr});
    Compiler compiler(board.model, board.registry);
    CHECK(checkTypes(compiler, compiler.entry(main.element())).empty());
    CHECK(checkTypes(compiler, compiler.entry(other.element())).size() == 1);
}

} // namespace fumlvm::testing
