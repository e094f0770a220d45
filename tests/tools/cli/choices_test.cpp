// Decisions as people draw them: with names for guards, with probabilities, or with nothing.

#include "tests/tools/cli/drawings.h"
#include "vm/support/file.h"

#include <doctest/doctest.h>

namespace fumlvm::testing::drawings {
namespace {

const std::string paying =
    "start -> Order; Order -> ?How; ?How -card-> Swipe; ?How -cash-> Count; ?How -> Bill";

std::string withChances(const std::string& rare, const std::string& usual) {
    const auto chance = [](const std::string& edge, const std::string& text) {
        return "<s:Probability xmlns:s='urn:sysml' base_ActivityEdge='" + edge + "' probability='" + text +
               "'/>";
    };
    return activity("A", "start -> ?D; ?D -> Rare; ?D -> Usual",
                    parameter("y", "Integer", "out") + action("Rare", "y = 1") + action("Usual", "y = 0")) +
           chance("?D~Rare", rare) + chance("?D~Usual", usual);
}

TEST_CASE("names are guards if they are conditions") {
    const auto taken = [](const std::string& branches, const char* x) {
        const Run result = run(ModelFile(activity("A", branches, parameter("x", "Integer"))), {"--in", x});
        return result.fired + "/" + result.codes;
    };
    CHECK(taken("start -> ?D; ?D -x > 5-> High; ?D -x <= 5-> Low", "x=3") == "Low/");
    CHECK(taken("start -> ?D; ?D -else-> Low; ?D - [x > 5]-> High", "x=6") == "High/");
    CHECK(taken("start -> ?D; ?D -> Low; ?D -x > 5-> High", "x=6") == "High/");
    CHECK(taken("start -> ?x>5?; ?x>5? -No-> Low; ?x>5? -Yes-> High", "x=6") == "High/");
    CHECK(taken("start -> ?x>5; ?x>5 -[true]-> High; ?x>5 -[false]-> Low", "x=5") == "Low/");
    // An Integer is no condition, and true and false answer only a question that can be run.
    CHECK(taken("start -> ?D; ?D -x-> One; ?D -x + 1-> Two", "x=0") == "One/open-choice");
    CHECK(taken("start -> ?Ready; ?Ready -false-> Wait; ?Ready -true-> Go", "x=0") == "Wait/open-choice");
    CHECK(taken("start -> ?D; ?D -big-> Big; ?D -x < 0-> Minus; ?D -small-> Small", "x=-1") == "Minus/");
    CHECK(taken("start -> ?D; ?D -big-> Big; ?D -x < 0-> Minus; ?D -small-> Small", "x=1") ==
          "Big/open-choice");
}

TEST_CASE("an open choice takes its first edge, or the one that is chosen") {
    const ModelFile file(activity("A", paying));
    const Run first = run(file, {});
    CHECK(first.fired == "Order Swipe");
    CHECK(contains(first.reply.out, "--choose 'How=cash'"));
    for (const char* choice : {"How=cash", "#?How=Count", "Order= [cash] "}) {
        const Run chosen = run(file, {"--choose", choice});
        CHECK(chosen.fired + chosen.codes == "Order Count");
    }
    CHECK(file.run({"--choose", "Who=cash"}).failure() == "2 bad-input");
    CHECK(contains(file.run({"--choose", "How=cheque"}).out, "'card', 'cash', 'Bill'"));
    const ModelFile guarded(activity("A", "start -> ?D; ?D -[1 < 2]-> P; ?D -[else]-> Q"));
    CHECK(run(guarded, {"--choose", "D=Q"}).codes == "idle-choice");
}

TEST_CASE("only a cycle that has no other way out takes its branches in turn") {
    const std::string inner = "?D -> P; ?D -> Q; P -> +M; Q -> +M";
    const ModelFile counted(
        activity("A", "start -> +M; +M -> ?C; ?C -[n < 20]-> Count; ?C -[else]-> end; Count -> ?D;" + inner,
                 parameter("n", "Integer", "inout") + action("Count", "n = n + 1")));
    CHECK(!contains(run(counted, {"--in", "n=0"}).fired, "Q"));
    CHECK(run(counted, {"--in", "n=17", "--sketch"}).fired == "Count P Count Q Count P");
    CHECK(run(counted, {"--in", "n=17", "--choose", "D=P", "--choose", "D=Q"}).fired ==
          "Count P Count Q Count Q");
    CHECK(run(ModelFile(activity("A", "start -> +M; +M -> ?D;" + inner + "; ?D -> Leave")), {}).fired ==
          "P Q Leave");
    // The guard of the outer loop is no way out of the inner one.
    const ModelFile nested(activity("A",
                                    "start -> +M; +M -> ?C; ?C -[n < 2]-> Count; ?C -[else]-> end; Count -> "
                                    "+N; +N -> ?D; ?D -> P; P -> +N; ?D -> +M",
                                    parameter("n", "Integer", "inout") + action("Count", "n = n + 1")));
    CHECK(run(nested, {"--in", "n=0"}).fired == "Count P Count P");
}

TEST_CASE("probabilities are drawn anew for each sample") {
    for (const auto& [rare, usual] : {std::pair{"0.2", "0.8"}, {"20 %", ""}, {"20", "80"}, {"1/5", ""}}) {
        const Reply reply = ModelFile(withChances(rare, usual)).run({"--samples", "2000"});
        CAPTURE(reply.out);
        // Four standard deviations of the binomial distribution.
        CHECK(std::abs(reply.number("/outputs/y/0/x") - 0.2) < 0.036);
    }
    CHECK(run(ModelFile(withChances("0", "1")), {}).fired == "Usual");
    CHECK(run(ModelFile(withChances("0", "1")), {"--choose", "D=Rare"}).fired == "Rare");
    CHECK(ModelFile(withChances("0.5", "0.7")).run({}).failure() == "1 domain-error");
}

TEST_CASE("each test of a suite has its own choices and liberties") {
    const ModelFile file(
        activity("A", paying) +
        activity("B", "", action("Stuck", "x", element("inputValue", "InputPin", "Stuck.x"))));
    writeFile(file.path("a.test.toml"), R"(model = "model.uml"
        test = [{ run = "A", choose = { How = "cash" }, fired = "Count" },
                { run = "A", choose = ["How=Bill"], fired = "Bill" },
                { run = "A", fired = "Swipe" },
                { run = "A", choose = { How = "cheque" } },
                { run = "B" },
                { run = "B", sketch = true }])");
    const Reply reply = callForJson({"test", file.path("a.test.toml"), "--jobs", "1"});
    std::string verdicts;
    for (std::size_t i = 0; i < reply.count("/tests"); ++i)
        verdicts += reply.at("/tests/" + std::to_string(i) + "/status")[1];
    CHECK(verdicts == "pppffp");
}

} // namespace
} // namespace fumlvm::testing::drawings
