#include "tests/vm/analysis/drawing_board.h"

namespace fumlvm::testing {
namespace {

struct Sketchpad : DrawingBoard {
    Diagram main = activity("Main");
    Element& start = main.node(Metaclass::InitialNode, "Start");

    Element& after(Element& source, Metaclass metaclass = Metaclass::OpaqueAction) {
        Element& next = metaclass == Metaclass::OpaqueAction ? *model.edit(*script(main, "1")->owner())
                                                             : main.node(metaclass);
        main.control(source, next);
        return next;
    }
    void guard(Element& source, Element& target, std::string_view text) {
        main.specify(main.control(source, target), "guard", Metaclass::OpaqueExpression, text);
    }
};

} // namespace

TEST_CASE_FIXTURE(Sketchpad, "an unconnected pin is an error only if an output depends on it") {
    const Source result = script(main, "a + 1", {nullptr});
    CHECK(codes() == "unconnected-pin?");
    main.output("y", script(main, "a", {result}));
    CHECK(codes() == "unconnected-pin");
}

TEST_CASE_FIXTURE(Sketchpad, "of an unreachable part, only the beginning is reported") {
    after(after(main.node(Metaclass::MergeNode)));
    CHECK(codes() == "unreachable?");
}

TEST_CASE_FIXTURE(Sketchpad, "a join that waits for its own output never fires") {
    Element& join = after(start, Metaclass::JoinNode);
    main.control(after(join), join);
    CHECK(codes() == "never-fires?");
}

TEST_CASE_FIXTURE(Sketchpad, "the branches of a decision need a merge, and those of a fork may be joined") {
    main.input("x", type("Integer"));
    const auto split = [&](Metaclass first, Metaclass last) {
        Element& from = after(main.node(Metaclass::InitialNode), first);
        main.control(after(from), after(after(from), last));
    };
    split(Metaclass::ForkNode, Metaclass::JoinNode);
    split(Metaclass::DecisionNode, Metaclass::MergeNode);
    CHECK(codes() == "open-choice?");
    split(Metaclass::DecisionNode, Metaclass::JoinNode);
    CHECK(codes() == "open-choice? never-fires?");
}

TEST_CASE_FIXTURE(Sketchpad, "a cycle needs a way out") {
    main.input("x", type("Integer"));
    Element& merge = after(start, Metaclass::MergeNode);
    Element& decision = after(after(merge), Metaclass::DecisionNode);
    guard(decision, merge, "else");
    CHECK(codes() == "endless-cycle?");
    guard(decision, main.node(Metaclass::FlowFinalNode), "x > 1");
    CHECK(codes() == "");
}

TEST_CASE_FIXTURE(Sketchpad, "guards that cannot be evaluated, and sketches, are doubts") {
    guard(after(start, Metaclass::DecisionNode), main.node(Metaclass::FlowFinalNode),
          "the order is accepted");
    CHECK(codes() == "unsupported?");
    guard(after(start, Metaclass::DecisionNode), main.node(Metaclass::FlowFinalNode), "3");
    main.node(Metaclass::OpaqueAction, "Ship");
    CHECK(codes() == "idle-guard? unsupported? sketch?");
}

TEST_CASE_FIXTURE(Sketchpad, "pins must fit parameters, and all mistakes are reported in one go") {
    Diagram callee = activity("Callee");
    callee.input("x", type("Integer"));
    main.call(callee.element(), {}, "A");
    main.call(callee.element(), {main.integer(1), main.integer(2)}, "B");
    main.call(callee.element(), {main.fork(main.input("text", type("String")))}, "C");
    main.action(Metaclass::CreateObjectAction, "D", {}, 1);
    main.call(*registry.spelt("+").front()->element, {script(main, "'one'"), main.integer(2)}, "E");
    CHECK(codes() == "parameter-mismatch parameter-mismatch? type-mismatch? missing-reference type-mismatch");
}

TEST_CASE_FIXTURE(Sketchpad, "each broken edge is reported, and a missing type once") {
    for (const std::string_view name : {"a", "b"})
        model.addRef(model.add(main.element(), "edge", Metaclass::ControlFlow, name), "source", start);
    const Element& absent = model.addDetached(start.document(), Metaclass::Unresolved, "Absent");
    main.input("x", &absent);
    main.input("y", &absent);
    CHECK(codes() == "missing-reference missing-reference missing-reference?");
}

} // namespace fumlvm::testing
