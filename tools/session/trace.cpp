#include "tools/session/trace.h"

#include "tools/session/status.h"
#include "vm/model/uml.h"

#include <ostream>

namespace fumlvm {

TraceWriter::TraceWriter(std::ostream& stream, const Element& entry) : stream_(stream) {
    json_.beginObject().key("event").string("begin").key("format").string("fumlvm-trace");
    json_.key("version").integer(version).key("file").string(entry.document().path);
    json_.key("entry").string(entry.qualifiedName());
    endLine();
}

void TraceWriter::end(Outcome outcome) {
    json_.beginObject().key("event").string("end").key("outcome").string(nameOf(outcome));
    endLine();
}

void TraceWriter::fires(const Element& action) {
    begin("fire", action);
    endLine();
}

void TraceWriter::waits(const Element& action) {
    begin("wait", action);
    endLine();
}

void TraceWriter::accepts(const Element& action, const Value& event) {
    begin("accept", action);
    if (const Type* signal = typeOf(event))
        json_.key("signal").string(signal->name());
    endLine();
}

void TraceWriter::takes(const Element& transition, const Value& object) {
    beginInMachine("transition", transition, object);
    json_.key("transition").string(transition.name());
    for (const PropertyName end : PropertyNames{"source", "target"})
        json_.key(end.view()).string(transition.ref(end) ? transition.ref(end)->label() : "");
    endLine();
}

void TraceWriter::writeState(std::string_view event, const Element& state, const Value& object) {
    beginInMachine(event, state, object);
    json_.key("state").string(state.label());
    endLine();
}

void TraceWriter::writeMessage(std::string_view event, const Occurrence& occurrence, const Value& target) {
    json_.beginObject().key("event").string(event);
    json_.key(occurrence.request() ? "operation" : "signal").string(occurrence.name());
    writeObject(target);
    if (occurrence.isFromOutside())
        json_.key("sender").string("outside");
    else if (occurrence.sender.is(ValueKind::Object))
        json_.key("sender").count(occurrence.sender.as<Object>().serial());
    endLine();
}

void TraceWriter::writeObject(const Value& object) {
    if (object.is(ValueKind::Object))
        json_.key("object").count(object.as<Object>().serial()).key("type").string(typeOf(object)->name());
}

void TraceWriter::beginInMachine(std::string_view event, const Element& element, const Value& object) {
    const Element* machine = enclosing(element, Metaclass::StateMachine);
    json_.beginObject().key("event").string(event).key("machine").string(machine ? machine->name() : "");
    json_.key("id").string(element.id());
    writeObject(object);
}

void TraceWriter::begin(std::string_view event, const Element& action) {
    const Element* activity = enclosing(action, Metaclass::Behavior);
    json_.beginObject().key("event").string(event).key("activity").string(activity ? activity->name() : "");
    json_.key("node").string(action.name()).key("id").string(action.id());
    if (action.is(Metaclass::Statement))
        json_.key("file").string(action.document().path).key("line").integer(action.line());
}

void TraceWriter::endLine() {
    stream_ << json_.key("time").real(world_ ? world_->now : 0).end().take() << '\n';
}

} // namespace fumlvm
