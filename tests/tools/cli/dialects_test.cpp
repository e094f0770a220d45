#include "tests/tools/cli/harness.h"
#include "vm/support/text.h"

#include <doctest/doctest.h>

#include <fstream>

using namespace fumlvm::testing;

namespace {

std::string labelled(const std::string& language, const std::string& text) {
    return "<language>" + language + "</language><body><![CDATA[" + text + "]]></body>";
}

std::string withDefault(const std::string& name, const std::string& type, const std::string& value,
                        const std::string& attributes = {}, const std::string& more = {}) {
    return element(
        "ownedParameter", "Parameter", name, attributes,
        typed(type) + more +
            element("defaultValue", "OpaqueExpression", name + ".default", "", "<body>" + value + "</body>"));
}

/// What a body gives as JSON, or else its failure. It has the Integers a = -7 and b = 4, the Real x = 2 and
/// the further parameters.
std::string under(const std::string& language, const std::string& body, const std::string& parameters = {},
                  const std::string& resultType = {}) {
    const Reply reply =
        ModelFile(
            element("packagedElement", "OpaqueBehavior", "B", "",
                    withDefault("a", "Integer", "-7") + withDefault("b", "Integer", "4") +
                        withDefault("x", "Real", "2") + parameters +
                        element("ownedParameter", "Parameter", "r", "direction='return'", typed(resultType)) +
                        labelled(language, body)))
            .run({"B"});
    return reply.status != 0 ? reply.failure()
                             : reply.at(reply.count("/outputs/r") == 1 ? "/outputs/r/0" : "/outputs/r");
}

std::optional<double> numberInJson(const std::string& json) {
    return json == "true" ? 1 : json == "false" ? 0 : fumlvm::parseReal(json);
}

std::string flowBetween(const std::string& from, const std::string& to, const std::string& guard = {}) {
    return element("edge", "ControlFlow", from + to, "source='" + from + "' target='" + to + "'",
                   guard.empty() ? "" : element("guard", "OpaqueExpression", to + ".guard", "", guard));
}

/// Runs an activity that goes from its start through the node `Test`, along a guarded edge, to an action.
Reply throughNode(const std::string& node, const std::string& guard, const std::string& others = {}) {
    return ModelFile(others +
                     element("packagedElement", "Activity", "A", "",
                             withDefault("n", "Integer", "7") + element("node", "InitialNode", "Start") +
                                 node +
                                 element("node", "OpaqueAction", "Say", "", "<body>print('yes')</body>") +
                                 flowBetween("Start", "Test") + flowBetween("Test", "Say", guard)))
        .run({"A"});
}

Reply afterEvent(const std::string& event) {
    return throughNode(element("node", "AcceptEventAction", "Test", "", "<trigger event='E'/>"), {}, event);
}

} // namespace

TEST_CASE("a text gives what the language of its label gives") {
    std::ifstream table(FUMLVM_SOURCE_DIR "/tests/tools/cli/dialect_values.tsv");
    int rows = 0;
    for (std::string line; std::getline(table, line);) {
        if (line.starts_with('#'))
            continue;
        const std::vector<std::string_view> cells = fumlvm::split(line, "\t");
        const std::string wanted(cells.at(2));
        const std::string given = under(std::string(cells[0]), std::string(cells[1]));
        INFO(line, " gives ", given);
        if (wanted.find_first_of(".e") != std::string::npos && fumlvm::parseReal(wanted).value_or(0) != 0)
            CHECK(numberInJson(given).value_or(1e300) ==
                  doctest::Approx(*numberInJson(wanted)).epsilon(1e-14).scale(0));
        else if (numberInJson(wanted))
            CHECK(numberInJson(given) == numberInJson(wanted));
        else
            CHECK(given == wanted);
        ++rows;
    }
    CHECK(rows > 300);
}

TEST_CASE("variables have their language's types") {
    CHECK(under("Java", "int h = 17; for (int i = 0; i < 9; i++) h = h * 31 + i; return h;") == "266824595");
    CHECK(under("Java", "int i = 7; i *= 1.5; i >>= 1; i ^= 1; return i;") == "4");
    CHECK(under("Java", "final double d = 7; var k = 7; return d / 2 + k / 2;") == "6.5");
    CHECK(under("Java", "char c = 'a'; c++; return \"\" + c + (c + 1);") == "\"b99\"");
    CHECK(under("Java", "byte n = 127; n++; return n;") == "-128");
    CHECK(under("C", "int i = 3.9; unsigned u = -1; bool t = 5; return i + u / 2 + t;") == "2147483651");
    CHECK(under("C", "return x * 1.9;", {}, "Integer") == "3");
    CHECK(under("C++", "return static_cast<double>(b) / 8 + std::max(1, 2) / 4 + 1'000;") == "1000.5");
    CHECK(under("Groovy", "def s = 1; for (i in 1..2) { s = s * 65536; s = s + 0L }; s") == "4294967296");
    CHECK(under("Python", "n = 7\nn //= 2\nn **= 2\n-n") == "-9");
    CHECK(under("Python", "xs = ['abc']\nxs[-1] = 'de'\nlen(xs) + len(xs[0])") == "3");
    CHECK(under("JavaScript", "let n = 3, s = 0; while (n) { s += n; n--; } return s;") == "6");
}

TEST_CASE("Alf's literals and operators") {
    CHECK(under("Alf", "return 0b11 + 010 + 0x1_0 + 1_000;") == "1027");
    CHECK(under("Alf", "return a / 2;") == "-3");
    CHECK(under("Alf", "return (6 ^ 3) + (1 << 4) + ('b' / 0 ?? 100);") == "121");
    CHECK(under("Alf", "return true ^ true | false;") == "false");
    CHECK(under("Alf", "return (7 / 2 * 1 [m]).toString();") == "\"3 m\"");
}

TEST_CASE("a text that is not valid under its label is ours") {
    CHECK(under("Java", "7 / 2 > 3 and true") == "true");
    CHECK(under("Java", "0.5 * b * x^2") == "8.0");
    CHECK(under("Java", "(7 / 2 * 2 L).toString()") == "\"7 L\"");
    CHECK(under("Java", "'abc'.substring(1, 2)") == "\"ab\"");
    CHECK(under("Java", "if (b = 4) return 7 / 2; return 0;") == "3.5");
    CHECK(under("C", "[1, 2]->collect(i | i / 2)") == "[0.5,1.0]");
    CHECK(under("Python", "b++; a // 2 + 010") == "6");
    CHECK(under("JavaScript", "let k = 2 in k ^ 3") == "8");
    CHECK(under("OCL", "b--;") == "3");
    CHECK(under("English", "7 / 2 + 2 ^ 3") == "11.5");
    // Only the run shows that this `^` is no exclusive or.
    const std::string untyped = withDefault("v", "", "1.5");
    CHECK(under("Java", "v ^ 2", untyped) == "2.25");
    CHECK(under("Java", "b * v ^ 2", untyped) == "1 unsupported");
}

TEST_CASE("what cannot be given its meaning is unsupported") {
    for (const auto& [language, text] : std::vector<std::pair<std::string, std::string>>{
             {"Python", "2 ** 100"},
             {"Python", "[[1, 2], [3]]"},
             {"Python", "[0] * 3"},
             {"Python", "xs = [1]\nxs.append(2)"},
             {"Python", "'é'.upper()"},
             {"Python", "5j"},
             {"Python", "'ab' * 2"},
             {"Java", "return b -- - 1;"},
             {"JavaScript", "[1] == [1]"},
             {"JavaScript", "1 + null"},
             {"Jython", "7 / 2"},
             {"JavaScript", "'5' == 5"},
             {"JavaScript", "1 / 0"},
             {"JavaScript", "`a`"},
             {"JavaScript", "for (k in [5, 6]) return k"},
             {"JavaScript", "if (b = 3) return 1;"},
             {"JavaScript", "'😀'.length"},
             {"Groovy", "\"$a\""},
             {"Groovy", "[1, 2] - [2]"},
             {"C", "0 < b < 2"},
             {"C", "abs(-2.5)"},
             {"C", "1UL"},
             {"C", "#if 0\nreturn 1;\n#endif\nreturn 2;"},
             {"OCL", "Set{Set{1, 2}}->size()"},
         })
        CHECK_MESSAGE(under(language, text) == "1 unsupported", language, ": ", text);
    CHECK(under("Java", "1 / 0") == "1 division-by-zero");
    CHECK(under("C", "2147483647 + 1") == "1 overflow");
}

TEST_CASE("quantities and uncertain numbers pass through another language's operators") {
    const std::string heading = withDefault("h", "", "-60 ± 1") + withDefault("d", "", "3 m");
    CHECK(under("Java", "(d / 2 + d).toString()", heading) == "\"4.5 m\"");
    CHECK(under("Python", "str(-d * 2 ** 2)", heading) == "\"-12 m\"");
    CHECK(under("Python", "str(h % 360)", heading) == "\"300.0 ± 1.0\"");
    CHECK(under("JavaScript", "Math.pow(d, 2).toString()", heading) == "\"9 m²\"");
    CHECK(contains(under("Java", "d + x", heading), "dimension-mismatch"));
}

TEST_CASE("labels are read as tools write them, one for each body") {
    for (const char* label : {"java", "Java 8", "BeanShell", "C99", "c++", "C/C++", "Alf 1.1"})
        CHECK_MESSAGE(under(label, "7 / 2") == "3", label);
    for (const char* label : {"Javascript Rhino", "Python3", "OCL2.0", "C#", "Natural language", ""})
        CHECK_MESSAGE(under(label, "7 / 2") == "3.5", label);
    CHECK(under("Java", "7 / 2", labelled("English", "Take half of seven")) == "3");
}

TEST_CASE("OCL's collections, by OCL 2.4, 11.7") {
    const auto holds = [](const std::string& text) { return under("OCL", text) == "true"; };
    CHECK(holds("Set{1, 2}->including(1) = Set{2, 1} and Set{1, 1.0}->size() = 1"));
    CHECK(holds("Set{1, 2}->union(Set{2, 3}) = Set{1..3} and Set{1, 2}->union(Bag{2}) = Bag{2, 1, 2}"));
    CHECK(holds("Bag{1, 1, 2}->intersection(Bag{1, 2, 2}) = Bag{1, 2}"));
    CHECK(holds("Bag{1, 1, 2}->intersection(Set{1}) = Set{1}"));
    CHECK(
        holds("Set{1, 2, 3} - Set{2} = Set{1, 3} and Set{1, 2}->symmetricDifference(Set{2, 3}) = Set{1, 3}"));
    CHECK(holds("Set{1, -1}->collect(i | i * i) = Bag{1, 1} and Bag{1, 1} <> Bag{1} and Set{1} <> Bag{1}"));
    CHECK(holds("Set{1, 2}->select(i | i > 0)->including(2)->size() = 2"));
    CHECK(holds("Sequence{1, 2} <> Sequence{2, 1} and OrderedSet{1, 2}->prepend(2) = OrderedSet{2, 1}"));
    CHECK(holds("Set{1, 2}->includesAll(Bag{1.0, 1}) and not Set{1, 2}->excludesAll(Set{2.0, 3})"));
    CHECK(holds("Set{2, 1}->sortedBy(i | i) = OrderedSet{1, 2}"));
    CHECK(holds("Sequence{1, 2, 1}->iterate(i; s : Set(Integer) = Set{} | s->including(i))->size() = 2"));
    CHECK(holds(
        "let s = Sequence{1, 1}->asSet() in (if b > 0 then s else Set{} endif)->including(1)->sum() = 1"));
    CHECK(holds("Set{Set{1, 2}, Set{2}}->flatten() = Set{1, 2}"));
    CHECK(holds("'\\u00e9' = 'é' and 10 +- 1 = 9 --not 10"));
    const auto withSize = [](const std::string& language, const std::string& flags) {
        return under(language, "xs->including(1)->size()",
                     withDefault("xs", "Integer", "[1, 2]", flags, atLeast(0)));
    };
    CHECK(withSize("OCL", "") == "2");
    CHECK(withSize("OCL", "isUnique='false'") == "3");
    CHECK(withSize("", "") == "3");
}

TEST_CASE("a label holds for guards, defaults, constraints and events too") {
    const auto passes = [](const std::string& language, const std::string& guard) {
        return throughNode(element("node", "DecisionNode", "Test"), labelled(language, guard))
                   .at("/stdout") == "\"yes\"";
    };
    CHECK(passes("Java", "n / 2 == 3"));
    CHECK(passes("Python", "0 < -n % 5 < 4"));
    CHECK(passes("C", "n & 1"));
    CHECK_FALSE(passes("C", "n & 8"));

    const auto opaque = [](const std::string& tag, const std::string& language, const std::string& text) {
        return element(tag, "OpaqueExpression", "text", "", labelled(language, text));
    };
    CHECK(ModelFile(echo("Echo", opaque("defaultValue", "Java", "010 / 3"))).run({}).at("/outputs/y") ==
          "[2]");
    const auto timeAfter = [&](const std::string& language, const std::string& text) {
        return afterEvent(element("packagedElement", "TimeEvent", "E", "isRelative='true'",
                                  "<when>" + opaque("expr", language, text) + "</when>"))
            .number("/time");
    };
    CHECK(timeAfter("Java", "n / 2") == 3);
    CHECK(timeAfter("Java", "2d") == 2);
    CHECK(timeAfter("Java", "2m") == 120);
    CHECK(timeAfter("English", "2d") == 172800);
    CHECK(afterEvent(element("packagedElement", "ChangeEvent", "E", "",
                             opaque("changeExpression", "Python", "-n % 2")))
              .at("/stdout") == "\"yes\"");
    const auto statusWith = [&](const std::string& precondition) {
        return ModelFile(element("packagedElement", "Activity", "A", "precondition='P'",
                                 withDefault("n", "Integer", "7") +
                                     element("ownedRule", "Constraint", "P", "",
                                             opaque("specification", "C", precondition))))
            .run({"--constraints"})
            .status;
    };
    CHECK(statusWith("n / 4") == 0);
    CHECK(statusWith("n / 8") == 1);
}

TEST_CASE("a range that is only looped over is never built") {
    const auto within = [](const std::string& body) {
        const Reply reply = ModelFile(script("A", body)).run({"--max-memory", "2M"});
        return reply.status == 0 ? reply.at("/outputs/y/0") : reply.failure();
    };
    CHECK(within("var s = 0; for (i in 1..300000) s = i; s") == "300000");
    CHECK(within("Sequence{1..300000}->select(i | i mod 100000 = 0)->size()") == "3");
    CHECK(within("(1..300000)->sum()") == "45000150000");
    CHECK(within("(1..9000000000000)->any(i | i * i > 50)") == "8");
    CHECK(within("(9223372036854775806..9223372036854775807)->collect(i | 1)->size()") == "2");
    CHECK(within("var n = 3; for (i in 1..n) { n++; i = 9 } n") == "6");
    CHECK(within("for (i in 1..2.5) {}") == "1 type-mismatch");
}
