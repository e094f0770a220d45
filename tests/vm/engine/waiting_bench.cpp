#include "tests/vm/engine/waiting_bench.h"

namespace fumlvm::testing {

WaitingBench::WaitingBench() {
    drawServer();
}

const Element& WaitingBench::drawPause() {
    Diagram in = activity("Pause");
    in.input("seconds");
    Element& event = add(Metaclass::TimeEvent, {});
    model.addText(event, "isRelative", "true");
    in.specify(event, "when", Metaclass::OpaqueExpression, "seconds");
    Element& timer = accept(in, event).node;
    in.control(in.node(Metaclass::InitialNode), timer);
    Element& echo = script(in, "Echo", "y = seconds;");
    in.control(timer, echo);
    in.output("result", &in.pin(echo, "outputValue", Metaclass::OutputPin, {}, "y"));
    return in.element();
}

void WaitingBench::drawServer() {
    model.add(work_, "ownedParameter", Metaclass::Parameter, "x");
    model.addText(model.add(work_, "ownedParameter", Metaclass::Parameter), "direction", "return");
    attribute(note_, "digit");
    Diagram in = activity("Serving", &serverClass_);
    model.addRef(serverClass_, "classifierBehavior", in.element());
    script(in, "Reset", "notes = 0;");
    compute(in, "notes = (notes * 10 + x) mod 1000000007;", accept(in, note_, 1).result());

    const Source again = in.merge({});
    in.control(in.node(Metaclass::InitialNode), *again);
    const Diagram::Action call = accept(in, work_, 1);
    in.control(*again, call.node);
    const Source information = &in.pin(call.node, "returnInformation", Metaclass::OutputPin);
    const Diagram::Action reply =
        in.action(Metaclass::ReplyAction, "Reply",
                  {{"returnInformation", information},
                   {"replyValue", compute(in, "y = 0 < x ? Pause(x) : x;", call.result()).result()}},
                  0);
    in.control(reply.node, *again);
}

Diagram::Action WaitingBench::compute(Diagram& in, std::string_view body, Source x) {
    Element& action = script(in, "Compute", body);
    in.flow(*x, in.pin(action, "inputValue", Metaclass::InputPin, {}, "x"));
    return {action, {&in.pin(action, "outputValue", Metaclass::OutputPin, Diagram::many, "y")}};
}

Source WaitingBench::server(Diagram& in) {
    const auto createAndStart = [&](Diagram& inner, const Sources&) {
        const Source object = inner.fork(
            inner.action(Metaclass::CreateObjectAction, "Create", {}, 1, {{"classifier", &serverClass_}})
                .result());
        inner.action(Metaclass::StartObjectBehaviorAction, "Start", {{"object", object}}, 0);
        return Sources{object};
    };
    return in.fork(in.structured({}, createAndStart).result());
}

Diagram::Action WaitingBench::work(Diagram& in, Source server, Source seconds) const {
    return in.action(Metaclass::CallOperationAction, "Work", {{"target", server}, {"argument", seconds}}, 1,
                     {{"operation", &work_}});
}

Element& WaitingBench::note(Diagram& in, Source server, Source digit) const {
    return in
        .action(Metaclass::SendSignalAction, "Send", {{"target", server}, {"argument", digit}}, 0,
                {{"signal", &note_}})
        .node;
}

Source WaitingBench::notesOf(Diagram& in, Source server) const {
    return in
        .action(Metaclass::ReadStructuralFeatureAction, "Read", {{"object", server}}, 1,
                {{"structuralFeature", &notes_}})
        .result();
}

Source WaitingBench::numbers(Diagram& in, std::string_view list) {
    Element& action = script(in, "Numbers", "y = [" + std::string(list) + "];");
    return &in.pin(action, "outputValue", Metaclass::OutputPin, Diagram::many, "y");
}

Source WaitingBench::afterwards(Diagram& in, Element& action, std::int64_t number) {
    const Diagram::Action value = in.literal(Metaclass::LiteralInteger, std::to_string(number));
    in.control(action, value.node);
    return value.result();
}

void WaitingBench::takes(Element& action, std::string_view seconds) {
    Element& constraint = add(Metaclass::DurationConstraint, {});
    model.addRef(constraint, "constrainedElement", action);
    Diagram(model, constraint).specify(constraint, "specification", Metaclass::LiteralReal, seconds);
}

Diagram::Action WaitingBench::parallel(Diagram& in, Source collection, const Sources& constants,
                                       const Diagram::Inside& inside) {
    const Diagram::Action region = in.expansion(collection, constants, inside);
    model.addText(region.node, "mode", "parallel");
    return region;
}

Diagram::Action WaitingBench::reentrant(const Diagram::Action& action) {
    model.addText(action.node, "isLocallyReentrant", "true");
    return action;
}

Element& WaitingBench::raise(Diagram& in, Source exception) {
    return in.action(Metaclass::RaiseExceptionAction, "Raise", {{"exception", exception}}, 0).node;
}

void WaitingBench::handle(Diagram& in, Element& node, const Diagram::Inside& body) {
    const Diagram::Action catcher =
        in.action(Metaclass::StructuredActivityNode, "Catch", {{"structuredNodeInput"}}, 1);
    Element& caught = *model.edit(*catcher.node.ref("structuredNodeInput"));
    Diagram inside(model, catcher.node);
    inside.flow(*body(inside, {&caught}).front(), *catcher.result());
    Element& handler = model.add(node, "handler", Metaclass::ExceptionHandler);
    model.addRef(handler, "handlerBody", catcher.node);
    model.addRef(handler, "exceptionInput", caught);
}

Element& WaitingBench::streaming(Element& node) {
    model.addText(*model.edit(*node.ref("parameter")), "isStream", "true");
    return node;
}

} // namespace fumlvm::testing
