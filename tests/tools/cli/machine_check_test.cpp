// Mistakes of type in a state machine, each made by changing one text of the thermostat.

#include "tests/tools/cli/harness.h"
#include "vm/support/file.h"

#include <doctest/doctest.h>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

class ChangedThermostat {
public:
    ChangedThermostat(const std::string& body, const std::string& replacement) {
        std::string text = readFile(FUMLVM_SOURCE_DIR "/activities/thermostat/thermostat.uml");
        const std::size_t at = text.find("<body>" + body);
        REQUIRE(at != std::string::npos);
        writeFile(file_.path(), text.replace(at, text.find("</body>", at) - at, "<body>" + replacement));
    }

    Reply check() const { return callForJson({"check", file_.path()}); }
    Reply run() const { return file_.run({"Thermostat"}); }

private:
    ModelFile file_{""};
};

/// The class Scale, whose machine leaves Idle by a transition with these parts, on a signal with a `load`.
std::string scaleWith(const std::string& parts) {
    const std::string mass =
        "<type xmi:type='uml:DataType' "
        "href='pathmap://UML_UNCERTAINTY_LIBRARY/quantity_types.uml#_7byyIHRJEeaSi94PKFDvnw'/>";
    const std::string region = element("subvertex", "Pseudostate", "start") +
                               element("subvertex", "State", "Idle") +
                               element("transition", "Transition", "begin", "source='start' target='Idle'") +
                               element("transition", "Transition", "weigh", "source='Idle' target='Idle'",
                                       element("trigger", "Trigger", "put", "event='onPut'") + parts);
    return element("packagedElement", "Signal", "Put", "",
                   element("ownedAttribute", "Property", "Put.load", "", mass)) +
           element("packagedElement", "SignalEvent", "onPut", "signal='Put'") +
           element("packagedElement", "Class", "Scale", "isActive='true' classifierBehavior='Life'",
                   element("ownedBehavior", "StateMachine", "Life", "",
                           element("region", "Region", "main", "", region)));
}

} // namespace

TEST_CASE("every text of a state machine is checked for units, before a run too") {
    const auto mistakeIn = [](const std::string& body, const std::string& replacement) {
        const ChangedThermostat thermostat(body, replacement);
        const Reply checked = thermostat.check();
        CHECK(checked.count("/diagnostics") == 1);
        CHECK(thermostat.run().failure() == checked.failure());
        return checked.failure();
    };
    CHECK(mistakeIn("target &gt;=", "target > 5 kg") == "1 dimension-mismatch");
    CHECK(mistakeIn("setpoint = target", "period = setTarget.target") == "1 dimension-mismatch");
    CHECK(mistakeIn("advance(); heat = power", "heat = energy") == "1 dimension-mismatch");
    CHECK(mistakeIn("advance(); heat = 0 W", "energy = Torque(1 N*m)") == "1 kind-mismatch");
    CHECK(mistakeIn("reading &lt;", "reading > power") == "1 dimension-mismatch");
    CHECK(mistakeIn("patience<", "energy") == "1 dimension-mismatch");
    CHECK(mistakeIn("actual + error", "actual + period") == "1 dimension-mismatch");
}

TEST_CASE("a guard or change condition must be a Boolean") {
    CHECK(ChangedThermostat("target &gt;=", "target").check().failure() == "1 type-mismatch");
    CHECK(ChangedThermostat("reading &lt;", "1 + 1").check().failure() == "1 type-mismatch");
    CHECK(ChangedThermostat("reading &lt;", "true").check().count("/diagnostics") == 0);
}

TEST_CASE("a time must be a time or a number") {
    CHECK(ChangedThermostat("patience<", "heat > 0 W").check().failure() == "1 type-mismatch");
    CHECK(ChangedThermostat("patience<", "energy / power").check().count("/diagnostics") == 0);
    CHECK(ChangedThermostat("patience<", "90").check().count("/diagnostics") == 0);
}

TEST_CASE("an untyped parameter of an effect has the type that the event gives it") {
    const auto checked = [](const std::string& body) {
        const ModelFile model(scaleWith(
            element("effect", "OpaqueBehavior", "show", "",
                    element("ownedParameter", "Parameter", "show.load") + "<body>" + body + "</body>")));
        return callForJson({"check", model.path()});
    };
    CHECK(checked("load + 1 kg").count("/diagnostics") == 0);
    CHECK(checked("load + 1 m").failure() == "1 dimension-mismatch");
}

TEST_CASE("a machine that the entry only starts or calls is checked before the run") {
    const std::string starts =
        element("node", "CreateObjectAction", "make", "classifier='Scale'",
                element("result", "OutputPin", "made")) +
        element("node", "StartClassifierBehaviorAction", "go", "", element("object", "InputPin", "started")) +
        element("edge", "ObjectFlow", "flow", "source='made' target='started'");
    const ModelFile model(
        scaleWith(element("effect", "OpaqueBehavior", "show", "", "<body>load + 1 m</body>")) +
        element("packagedElement", "Activity", "Starts", "", starts) +
        element("packagedElement", "Activity", "Calls", "",
                element("node", "CallBehaviorAction", "call", "behavior='Life'")) +
        script("Apart", "1"));
    CHECK(model.run({"Starts"}).failure() == "1 dimension-mismatch");
    CHECK(model.run({"Calls"}).failure() == "1 dimension-mismatch");
    CHECK(model.run({"Apart"}).status == 0);
}
