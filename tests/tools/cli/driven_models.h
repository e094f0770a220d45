#pragma once

// Models that wait for events from outside.

#include "tests/tools/cli/harness.h"

namespace fumlvm::testing::driven {

inline std::string opaque(const std::string& tag, const std::string& metaclass, const std::string& body) {
    return "<" + tag + " xmi:type='uml:" + metaclass + "'><body>" + body + "</body></" + tag + ">";
}

inline std::string attribute(const std::string& id, const std::string& type, const std::string& initial = {},
                             const std::string& flags = {}) {
    return element("ownedAttribute", "Property", id, flags,
                   typed(type) +
                       (initial.empty() ? "" : opaque("defaultValue", "OpaqueExpression", initial)));
}

/// With its event, whose id is the signal's and "!".
inline std::string signal(const std::string& id, const std::string& attributes = {}) {
    return element("packagedElement", "Signal", id, "", attributes) +
           element("packagedElement", "SignalEvent", id + "!", "signal='" + id + "'");
}

inline std::string after(const std::string& id, const std::string& time) {
    return element("packagedElement", "TimeEvent", id, "isRelative='true'",
                   "<when xmi:type='uml:TimeExpression'>" + opaque("expr", "OpaqueExpression", time) +
                       "</when>");
}

inline std::string state(const std::string& id, const std::string& contents = {}) {
    return element("subvertex", "State", id, "", contents);
}

/// Without a target, it is internal.
inline std::string transition(const std::string& source, const std::string& target, const std::string& event,
                              const std::string& effect = {}, const std::string& guard = {}) {
    const std::string id = source + "-" + event;
    return "<transition xmi:type='uml:Transition' xmi:id='" + id + "' source='" + source + "' target='" +
           (target.empty() ? source + "' kind='internal" : target) +
           (guard.empty() ? "" : "' guard='" + id + "?") + "'>" +
           (event.empty() ? "" : "<trigger xmi:type='uml:Trigger' event='" + event + "'/>") +
           (effect.empty() ? "" : opaque("effect", "OpaqueBehavior", effect)) +
           (guard.empty() ? ""
                          : element("ownedRule", "Constraint", id + "?", "",
                                    opaque("specification", "OpaqueExpression", guard))) +
           "</transition>";
}

inline std::string stateMachine(const std::string& tag, const std::string& id, const std::string& first,
                                const std::string& contents) {
    return element(tag, "StateMachine", id, "",
                   element("region", "Region", id + ".main", "",
                           element("subvertex", "Pseudostate", id + ".start") +
                               transition(id + ".start", first, "") + contents));
}

inline std::string activeClass(const std::string& id, const std::string& behavior,
                               const std::string& contents) {
    return element("packagedElement", "Class", id, "isActive='true' classifierBehavior='" + behavior + "'",
                   contents);
}

/// Once started, it adds `flow` to `level` every 10 s, up to 10 L. While it does, it defers Pour.
inline std::string basin() {
    const std::string life =
        state("Idle") + state("Filling", "<deferrableTrigger xmi:type='uml:Trigger' event='Pour!'/>") +
        state("Full") + transition("Idle", "Filling", "Start!", "", "flow > 0 L") +
        transition("Idle", "", "Pour!", "level += amount;") + transition("Idle", "", "Say!", "log += word;") +
        transition("Idle", "", "go to sleep!", "log += 'z';") +
        transition("Idle", "", "drain!", "level -= litres * 1 L;") + transition("Filling", "Idle", "Stop!") +
        transition("Filling", "Filling", "tick", "level += flow;") +
        transition("Filling", "Full", "", "", "level >= 10 L");
    return signal("Start") + signal("Stop") + signal("go to sleep") +
           signal("Pour", attribute("amount", "")) + signal("Say", attribute("word", "String")) +
           after("tick", "10 s") + element("packagedElement", "CallEvent", "drain!", "operation='drain'") +
           activeClass("Basin", "Life",
                       attribute("level", "", "0 L") + attribute("flow", "", "2 L") +
                           attribute("log", "String", "''") + attribute("spare", "Integer") +
                           attribute("twice", "", "2 * level", "isDerived='true'") +
                           element("ownedOperation", "Operation", "drain", "",
                                   element("ownedParameter", "Parameter", "litres", "", typed("Integer"))) +
                           stateMachine("ownedBehavior", "Life", "Idle", life));
}

/// An activity that waits for one Pour, and gives it as `y`.
inline std::string listener(const std::string& tag) {
    return element(
        tag, "Activity", "Listen", "",
        element("ownedParameter", "Parameter", "Listen.y", "direction='out'") +
            element("node", "ActivityParameterNode", "Listen.out", "parameter='Listen.y'") +
            element("node", "AcceptEventAction", "Listen.wait", "",
                    "<trigger xmi:type='uml:Trigger' event='Pour!'/>" +
                        element("result", "OutputPin", "Listen.got")) +
            element("edge", "ObjectFlow", "Listen.flow", "source='Listen.got' target='Listen.out'"));
}

/// A yard that starts the basin in `main basin`, if it has one.
inline std::string yard() {
    const std::string setUp = element(
        "ownedBehavior", "Activity", "SetUp", "",
        element("node", "OpaqueAction", "SetUp.read", "",
                "<body>self._'main basin'</body>" +
                    element("outputValue", "OutputPin", "SetUp.basin", "", atLeast(0))) +
            element("node", "StartObjectBehaviorAction", "SetUp.start", "",
                    element("object", "InputPin", "SetUp.object")) +
            element("edge", "ObjectFlow", "SetUp.flow", "source='SetUp.basin' target='SetUp.object'"));
    return basin() +
           element("packagedElement", "DataType", "Point", "",
                   attribute("x", "Integer") + attribute("y", "Integer")) +
           activeClass("Yard", "SetUp",
                       attribute("main basin", "Basin") + attribute("corner", "Point") + setUp);
}

} // namespace fumlvm::testing::driven
