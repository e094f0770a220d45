// fumlvm test, as a user calls it.

#include "tests/support/scratch_folder.h"
#include "tests/tools/cli/harness.h"

#include <tinyxml2.h>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

std::string action(const std::string& name, const std::string& body) {
    return element("node", "OpaqueAction", name, "", "<body>" + body + "</body>");
}

std::string flow(const std::string& source, const std::string& target, const std::string& guard = {}) {
    return "<edge xmi:type='uml:ControlFlow' source='" + source + "' target='" + target + "'>" +
           (guard.empty() ? ""
                          : "<guard xmi:type='uml:OpaqueExpression'><body>" + guard + "</body></guard>") +
           "</edge>";
}

std::string parameter(const std::string& name, const std::string& type, const std::string& direction = "in") {
    return element("ownedParameter", "Parameter", name, "direction='" + direction + "'", typed(type));
}

std::string rule(const std::string& name, const std::string& body) {
    return element("ownedRule", "Constraint", name, "",
                   "<specification xmi:type='uml:OpaqueExpression'><body>" + body +
                       "</body></specification>");
}

/// Open and Close both set the level, after two actions that do not matter.
std::string setLevel(const std::string& name, const std::string& more) {
    return element("ownedBehavior", "Activity", name, "",
                   action(name + ".Wait", "1") + action(name + ".Open", "level = 1") +
                       action(name + ".Idle", "2") + action(name + ".Close", "level = 2") +
                       flow(name + ".Wait", name + ".Open") + flow(name + ".Idle", name + ".Close") + more);
}

std::string testedPlant() {
    const std::string raise = parameter("Raise.by", "Integer") + rule("Raise.upwards", "by > 0") +
                              action("Raise.Add", "level += by");
    const std::string valve =
        element("packagedElement", "Class", "Valve", "",
                element("ownedAttribute", "Property", "Valve.level", "", typed("Integer")) +
                    element("ownedAttribute", "Property", "Valve.label", "", typed("String")) +
                    rule("Valve.bounded", "level &lt;= 10") + setLevel("Racing", "") +
                    setLevel("Sequenced", flow("Sequenced.Open", "Sequenced.Close")) +
                    element("ownedBehavior", "Activity", "Raise", "precondition='Raise.upwards'", raise));
    const std::string sign =
        element("packagedElement", "Activity", "Sign", "",
                parameter("Sign.x", "Integer") + element("node", "InitialNode", "Sign.start") +
                    element("node", "DecisionNode", "Sign.which") + action("Sign.Up", "println('up')") +
                    action("Sign.Down", "println('down')") + flow("Sign.start", "Sign.which") +
                    flow("Sign.which", "Sign.Up", "x > 0") + flow("Sign.which", "Sign.Down", "else"));
    return valve + sign + echo("Echo", atLeast(0)) + echo("Pass", typed("Valve")) +
           script("Forever", "while (true) { y = 1; }") + script("Ask", "ReadLine()");
}

/// A suite for a model, by default the plant.
class Suite {
public:
    explicit Suite(const std::string& tests, const std::string& elements = testedPlant()) : model(elements) {
        write(tests);
    }

    void write(const std::string& tests) const { writeFile(path(), "model = 'model.uml'\n" + tests); }
    std::string path() const { return model.path("a.test.toml"); }
    Words words(Words options) const {
        options.insert(options.begin(), {"test", path()});
        return options;
    }
    Reply json(Words options = {}) const { return callForJson(words(std::move(options))); }
    Reply text(Words options = {}) const { return call(words(std::move(options))); }

    ModelFile model;
};

/// "passed", or the code of the first failure of a suite's one test.
std::string verdictOn(const std::string& keys) {
    const Reply reply = Suite("[[test]]\nname = 't'\n" + keys).json();
    if (reply.status == 0)
        return "passed";
    const std::string code = reply.at(reply.status == 1 ? "/tests/0/failures/0/code" : "/diagnostics/0/code");
    return code.substr(1, code.size() - 2);
}

bool echoes(const std::string& given, const std::string& expected, const std::string& more = {}) {
    const std::string verdict =
        verdictOn("run = 'Echo'\nin.x = " + given + "\nexpect.y = " + expected + "\n" + more);
    CHECK((verdict == "passed" || verdict == "unexpected-value"));
    return verdict == "passed";
}

} // namespace

TEST_CASE("outputs are compared by what they are") {
    CHECK(echoes("3", "3.0"));
    CHECK(!echoes("9007199254740993", "9007199254740992"));
    CHECK(echoes("[1, true, 'word']", "[1, true, 'word']"));
    CHECK(!echoes("[1, 2]", "[1]"));
    CHECK(!echoes("[1, 2]", "1"));
    CHECK(echoes("[]", "[]"));
    CHECK(!echoes("[]", "0"));
    CHECK(!echoes("true", "1"));
    CHECK(echoes("'1 ± 0.1 ft'", "'30.48 ± 3.048 cm'"));
    CHECK(!echoes("'1 m'", "1"));
    CHECK(!echoes("'1 m'", "'1 metter'"));
}

TEST_CASE("a tolerance is for all values, or for one") {
    CHECK(!echoes("'1.004 m'", "'1 m'"));
    CHECK(echoes("'1.004 m'", "'1 m'", "tolerance.absolute = ['1 s', '5 mm']"));
    CHECK(!echoes("'1.004 m'", "'1 m'", "tolerance = { relative = 0.1, y = { absolute = '3 mm' } }"));
    CHECK(verdictOn("run = 'Echo'\ntolerance.z.k = 2") == "unknown-name");
}

TEST_CASE("under Monte Carlo, expectations are of the distribution") {
    // The square of a standard normal variable has the mean 1 and the variance 2; to first order, both are 0.
    const std::string model = script("Square", "let z = 0 ± 1 in z * z") + script("Above", "(0 ± 1) > 1");
    const Suite suite(
        "uncertainty = 'montecarlo'\nsamples = 2000\nrun = 'Square'\n"
        "[[test]]\nexpect.y = '1 ± sqrt(2)'\nassert = 'y >= 0'\n"
        "[[test]]\nexpect.y = '1.4 ± 1.4'\n[[test]]\nexpect.y = '1 ± 0.7'\n[[test]]\nassert = 'y < 4'\n"
        "[[test]]\nrun = 'Above'\nfrequencies.y.true = 0.1587\n"
        "[[test]]\nrun = 'Above'\nfrequencies.y.true = 0.25",
        model);
    const Reply reply = suite.json();
    CHECK(reply.at("/tests/0/status") == R"("passed")");
    CHECK(contains(reply.at("/tests/1/failures/0/message"), "is off by"));
    CHECK(contains(reply.at("/tests/2/failures/0/message"), "has the standard uncertainty"));
    CHECK(reply.at("/tests/3/failures/0/code") == R"("assertion-failed")");
    CHECK(reply.at("/tests/4/status") == R"("passed")");
    CHECK(reply.at("/tests/5/status") == R"("failed")");
}

TEST_CASE("objects are given and expected as tables") {
    const std::string pass = "run = 'Pass'\nin.x = { level = 3, label = 'a, \"b\" ]' }\n";
    CHECK(verdictOn(pass + "expect.y = { _type = 'Valve', label = 'a, \"b\" ]' }") == "passed");
    CHECK(verdictOn(pass + "expect.y.level = 4") == "unexpected-value");
    CHECK(verdictOn(pass + "expect.y.levle = 3") != "passed");
    CHECK(verdictOn(pass + "expect.y._type = 'Pump'") == "unexpected-value");
    CHECK(verdictOn(pass + "objects.Valve = [{ level = 3 }]") == "passed");
    CHECK(verdictOn(pass + "objects.Valve = 2") == "unexpected-value");
    CHECK(verdictOn("run = 'Raise'\nin = { by = 2, self = { level = 3 } }\nexpect.self.level = 5") ==
          "passed");
}

TEST_CASE("text, time, firings and assertions") {
    const std::string up = "run = 'Sign'\nin.x = 1\n";
    CHECK(verdictOn(up + "stdout = \"up\\n\"\nfired = 'Up'\nnot-fired = ['Sign::Down']\ntime = '0 min'") ==
          "passed");
    CHECK(verdictOn(up + "stdout = 'up'") == "unexpected-text");
    CHECK(verdictOn(up + "stdout-contains = 'down'") == "unexpected-text");
    CHECK(verdictOn(up + "fired = 'Down'") == "unexpected-firing");
    CHECK(verdictOn(up + "not-fired = 'Up'") == "unexpected-firing");
    CHECK(verdictOn(up + "not-fired = 'Dwon'") == "unknown-name");
    CHECK(verdictOn(up + "time = 1") == "unexpected-value");
    CHECK(verdictOn(up + "assert = ['x = 1', 'now() = 0 s']") == "passed");
    CHECK(verdictOn(up + "assert = 'x'") == "assertion-failed");
    CHECK(verdictOn("run = 'Sequenced'\norder = ['Open', 'Close']\nassert = 'level = 2'") == "passed");
    CHECK(verdictOn("run = 'Sequenced'\norder = ['Close', 'Open']") == "unexpected-order");
    CHECK(verdictOn("run = 'Ask'\nstdin = \"yes\\nno\"\nexpect.y = 'yes'") == "passed");
}

TEST_CASE("an expected error must occur, and no other") {
    CHECK(verdictOn("run = 'Sign'\nerror = 'missing-input'") == "passed");
    CHECK(verdictOn("run = 'Sign'\nerror = 'overflow'") == "missing-error");
    CHECK(verdictOn("run = 'Sign'\nin.x = 1\nerror = 'overflow'") == "missing-error");
    CHECK(verdictOn("run = 'Sing'") == "unknown-entry");
}

TEST_CASE("a failure shows expected beside actual") {
    const Reply reply = Suite("[[test]]\nrun = 'Echo'\nin.x = '2 ft'\nexpect.y = '60 cm'").text();
    CHECK(reply.status == 1);
    CHECK(contains(reply.out, "a.test.toml:5: error: y is off by +0.96 cm"));
    CHECK(contains(reply.out, "      expected: 60 cm\n      actual:   2 ft\n"));
    CHECK(contains(reply.out, "0 passed, 1 failed in "));
}

TEST_CASE("a violated constraint is named, with its values") {
    const Suite suite("run = 'Raise'\nin.self.level = 9\n[[test]]\ncases = [['in.by'], [1], [0], [2]]");
    const Reply reply = suite.json();
    CHECK(reply.at("/tests/0/status") == R"("passed")");
    CHECK(contains(reply.at("/tests/1/failures/0/message"), "'upwards' (by > 0) does not hold, with by = 0"));
    CHECK(contains(reply.at("/tests/2/failures/0/message"),
                   "'bounded' (level <= 10) does not hold for Valve#1"));
    CHECK(contains(reply.at("/tests/2/failures/0/message"), "level = 11"));
    CHECK(verdictOn("run = 'Pass'\nin.x.level = 11\nconstraints = false") == "passed");
    CHECK(suite.model.run({"Pass", "--in", "x={level = 11}"}).status == 0);
    CHECK(suite.model.run({"Pass", "--in", "x={level = 11}", "--constraints"}).failure() ==
          "1 constraint-violated");
}

TEST_CASE("a race is named, and run replays it") {
    const Suite suite("expect.self.level = 2\n[[test]]\nrun = 'Racing'\n[[test]]\nrun = 'Sequenced'");
    CHECK(suite.json().status == 0);
    const Reply reply = suite.json({"--schedules", "30"});
    CHECK(reply.at("/passed") == "1");
    CHECK(contains(reply.at("/tests/0/failures/0/message"), "'Open' and 'Close' race over 'level'"));
    const std::string seed = reply.at("/tests/0/schedule");
    CHECK(contains(reply.at("/tests/0/failures/0/remedy"),
                   "model.uml Racing --watch self.level --schedule " + seed));
    CHECK(suite.model.run({"Racing", "--schedule", seed, "--objects"}).at("/objects/0/features/level") ==
          "[1]");

    suite.write("[[test]]\nrun = 'Racing'\nassert = 'level > 0'\nschedules = 30");
    CHECK(suite.json().status == 0);
    CHECK(suite.json().at("/tests/0/warnings/0/code") == R"("race")");
}

TEST_CASE("snapshots change only on request") {
    const Suite suite("snapshot = true\n[[test]]\nrun = 'Sign'\nin.x = 1\n[[test]]\nrun = 'Sequenced'");
    const std::string file = suite.model.path("a.test.snap");
    CHECK(suite.json().at("/failed") == "2");
    CHECK(!std::filesystem::exists(file));
    CHECK(suite.json({"--update-snapshots"}).status == 0);
    const std::string recorded = readFile(file);
    CHECK(recorded.starts_with("fumlvm-snapshot 1\n"));
    CHECK(recorded.ends_with("== Sign\nstdout:\n  \"up\\n\"\nactions:\n  Sign::Up\n"));
    CHECK(suite.json({"--schedules", "10"}).status == 0);

    suite.write("snapshot = true\n[[test]]\nrun = 'Sign'\nin.x = -1\n[[test]]\nrun = 'Sequenced'");
    CHECK(contains(suite.text().out, "-   Sign::Up\n      +   Sign::Down\n"));
    CHECK(readFile(file) == recorded);
    CHECK(suite.json({"--update-snapshots", "-k", "sign"}).status == 0);
    CHECK(suite.json().at("/passed") == "2");

    writeFile(file, "fumlvm-snapshot 2\n");
    CHECK(suite.json({"--update-snapshots"}).failure() == "2 syntax");
}

TEST_CASE("a snapshot outlives new ids and lines") {
    const Suite suite("[[test]]\nrun = 'Sequenced'\nsnapshot = true");
    REQUIRE(suite.json({"--update-snapshots"}).status == 0);
    std::string xmi = readFile(suite.model.path());
    for (std::size_t at = 0; (at = xmi.find("Sequenced.")) != std::string::npos;)
        xmi.replace(at, std::string_view("Sequenced.").size(), "_new");
    writeFile(suite.model.path(), "\n\n" + xmi);
    CHECK(suite.json().status == 0);
}

TEST_CASE("coverage says what was never reached") {
    const Suite suite("[[test]]\nrun = 'Sign'\nin.x = 1\n[[test]]\nrun = 'Sequenced'\nunits = 'strict'");
    const Reply reply = suite.json({"--coverage"});
    CHECK(reply.count("/coverage") == 1);
    CHECK(reply.at("/coverage/0/actions/reached") == "5");
    CHECK(reply.at("/coverage/0/actions/total") == "13");
    CHECK(reply.at("/coverage/0/branches/reached") == "1");
    CHECK(reply.at("/coverage/0/branches/missed/0/name") == R"("Sign::which [else] to Down")");
    CHECK(suite.json({"--min-coverage", "38"}).status == 0);
    CHECK(suite.json({"--min-coverage", "39"}).failure() == "1 low-coverage");
}

TEST_CASE("an endless loop fails its own test only") {
    const Reply reply =
        Suite("run = 'Forever'\n[[test]]\nmax-steps = 1000\n[[test]]\nmax-steps = 1e15\ntimeout = 0.05\n"
              "[[test]]\nrun = 'Sequenced'\n[[test]]\nskip = 'later'")
            .json({"--jobs", "1"});
    CHECK(reply.status == 1);
    CHECK(reply.at("/tests/0/failures/0/code") == R"("limit")");
    CHECK(reply.at("/tests/1/failures/0/code") == R"("timeout")");
    CHECK(reply.at("/tests/2/status") == R"("passed")");
    CHECK(reply.at("/tests/3/reason") == R"("later")");
}

TEST_CASE("suites are found and filtered, and finding none is a failure") {
    const Suite suite("[[test]]\nname = 'Valve closes'\nrun = 'Sequenced'\n[[test]]\nrun = 'Echo'");
    CHECK(callForJson({"test", suite.model.path(""), suite.path()}).at("/passed") == "2");
    CHECK(suite.json({"-k", "valve*SES"}).at("/passed") == "1");
    CHECK(suite.json({"-k", "pump"}).failure() == "1 no-tests");
    CHECK(suite.json({"--list"}).at("/tests/1/name") == R"("Echo")");
    CHECK(callForJson({"test", ScratchFolder().path()}).failure() == "1 no-tests");
    CHECK(callForJson({"test", suite.model.path("absent")}).failure() == "2 io");
}

TEST_CASE("a malformed suite is refused, and keeps no other from running") {
    for (const char* keys :
         {"expct.y = 1", "in = 3", "units = 'loose'", "max-steps = -1", "time = 12:00:00",
          "run = ", "tolerance.relativ = 1", "cases = []", "cases = [['in.x'], [1, 2]]", "order = [1]"})
        CHECK_MESSAGE(verdictOn(keys) == "syntax", keys);
    const Suite suite("[[test]]\nrun = 'Echo'");
    writeFile(suite.model.path("b.test.toml"), "modle = 'model.uml'");
    const Reply reply = callForJson({"test", suite.model.path("")});
    CHECK(reply.failure() == "2 syntax");
    CHECK(reply.at("/diagnostics/0/remedy") == R"("did you mean 'model'?")");
    CHECK(reply.at("/passed") == "1");
    suite.write("[[test]]\nmodel = 'absent.uml'\nrun = 'Echo'");
    CHECK(suite.json().failure() == "2 io");
}

TEST_CASE("JUnit XML keeps text as text") {
    const Suite suite("run = 'Echo'\n[[test]]\nname = \"<a> & \\u0001\"\nexpect.y = "
                      "']]>'\n[[test]]\n[[test]]\nskip = true");
    CHECK(suite.json({"--junit", suite.model.path("junit.xml")}).status == 1);
    tinyxml2::XMLDocument document;
    REQUIRE(document.LoadFile(suite.model.path("junit.xml").c_str()) == tinyxml2::XML_SUCCESS);
    const tinyxml2::XMLElement& group = *document.RootElement()->FirstChildElement("testsuite");
    CHECK(group.IntAttribute("tests") == 3);
    CHECK(group.IntAttribute("failures") == 1);
    CHECK(group.IntAttribute("skipped") == 1);
    CHECK(group.FirstChildElement()->Attribute("name", "<a> & \ufffd"));
    CHECK(contains(group.FirstChildElement()->FirstChildElement("failure")->GetText(), "expected: ]]>"));
    CHECK(suite.json({"--junit", suite.model.path()}).failure() == "2 io");
}

TEST_CASE("a testcase has only the attributes of Jenkins's schema, unless it is for GitLab") {
    const Suite suite("run = 'Echo'\n[[test]]");
    const auto attributesFor = [&](const std::string& style) {
        CHECK(suite.json({"--junit", suite.model.path("junit.xml"), "--junit-style", style}).status == 0);
        tinyxml2::XMLDocument document;
        document.LoadFile(suite.model.path("junit.xml").c_str());
        const tinyxml2::XMLElement& group = *document.RootElement()->FirstChildElement();
        CHECK(group.Attribute("file", suite.path().c_str()));
        std::string names;
        for (const tinyxml2::XMLAttribute* each = group.FirstChildElement()->FirstAttribute(); each;
             each = each->Next())
            names.append(each->Name()) += ' ';
        return names;
    };
    CHECK(attributesFor("jenkins") == "name classname time ");
    CHECK(attributesFor("gitlab") == "name classname file line time ");
}

TEST_CASE("a mismatch in the uncertainty alone names the tolerance that passes it") {
    const std::string test = "[[test]]\nrun = 'Echo'\nin.x = '10 ± 0.1 m'\n";
    CHECK(contains(Suite(test + "expect.y = '10 m'").json().at("/tests/0/failures/0/remedy"),
                   "tolerance = { k = 2 }"));
    CHECK(Suite(test + "expect.y = '10 m'\ntolerance = { k = 2 }").json().status == 0);
    CHECK(Suite(test + "expect.y = '11 m'").json().at("/tests/0/failures/0/remedy") == "absent");
}

TEST_CASE("the command for a failed sample replays that sample") {
    const Suite suite("[[test]]\nrun = 'Echo'\nuncertainty = 'montecarlo'\nin.x = '0 ± 1'\nassert = 'y < 2'");
    const std::string command = suite.json().at("/tests/0/replay");
    const std::size_t number = command.find("--replay ") + std::string_view("--replay ").size();
    const std::string sample = command.substr(number, command.size() - number - 1);
    CHECK(suite.model.run({"Echo", "--in", "x=0 ± 1", "--replay", sample}).number("/outputs/y/0/x") >= 2);
}

TEST_CASE("activities that call the assertion library are tests") {
    const auto activity = [](const std::string& name, const std::string& contents) {
        return element("packagedElement", "Activity", name, "", contents);
    };
    const auto calling = [](const std::string& name, const std::string& called) {
        return element("node", "CallBehaviorAction", name, "behavior='" + called + "'");
    };
    const ModelFile model(activity("Right", action("Right.a", "AssertEquals('sum', 1 + 1, 2)")) +
                          activity("Wrong", action("Wrong.a", "AssertEquals('sum', 1 + 1, 3)")) +
                          activity("Stuck", element("node", "MergeNode", "Stuck.never") +
                                                action("Stuck.a", "AssertTrue('t', true)") +
                                                flow("Stuck.never", "Stuck.a")) +
                          activity("All", calling("All.first", "Right")));
    const Reply reply = callForJson({"test", model.path()});
    CHECK(reply.count("/tests") == 3);
    CHECK(reply.at("/tests/0/status") == R"("passed")");
    CHECK(reply.at("/tests/1/failures/0/message") == R"("sum: 2 is not 3")");
    CHECK(contains(reply.at("/tests/2/failures/0/message"), "before it reached any assertion"));
}
