#include "tests/vm/states/statechart.h"
#include "vm/analysis/check.h"

#include <algorithm>

namespace fumlvm::testing {
namespace {

struct CheckedCharts : Statecharts {
    Diagnostics check() {
        Compiler compiler(model, registry());
        return checkModel(compiler);
    }
    /// Each diagnostic's code, with a question mark for a warning, and the name of its element if it has one.
    std::string findings() {
        Strings found;
        for (const Diagnostic& diagnostic : check()) {
            const std::string& place = diagnostic.location.element;
            const std::string name = place.substr(place.rfind(':') + 1);
            found.push_back(diagnostic.code + (diagnostic.severity == Severity::Error ? "" : "?") +
                            (elements.contains(name) ? " " + name : ""));
        }
        std::ranges::sort(found);
        return join(found, ", ");
    }
};

std::string findingsIn(const std::string& text) {
    CheckedCharts charts;
    charts.draw(text);
    return charts.findings();
}

} // namespace

TEST_CASE("of unreachable states, only the first is reported") {
    const std::string start = "state A B C ;; -> A ;; ";
    CHECK(findingsIn(start + "A -> B : Go ;; B -> C : Go").empty());
    CHECK(findingsIn(start + "C -> B : Go ;; B -> A : Go") == "unreachable? C");
    CHECK(findingsIn(start + "B -> C : Go ;; C -> B : Go") == "unreachable? B");
    CHECK(findingsIn(start + "A -> B : Go ;; state D E in C ;; -> D") == "unreachable? C");
    CHECK(findingsIn(start + "A -> B : Go ;; choice Which ;; Which -> C") == "unreachable? C");
}

TEST_CASE("an initial transition reaches a state only if its region is entered by default") {
    const std::string on = "state Off On ;; -> Off ;; state A B in On ;; -> A ;; ";
    CHECK(findingsIn(on + "Off -> B : Go") == "unreachable? A");
    CHECK(findingsIn(on + "Off -> B : Go ;; On -> On : Reset").empty());
    CHECK(findingsIn(on + "shallowHistory H in On ;; Off -> H : Go ;; A -> B : Go").empty());
}

TEST_CASE("an initial pseudostate is missed only where a run needs it") {
    const std::string on = "state Off On ;; -> Off ;; state A in On ;; state B in On#2 ;; ";
    CHECK(findingsIn("state A B ;; A -> B : Go") == "no-initial-state Life");
    CHECK(findingsIn(on + "-> A ;; Off -> On : Go") == "no-initial-state?");
    CHECK(findingsIn(on + "Off -> A : Go") == "no-initial-state?");
    CHECK(findingsIn(on + "-> A ;; Off -> B : Go").empty());
    CHECK(findingsIn(on + "fork F ;; Off -> F : Go ;; F -> A ;; F -> B").empty());
    CHECK(findingsIn(on + "entryPoint P in On ;; Off -> P : Go ;; P -> A ;; P -> B").empty());
}

TEST_CASE("a transition that always loses to an earlier one is a conflict") {
    const auto rivals = [](const std::string& first, const std::string& second) {
        return findingsIn("state A B C ;; -> A ;; T: A -> B" + first + " ;; U: A -> C" + second);
    };
    CHECK(rivals(" : Go", " : Go") == "conflict? U");
    CHECK(rivals(" : Go", " : Stop, Go [x < 1]") == "conflict? U");
    CHECK(rivals(" : Go [x<1]", " : Go [x < 1]") == "conflict? U");
    CHECK(rivals("", "") == "conflict? U");
    CHECK(rivals(" : Go [else]", " : Go") == "conflict? T");
    CHECK(rivals(" : Go [x < 1]", " : Go [x < 2]").empty());
    CHECK(rivals(" : Go [x < 1]", " : Go").empty());
    CHECK(rivals(" : Go", " : Stop").empty());
    CHECK(rivals(" : any", " : Go").empty());
}

TEST_CASE("guards beyond a junction can disable the first of two transitions") {
    const std::string start = "state A B C ;; junction J ;; -> A ;; A -> J : Go ;; U: A -> C : Go ;; ";
    CHECK(findingsIn(start + "J -> B [x < 1]").empty());
    CHECK(findingsIn(start + "J -> B [x < 1] ;; J -> C [else]") == "conflict? U");
    CHECK(findingsIn(start + "J -> B ;; V: J -> C") == "conflict? U, conflict? V");
}

TEST_CASE("orthogonal regions conflict if one exits the state of both") {
    const std::string on = "state On Off ;; -> On ;; On -> Off : Stop ;; state A in On ;; state B in On#2 ;; "
                           "-> A ;; -> B ;; ";
    CHECK(findingsIn(on + "T: A -> Off : Go ;; U: B -> B : Go") == "conflict? U");
    CHECK(findingsIn(on + "U: B -> B : Go ;; T: A -> Off : Go") == "conflict? T");
    CHECK(findingsIn(on + "T: A -> Off : Go ;; U: B -> On : Stop ;; V: B -> B : Go [x < 1]").empty());
    CHECK(findingsIn(on + "A -> A : Go ;; B -> B : Go").empty());
    CHECK(findingsIn(on + "A -> Off : Go ;; B -> Off : Go").empty());
    CHECK(findingsIn(on + "join J ;; A -> J : Go ;; B -> J : Go ;; J -> Off").empty());
}

TEST_CASE("a cycle of completion transitions that does nothing is endless") {
    const std::string start = "state A B ;; -> A ;; A -> B ;; ";
    CHECK(findingsIn(start + "B -> A") == "endless-cycle? A");
    CHECK(findingsIn(start + "final End in B ;; -> End ;; B -> A") == "endless-cycle? A");
    CHECK(findingsIn(start + "state C in B ;; -> C ;; B -> A").empty());
    CHECK(findingsIn(start + "B -> A [x < 1]").empty());
    CHECK(findingsIn(start + "B -> A : after(1)").empty());
    CHECK(findingsIn(start + "B -> A ;; B do / x = 1").empty());
}

TEST_CASE("the ends of a fork or join must be in orthogonal regions") {
    const std::string on = "state Off On ;; -> Off ;; state A B in On ;; state C in On#2 ;; -> A ;; -> C ;; "
                           "Off -> On : Go ;; A -> B : Go ;; ";
    CHECK(findingsIn(on + "fork F ;; Off -> F : Stop ;; F -> A ;; F -> B") == "ill-formed F");
    CHECK(findingsIn(on + "fork F ;; Off -> F : Stop ;; F -> B ;; F -> C").empty());
    CHECK(findingsIn(on + "join J ;; A -> J ;; B -> J ;; J -> Off") == "ill-formed? J");
}

TEST_CASE_FIXTURE(CheckedCharts, "a submachine is read where it is used, and blamed once") {
    Element& door = draw("state Shut Open Lost ;; choice Which ;; entryPoint In ;; In -> Shut ;; "
                         "Shut -> Open : Go [x < amount] ;; Open -> Which : Go",
                         "Door", &add(Metaclass::Package, "Parts"));
    REQUIRE(!contextOf(door));
    draw("state Idle Left Right ;; Left is Door ;; Right is Door ;; -> Idle ;; Idle -> Left.In : Go ;; "
         "Idle -> Right.In : Stop");
    CHECK(findings() == "ill-formed Which, unreachable? Lost");
}

TEST_CASE_FIXTURE(CheckedCharts, "a state that only an extension reaches is not unreachable") {
    Element& base = draw("state A B ;; -> A ;; choice Which ;; A -> Which : Stop", "Base");
    Element& life = draw("state C ;; C -> B : Go");
    model.addRef(life, "extendedStateMachine", base);
    model.addRef(*model.edit(*life.ref("region")), "extendedRegion", *base.ref("region"));
    model.addRef(*elements["C"], "redefinedState", *elements["A"]);
    CHECK(findings() == "ill-formed Which");
}

TEST_CASE("a long chain of states is checked without recursion") {
    constexpr int states = 10'000;
    std::string text = "state S0 ;; -> S0";
    for (int i = 1; i < states; ++i) {
        const std::string name = "S" + std::to_string(i);
        text.append("\nstate ").append(name).append("\nS" + std::to_string(i - 1)).append(" -> " + name);
    }
    CHECK(findingsIn(text + "\nS9999 -> S0") == "endless-cycle? S0");
}

} // namespace fumlvm::testing
