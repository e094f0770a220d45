// UML that fUML leaves out, and Cameo's conventions.

#include "tests/tools/cli/drawings.h"
#include "tests/tools/cli/driven_models.h"
#include "vm/support/file.h"

#include <doctest/doctest.h>

namespace fumlvm::testing::drawings {
namespace {

std::string pinOf(const std::string& role, const std::string& id, const std::string& contents = {}) {
    return element(role, role == "result" || role == "outputValue" ? "OutputPin" : "InputPin", id, "",
                   contents);
}

std::string giving(const std::string& name, const std::string& text) {
    return action(name, text, pinOf("outputValue", name + ".y", atLeast(0)));
}

std::string valuePin(const std::string& role, const std::string& id, const std::string& text) {
    return element(role, "ValuePin", id, "", driven::opaque("value", "OpaqueExpression", text));
}

std::string printing(const std::string& name) {
    return action(name, "print(x); print(' ')", pinOf("inputValue", name + ".x", atLeast(1)));
}

std::string printedBy(const std::string& model, const Words& words = {"A"}) {
    const Run result = run(ModelFile(model), words);
    return result.reply.status == 0 ? result.reply.at("/stdout") : result.reply.out;
}

TEST_CASE("a join specification names the incoming edges") {
    const auto fired = [](const std::string& specification) {
        return run(ModelFile(activity("A",
                                      "start -> P; P -a-> J; P -> Q; Q -b-> J; Q -> R; R -c-> J; J -> Go",
                                      element("node", "JoinNode", "J", "", specification))),
                   {})
            .fired;
    };
    const auto saying = [&](const std::string& text) {
        return fired(driven::opaque("joinSpec", "OpaqueExpression", text));
    };
    CHECK(saying("a and b") == "P Q Go R");
    CHECK(saying("a or c") == "P Go Q R Go");
    CHECK(saying("or") == "P Go Q Go R Go");
    CHECK(saying("and") == "P Q R Go");
    CHECK(fired("<joinSpec xmi:type='uml:LiteralBoolean'/>") == "P Q R Go");
    CHECK(fired("<joinSpec xmi:type='uml:LiteralBoolean' value='false'/>") == "P Q R");
    for (const auto& [test, printed] : {std::pair{"n > 2", "\"3 \""}, {"n > 3", "\"\""}})
        CHECK(printedBy(activity("A", "V.y -n-> J; J -> Show.x",
                                 giving("V", "3") + printing("Show") +
                                     element("node", "JoinNode", "J", "",
                                             driven::opaque("joinSpec", "OpaqueExpression", test)))) ==
              printed);
}

TEST_CASE("an edge's weight holds tokens back until there are enough") {
    for (const char* weight : {"3", "1 + 2"}) {
        const std::string edge = "<edge xmi:type='uml:ObjectFlow' source='Next.y' target='Sum.x'>" +
                                 driven::opaque("weight", "OpaqueExpression", weight) + "</edge>";
        const std::string model =
            activity("A", "start -> +M; +M -> ?D; ?D -[n < 40]-> Next; Next -> +M",
                     parameter("n", "Integer", "inout") + parameter("sums", "Integer", "inout") +
                         giving("Next", "n = n + 1; y = n") + edge +
                         action("Sum", "if (x->size() == 3) sums = sums + x->sum()",
                                pinOf("inputValue", "Sum.x", atLeast(1))));
        // 1 + ... + 39, and 40 is left over.
        CHECK(run(ModelFile(model), {"--in", "n=0", "--in", "sums=0"}).reply.at("/outputs/sums") == "[780]");
    }
}

TEST_CASE("an action input pin performs its action at each firing") {
    const std::string from =
        element("fromAction", "OpaqueAction", "From", "",
                "<body>n = n + by; y = n</body>" + valuePin("inputValue", "From.by", "2") +
                    pinOf("outputValue", "From.y"));
    CHECK(printedBy(activity("A", "start -> +M; +M -> ?D; ?D -[n < 6]-> Show; Show -> +M",
                             parameter("n", "Integer", "inout") +
                                 action("Show", "print(x)",
                                        element("inputValue", "ActionInputPin", "Show.x", "", from))),
                    {"--in", "n=0"}) == "\"246\"");
}

TEST_CASE("links have qualifiers, and are objects if their association is a class") {
    const std::string job =
        element("packagedElement", "AssociationClass", "Job", "memberEnd='firm staff'",
                element("ownedEnd", "Property", "firm") +
                    element("ownedEnd", "Property", "staff", "", element("qualifier", "Property", "badge")));
    const auto link = [](const std::string& kind, const std::string& id, const std::string& staff,
                         const std::string& badge) {
        return element(
            "node", kind, id, "",
            valuePin("inputValue", id + ".f", "'Acme'") + valuePin("inputValue", id + ".b", badge) +
                (staff.empty() ? "" : valuePin("inputValue", id + ".s", staff)) +
                "<endData end='firm' value='" + id + ".f'/><endData end='staff'" +
                (staff.empty() ? "" : " value='" + id + ".s'") + "><qualifier qualifier='badge' value='" +
                id + ".b'/></endData>" + pinOf("result", id + ".y", atLeast(0)));
    };
    const std::string hiring = link("CreateLinkObjectAction", "Ada", "'Ada'", "7") +
                               link("CreateLinkAction", "Bob", "'Bob'", "8") + printing("Show");
    const auto reading = [&](const std::string& kind, const std::string& what) {
        return printedBy(job +
                         activity("A", "Ada -> Bob; Ada.y -> Read.o; Read.y -> Show.x",
                                  hiring + element("node", kind, "Read", what,
                                                   pinOf("object", "Read.o") + pinOf("result", "Read.y"))));
    };
    CHECK(reading("ReadLinkObjectEndAction", "end='staff'") == "\"Ada \"");
    CHECK(reading("ReadLinkObjectEndQualifierAction", "qualifier='badge'") == "\"7 \"");
    CHECK(printedBy(job + activity("A", "Ada -> Bob; Bob -> Find; Find.y -> Show.x",
                                   hiring + link("ReadLinkAction", "Find", "", "8"))) == "\"Bob \"");
    const std::string count = giving("Count", "Job.allInstances()->size()");
    CHECK(printedBy(job +
                    activity("A", "Ada -> Bob; Bob -> Again; Again -> Fire; Fire -> Count; Count.y -> Show.x",
                             hiring + count + link("CreateLinkAction", "Again", "'Bob'", "8") +
                                 link("DestroyLinkAction", "Fire", "'Ada'", "7"))) == "\"1 \"");
}

TEST_CASE("an expansion region warns if its collection is yet to come") {
    const std::string each = element("node", "ExpansionRegion", "Each", "inputElement='Each.in'") +
                             element("node", "ExpansionNode", "Each.in");
    const std::string region = each + giving("List", "[1, 2]");
    CHECK(run(ModelFile(activity("A", "start -> Each; Each -> List; List.y -> Each.in", region)), {}).codes ==
          "early-region stuck");
    CHECK(run(ModelFile(activity("A", "List -> Each; List.y -> Each.in", region)), {}).codes.empty());
    CHECK(run(ModelFile(activity("A", "List.y -> Each.in", giving("List", "[1, 2]") + each)), {})
              .codes.empty());
}

TEST_CASE("Cameo's behaviors work on the caller's object") {
    const auto tank = [](const std::string& edges, const std::string& more) {
        return driven::signal("Full") + element("packagedElement", "Class", "Tank", "",
                                                driven::attribute("level", "Integer", "5") +
                                                    activity("A", edges, more, "ownedBehavior"));
    };
    const std::string read =
        element("node", "ReadStructuralFeatureAction", "Read", "structuralFeature='level'",
                pinOf("object", "Read.o") + pinOf("result", "Read.y")) +
        printing("Show");
    const std::string filling = activity("Fill", "", action("Pour", "level = level + 2")) +
                                tank("Call -> Read; Read.y -> ?D; ?D -[$token$ > 6]-> Show.x",
                                     read + element("node", "CallBehaviorAction", "Call", "behavior='Fill'"));
    CHECK(printedBy(filling) == "\"7 \"");
    CHECK(callForJson({"check", ModelFile(filling).path()}).at("/diagnostics") == "[]");
    const std::string wait = element("node", "AcceptEventAction", "Wait", "", "<trigger event='later'/>") +
                             element("node", "AcceptEventAction", "Hear", "", "<trigger event='Full!'/>");
    CHECK(printedBy(
              driven::after("later", "2 s") +
              tank("start -> Wait; Wait -> Do; Hear -> Tell; Tell -> end",
                   wait +
                       action("Do",
                              "var t = ALH.createObject('Tank'); ALH.setValue(t, 'level', "
                              "ALH.getValue('level') * 3); print(t.level); ALH.sendSignal('Full', self)") +
                       action("Tell", "print(ALH.getCurrentTime() + ALH.getCurrentTime('second'))"))) ==
          "\"152002.0\"");
}

TEST_CASE("an opaque method takes its operation's parameters") {
    const ModelFile file(
        element("packagedElement", "Class", "C", "",
                element("ownedOperation", "Operation", "twice", "method='how'",
                        parameter("x", "Integer") + parameter("y", "Integer", "return")) +
                    element("ownedBehavior", "OpaqueBehavior", "how", "", "<body>return 2 * x;</body>")));
    CHECK(file.run({"twice", "--in", "x=21"}).at("/outputs/y") == "[42]");
}

TEST_CASE("a state that inherits itself is a mistake, and no endless machine") {
    const ModelFile file(
        element("packagedElement", "StateMachine", "Life", "",
                "<region xmi:id='outer'><subvertex xmi:type='uml:Pseudostate' xmi:id='start'/><transition "
                "source='start' target='A'/>"
                "<subvertex xmi:id='A' name='A'><region extendedRegion='outer'/></subvertex></region>"));
    CHECK(contains(callForJson({"check", file.path()}).out, "'A' inherits itself as a substate"));
    CHECK(file.run({}).failure() == "1 ill-formed");
    CHECK(call({"report", file.path(), "--no-run", "-o", file.path("page.html")}).status == 0);
}

TEST_CASE("check takes a folder, and names a nameless action by what it calls") {
    const ModelFile file(activity("Pay", "") +
                         activity("A", "",
                                  "<node xmi:type='uml:CallBehaviorAction' behavior='Pay'>" +
                                      pinOf("argument", "p") + "</node>"));
    std::filesystem::create_directory(file.path("more"));
    writeFile(file.path("more/copy.xml"), readFile(file.path()));
    writeFile(file.path("more/pom.xml"), "<project/>");
    const Reply reply = callForJson({"check", file.path("")});
    CHECK(reply.status == 0);
    CHECK(reply.number("/warnings") == 2 * callForJson({"check", file.path()}).number("/warnings"));
    CHECK(contains(reply.out, "'call Pay' can never fire"));
}

} // namespace
} // namespace fumlvm::testing::drawings
