#pragma once

// Small state machines for the tests of reports, as XMI.

#include "tests/tools/report/models.h"

namespace fumlvm::testing::uml {

inline std::string region(const std::string& name, const std::string& contents,
                          const std::string& attributes = {}) {
    return element("region", "Region", name, attributes, contents);
}

inline std::string state(const std::string& name, const std::string& contents = {},
                         const std::string& attributes = {}) {
    return element("subvertex", "State", name, attributes, contents);
}

inline std::string pseudostate(const std::string& kind, const std::string& name,
                               const std::string& tag = "subvertex") {
    return element(tag, "Pseudostate", name, "kind='" + kind + "'");
}

/// It has no name, and the id SOURCE-TARGET.
inline std::string transition(const std::string& source, const std::string& target,
                              const std::string& contents = {}, const std::string& kind = "external") {
    return "<transition xmi:id='" + source + "-" + target + "' source='" + source + "' target='" + target +
           "' kind='" + kind + "'>" + contents + "</transition>";
}

/// A state, with the initial transition to it.
inline std::string firstState(const std::string& name, const std::string& contents = {},
                              const std::string& attributes = {}) {
    return pseudostate("initial", "to" + name) + state(name, contents, attributes) +
           transition("to" + name, name);
}

inline std::string text(const std::string& tag, const std::string& metaclass, const std::string& body) {
    return "<" + tag + " xmi:type='uml:" + metaclass + "'><body>" + body + "</body></" + tag + ">";
}

inline std::string guard(const std::string& body) {
    return "<guard xmi:type='uml:Constraint'>" + text("specification", "OpaqueExpression", body) + "</guard>";
}

/// The trigger for a signal or event of events().
inline std::string on(const std::string& event, const std::string& tag = "trigger") {
    return "<" + tag + " xmi:type='uml:Trigger' event='on" + event + "'/>";
}

inline std::string events() {
    std::string all;
    for (const std::string name : {"Power", "Skip", "Louder"})
        all += element("packagedElement", "Signal", name) +
               element("packagedElement", "SignalEvent", "on" + name, "signal='" + name + "'");
    return all +
           element("packagedElement", "TimeEvent", "onTimeout", "isRelative='true'",
                   "<when xmi:type='uml:TimeExpression'>" + text("expr", "OpaqueExpression", "5 s") +
                       "</when>") +
           element("packagedElement", "ChangeEvent", "onOverload", "",
                   text("changeExpression", "OpaqueExpression", "volume &gt; 2"));
}

inline std::string machine(const std::string& name, const std::string& contents,
                           const std::string& attributes = {}) {
    return element("packagedElement", "StateMachine", name, attributes, contents);
}

/// An active class with the attribute `volume`, whose machine is Life.
inline std::string device(const std::string& name, const std::string& regions) {
    return events() +
           element("packagedElement", "Class", name, "isActive='true' classifierBehavior='Life'",
                   element("ownedAttribute", "Property", "volume", "",
                           typed("Integer") + "<defaultValue xmi:type='uml:LiteralInteger' value='0'/>") +
                       element("ownedBehavior", "StateMachine", "Life", "", regions));
}

/// Off defers Skip. On has a region for the tracks and one for the display, and Louder adds `step` in it.
inline std::string player(const std::string& step = "1") {
    const std::string warmUp =
        element("effect", "Activity", "WarmUp", "", node("OpaqueAction", "glow", "<body>volume = 0;</body>"));
    const std::string tracks =
        firstState("First") + state("Second") + transition("First", "Second", on("Skip"));
    const std::string display = firstState("Lit") + state("Dim") + transition("Lit", "Dim", on("Timeout"));
    return device("Player",
                  region("top", firstState("Off", on("Skip", "deferrableTrigger")) +
                                    state("On", text("entry", "OpaqueBehavior", "volume = 1;") +
                                                    region("tracks", tracks) + region("display", display)) +
                                    element("subvertex", "FinalState", "Blown") +
                                    transition("Off", "On", on("Power") + guard("1 &lt; 2") + warmUp) +
                                    transition("On", "On",
                                               on("Louder") + text("effect", "OpaqueBehavior",
                                                                   "volume += " + step + ";"),
                                               "internal") +
                                    transition("On", "Blown", on("Overload"))));
}

/// Fancy extends Plain by the state Busy, whose submachine is Job.
inline std::string family() {
    return events() +
           machine("Job", region("job", firstState("Fetch") + state("Store") +
                                            transition("Fetch", "Store", on("Skip")))) +
           machine("Plain", region("plain", firstState("Idle"))) +
           machine("Fancy",
                   region("fancy",
                          state("Busy", "", "submachine='Job'") + transition("Idle", "Busy", on("Power")),
                          "extendedRegion='plain'"),
                   "extendedStateMachine='Plain'");
}

} // namespace fumlvm::testing::uml
