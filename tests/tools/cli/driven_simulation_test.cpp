#include "tests/tools/cli/driven_models.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

using namespace fumlvm::testing;

namespace {

Words followedBy(Words words, const Words& more) {
    words.insert(words.end(), more.begin(), more.end());
    return words;
}

/// The basin is full at 50 s, so a quarter of these samples get there.
Words raceToFill() {
    return {"--send",  "Start", "--send",    "Stop at uniform(20 s, 60 s)",
            "--watch", "level", "--samples", "4000"};
}

} // namespace

TEST_CASE("under Monte Carlo each sample has its own event times, and the final states have shares") {
    const Reply reply = ModelFile(driven::basin()).run(raceToFill());
    CHECK(reply.at("/states") == R"(["Idle"])");
    CHECK(reply.at("/monteCarlo/states/1/states") == R"(["Full"])");
    CHECK(std::abs(reply.number("/monteCarlo/states/1/share") - 0.25) < 0.03);
    // 4, 6, 8 and 10 L are equally likely.
    CHECK(std::abs(reply.number("/watches/level/0/x") - 7) < 0.15);
    CHECK(std::abs(reply.number("/watches/level/0/u") - std::sqrt(5.0)) < 0.1);
    CHECK(reply.at("/outputs") == "{}");
}

TEST_CASE("replayed arithmetic gives the watches and states that whole runs give") {
    const ModelFile model(driven::basin());
    for (const Words& words : std::vector<Words>{
             {"--send", "Pour(3 ± 1 L) at 2 s", "--watch", "twice"},
             {"--in", "self.flow=1 ± 1 L", "--send", "Start", "--until", "15", "--watch", "twice"},
             {"--send", "Start at uniform(0 s, 9 s)", "--until", "15", "--watch", "twice"}}) {
        const Reply quick = model.run(followedBy(words, {"--samples", "2000"}));
        const Reply whole = model.run(followedBy(words, {"--samples", "2000", "--engine", "tokens"}));
        CHECK(quick.number("/watches/twice/0/u") > 1);
        CHECK(quick.at("/watches") == whole.at("/watches"));
        CHECK(quick.at("/monteCarlo") == whole.at("/monteCarlo"));
    }
}

TEST_CASE("--replay gives one of the samples, even of a watch that draws") {
    const ModelFile model(driven::basin());
    const Words words{"--send", "Pour(3 ± 1 L) at 2 s", "--watch", "level + (0 ± 1 L)"};
    const std::string watch = "/watches/level + (0 ± 1 L)/0";
    const double first = model.run(followedBy(words, {"--replay", "1"})).number(watch + "/x");
    const double second = model.run(followedBy(words, {"--replay", "2"})).number(watch + "/x");
    const Reply both = model.run(followedBy(words, {"--samples", "2"}));
    CHECK(both.number(watch + "/range/0") == std::min(first, second));
    CHECK(both.number(watch + "/range/1") == std::max(first, second));
}

TEST_CASE("shards keep watches and states, and know their events") {
    const ModelFile model(driven::basin());
    const auto shard = [&](const std::string& part, const std::string& name, const Words& more) {
        model.run(followedBy(followedBy(raceToFill(), more), {"--shard", part, "-o", model.path(name)}));
        return model.path(name);
    };
    const std::string first = shard("1/2", "a", {});
    const Reply merged = callForJson({"merge", first, shard("2/2", "b", {})});
    const Reply whole = model.run(raceToFill());
    for (const char* key : {"/outputs", "/watches", "/states", "/monteCarlo"})
        CHECK(merged.at(key) == whole.at(key));
    CHECK(callForJson({"merge", first, shard("2/2", "c", {"--send", "Stop"})}).failure() == "2 bad-input");
}

TEST_CASE("a watch has a budget, in which attributes and events are sources") {
    const Reply reply = ModelFile(driven::basin())
                            .run({"--in", "self.level=1 ± 0.4 L", "--send", "Pour(1 ± 0.3 L)", "--watch",
                                  "level", "--budget", "--correlate", "self.level,Pour.amount=0.5"});
    CHECK(reply.at("/watches/level/0/budget/0/source") == R"("self.level")");
    CHECK(reply.at("/watches/level/0/budget/1/source") == R"("Pour.amount")");
    CHECK(reply.number("/watches/level/0/u") == doctest::Approx(std::sqrt(0.16 + 0.09 + 0.12)));
}

TEST_CASE("a sweep varies attributes, and has watches and states in each row") {
    const ModelFile model(driven::basin());
    const Words words{"sweep", model.path(), "--vary", "self.flow=3..4 L", "--send",
                      "Start", "--until",    "35",     "--watch",          "level"};
    CHECK(call(words).out ==
          "row,self.flow [L],level [L],u(level) [L],states,simulated time [s],other,outcome,message\n"
          "1,3,9,0,Filling,35,,done,\n2,4,12,0,Full,30,,done,\n");
    const Reply reply = callForJson(words);
    CHECK(reply.number("/rows/1/watches/level/0/x") == 12);
    CHECK(reply.at("/rows/1/states") == R"(["Full"])");
    CHECK(reply.count("/rows/1/series/level") == 4);
    CHECK(callForJson(followedBy(words, {"--samples", "10"})).number("/rows/0/watches/level/0/x") == 9);
    const Reply wrong = callForJson(followedBy(words, {"--send", "drain(0.5)"}));
    CHECK(wrong.failure() == "2 bad-input");
    CHECK(wrong.count("/diagnostics") == 1);
}

TEST_CASE("a table's headings may be paths, and none is passed over in silence") {
    const ModelFile model(driven::yard());
    const auto sweptOver = [&](const std::string& table) {
        return call({"sweep", model.path(), "Yard", "-", "--in", "self.main basin={}", "--watch",
                     "_'main basin'.twice", "--json"},
                    table);
    };
    const Reply reply =
        sweptOver("Self.Main basin.Level [L];self.main basin.level uncertainty [mL]\n1,5;100\n");
    CHECK(reply.at("/rows/0/watches/_'main basin'.twice/0/text") == R"("(3.00 ± 0.20) L")");
    CHECK(sweptOver("self_main_basin_level (L)\n2\n").number("/rows/0/watches/_'main basin'.twice/0/x") == 4);
    CHECK(sweptOver("self.main basin.level [L],self.main basin.flo\n1,2\n").failure() == "2 bad-input");
    CHECK(sweptOver("self.main basin.level [L],u(self.main basin.levl)\n1,2\n").failure() == "2 bad-input");
    CHECK(contains(sweptOver("self.main basin.level [L],corner\n1,2\n").at("/diagnostics/0/remedy"),
                   "self.corner"));
    CHECK(contains(sweptOver("corner\n1\n").at("/diagnostics/0/remedy"), "self.corner"));
}
