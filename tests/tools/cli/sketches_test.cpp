// The liberties of --sketch, and what happens without them.

#include "tests/tools/cli/drawings.h"
#include "tests/tools/cli/driven_models.h"
#include "vm/support/random.h"
#include "vm/support/text.h"

#include <doctest/doctest.h>

namespace fumlvm::testing::drawings {
namespace {

Run sketch(const std::string& edges, const std::string& more = {}) {
    return run(ModelFile(activity("A", edges, more)), {"--sketch"});
}

/// A structured diagram that has no merge and no join node, and the actions that its first branches fire.
class RandomSketch {
public:
    explicit RandomSketch(std::uint64_t seed) : random_(seed) { follow({"start"}, 3, true); }

    std::string edges;
    std::vector<std::string> fired;

private:
    using Ends = std::vector<std::string>;

    std::string add(const Ends& before, const std::string& sign, bool isReached) {
        std::string name = sign + "n" + std::to_string(count_++);
        for (const std::string& end : before)
            edges.append(end).append(" -> ").append(name).append(";");
        if (sign.empty() && isReached)
            fired.push_back(name);
        return name;
    }

    /// Gives the action that comes last.
    std::string follow(const Ends& before, int depth, bool isReached) {
        std::string first = add(before, "", isReached);
        if (depth == 0)
            return first;
        const bool forks = random_.below(2) == 0;
        const std::string split = add({first}, forks ? "|" : "?", isReached);
        Ends ends;
        for (std::uint64_t i = 0, branches = 2 + random_.below(2); i < branches; ++i)
            ends.push_back(
                follow({split}, static_cast<int>(random_.below(depth)), isReached && (forks || i == 0)));
        return add(ends, "", isReached);
    }

    Random random_;
    int count_ = 0;
};

TEST_CASE("flows into an action are a merge, unless they surely come together") {
    const std::string loop = "start -> Ask; Ask -> ?OK; ?OK -no-> Ask; ?OK -yes-> Go";
    CHECK(sketch(loop).fired == "Ask Ask Go");
    const Run strict = run(ModelFile(activity("A", loop)), {});
    CHECK(strict.codes == "stuck");
    CHECK(contains(strict.reply.out, "--sketch"));
    for (std::uint64_t seed = 0; seed < 12; ++seed) {
        const RandomSketch drawn(seed);
        CAPTURE(drawn.edges);
        CHECK(ModelFile(activity("A", drawn.edges)).run({}).status == 0);
        CHECK(sketch(drawn.edges).fired == join(drawn.fired, " "));
    }
}

TEST_CASE("data that nothing provides are not waited for") {
    const std::string uses =
        action("Use", "print(x + 1)", element("inputValue", "InputPin", "Use.x", "", typed("Integer")));
    for (const char* edges : {"start -> Use", "Make.y -> Use.x", "=Store -> Use.x; start -> Use"}) {
        const Run result = sketch(edges, uses);
        CHECK(result.reply.at("/stdout") == "\"1\"");
        CHECK(result.liberties > 0);
        CHECK(run(ModelFile(activity("A", edges, uses)), {}).codes == "stuck");
    }
    CHECK(
        sketch("start -> Load; Load.list -> Show.list; Show -> ?More; ?More -> Show; ?More -> Quit").fired ==
        "Load Show Show Quit");
    CHECK(sketch("start -> Put; Put.x -> =B; Put -> P; P -> Q; =B -> P.x; =B -> Q.x").fired == "Put P Q");
    CHECK(sketch("start -> Read; =B -> Read.x; Read -> Write; Write.x -> =B").fired == "Read Write");
}

TEST_CASE("prose and incomplete elements pass control on") {
    CHECK(sketch("start -> Fit; Fit -> Plot", action("Fit", "fit the curve by eye")).fired == "Fit Plot");
    CHECK(sketch("start -> Bell; Bell -> Open", element("node", "AcceptEventAction", "Bell")).fired ==
          "Bell Open");
    CHECK(sketch("start -> ?D; ?D -[1 > 2]-> P; ?D -[rich enough]-> Q; ?D -[else]-> R").fired == "Q");
    CHECK(sketch("start -> ?D; ?D -[rich enough]-> Q; ?D -[1 < 2]-> P").fired == "P");
    CHECK(sketch("start -> T; T -[it works]-> P; T -[it fails]-> Q").fired == "T P");
    const Run unset = sketch("start -> Set; Set -> ?D; ?D -[y > 3]-> P; ?D -[else]-> Q",
                             parameter("y", "Integer", "out") + action("Set", "y = xlsread(file)"));
    CHECK(unset.fired == "Set Q");
    CHECK(unset.liberties == 2);
}

TEST_CASE("an edge without a target stops only the run that takes it") {
    const ModelFile file(
        activity("A", "start -> ?D; ?D -> P; ?D -> Q", "<edge xmi:type='uml:ControlFlow' source='Q'/>"));
    CHECK(run(file, {}).reply.status == 0);
    CHECK(file.run({"--choose", "D=Q"}).failure() == "1 missing-reference");
    CHECK(file.run({"--choose", "D=Q", "--sketch"}).status == 0);
}

TEST_CASE("a sketched state machine waits for the names of its transitions") {
    const auto step = [](const std::string& name, const std::string& from, const std::string& to,
                         const std::string& more = {}) {
        return element("transition", "Transition", name, "source='" + from + "' target='" + to + "'", more);
    };
    const ModelFile file(element(
        "packagedElement", "StateMachine", "Door", "",
        element("region", "Region", "r", "",
                driven::state("Open") + driven::state("Shut") + driven::state("Alarm") +
                    element("subvertex", "Pseudostate", "Key", "kind='choice'") +
                    step("push", "Shut", "Key", driven::opaque("effect", "OpaqueBehavior", "ring the bell")) +
                    driven::transition("Key", "Open", "", "", "the key fits") +
                    step("forced", "Key", "Alarm"))));
    const auto states = [&](Words words) {
        words.emplace_back("--sketch");
        return file.run(std::move(words)).at("/states");
    };
    CHECK(file.run({}).failure() == "1 no-initial-state");
    CHECK(states({}) == R"(["Shut"])");
    CHECK(states({"--send", "push"}) == R"(["Open"])");
    CHECK(states({"--send", "push", "--choose", "Key=forced"}) == R"(["Alarm"])");
}

} // namespace
} // namespace fumlvm::testing::drawings
