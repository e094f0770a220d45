// Plots, the timeline of states, the sequence diagram and the charts of a sweep.

#include "tests/support/scratch_folder.h"
#include "tests/tools/cli/driven_models.h"
#include "tests/tools/report/browser.h"
#include "tests/tools/report/models.h"
#include "tools/report/charts/curve.h"

#include <nlohmann/json.hpp>

namespace fumlvm::testing {
namespace {

std::string examplePath(const std::string& name) {
    return FUMLVM_SOURCE_DIR "/activities/" + name + "/" + name + ".uml";
}

/// The data of the page that a command writes to the path which it is given last.
nlohmann::json chartedBy(Words words) {
    const ScratchFolder folder;
    words.push_back(folder.path() / "page.html");
    const Reply reply = call(words);
    INFO(reply.err);
    const std::string page = readFile(words.back());
    const std::size_t start = page.find('>', page.find(R"(id="data")")) + 1;
    return nlohmann::json::parse(page.substr(start, page.find("</script>", start) - start));
}

} // namespace

TEST_CASE("a long curve is thinned out, and keeps its spikes") {
    report::Curve curve;
    for (int i = 0; i < 100'000; ++i)
        curve.note(i, Value::integer(i == 31'415 ? 1000 : i == 77'777 ? -1000 : i % 7));
    CHECK(curve.points().size() <= 16'000);
    JsonWriter json;
    curve.write(json, "x", 100);
    const nlohmann::json points = nlohmann::json::parse(json.take())["points"];
    CHECK(points.size() <= 100);
    const auto rangeAt = [&](double at) {
        const auto point =
            std::find_if(points.rbegin(), points.rend(), [&](const auto& each) { return each[0] <= at; });
        const double x = point->at(1);
        const double u = point->at(2);
        return std::pair(x - u, x + u);
    };
    CHECK(rangeAt(31'415) == std::pair(0.0, 1000.0));
    CHECK(rangeAt(77'777) == std::pair(-1000.0, 6.0));
    CHECK(rangeAt(50'000) == std::pair(0.0, 6.0));
    CHECK(points.back()[0] == 99'999);
}

TEST_CASE("a run that takes no time is plotted along its steps, and is none the longer for that") {
    const Words words{"report", examplePath("heated_tank"), "FillAndHeat", "--layout=builtin"};
    const auto runWith = [&](const Words& more) {
        Words all = words;
        all.insert(all.end(), more.begin(), more.end());
        return chartedBy(all)["run"];
    };
    const nlohmann::json run = runWith({"--watch", "Tank.allInstances().heatingTime", "-o"});
    CHECK(run["timeline"]["isTimed"] == false);
    const nlohmann::json& plot = run["timeline"]["plots"][0];
    CHECK(plot["unit"] == "min");
    REQUIRE(plot["points"].size() == 11);
    CHECK(plot["points"][3][1] == 30);
    CHECK(run["steps"] == runWith({"-o"})["steps"]);
}

// From 10 s on, the level is the flow, so 95 % lie within 1.96 × 0.5 L of 3 L.
TEST_CASE("under Monte Carlo, the band is that of the samples") {
    const ModelFile file(driven::basin());
    const nlohmann::json bands =
        chartedBy({"report", file.path(), "--send", "Start", "--in", "self.flow=3 ± 0.5 L", "--until", "15",
                   "--watch", "level", "--samples", "1000", "--layout=builtin", "-o"})["bands"];
    CHECK(bands["samples"] == 1000);
    CHECK(bands["curves"][0].front().dump() == "[0.0,0,0,0]");
    const std::vector<double> last = bands["curves"][0].back();
    CHECK(last[0] == 15);
    CHECK(last[1] == doctest::Approx(2.02).epsilon(0.04));
    CHECK(last[2] == doctest::Approx(3).epsilon(0.02));
    CHECK(last[3] == doctest::Approx(3.98).epsilon(0.03));
}

TEST_CASE("a large sweep keeps evenly spaced rows, with every value of its last range") {
    const ModelFile file(driven::basin());
    const nlohmann::json sweep = chartedBy({"sweep", file.path(), "--vary", "self.spare=1..2600", "--vary",
                                            "self.flow=1..2 L", "--watch", "spare", "--report"})["sweep"];
    CHECK(sweep["done"] == 5200);
    CHECK(sweep["rows"].size() == 1734);
    CHECK(sweep["rows"][1].dump() == R"([4,["2","2"],[2,"Idle"],""])");
}

TEST_CASE("the replay of a failure holds the step at which it parted, however long the run") {
    const ModelFile file(countdown());
    const auto partingAfter = [&](const std::string& keys, const Words& options) {
        writeFile(file.path("a.test.toml"), "model = 'model.uml'\n[[test]]\nrun = 'Countdown'\n" + keys);
        Words words{"test", file.path("a.test.toml")};
        words.insert(words.end(), options.begin(), options.end());
        return chartedBy(words)["tests"][0]["replay"]["recorded"]["run"];
    };
    // The k-th subtraction is step 3k + 2.
    CHECK(partingAfter("in.n = 9\nnot-fired = ['lower']", {"--report"})["landmark"] == 5);
    partingAfter("in.n = 0\nsnapshot = true", {"--update-snapshots", "--report"});
    CHECK(partingAfter("in.n = 2\nsnapshot = true", {"--report"})["landmark"] == 5);
    const nlohmann::json run = partingAfter("in.n = 5000\norder = ['finish', 'lower']", {"--report"});
    CHECK(run["landmark"] == 15'002);
    CHECK(run["clips"][0]["first"] == 14'952);
}

TEST_SUITE_BEGIN("browser");

TEST_CASE("plots, states and messages go with the replay") {
    const ModelFile file(driven::basin());
    browseAfter({"report", file.path(), "--in", "self.flow=4 ± 0.1 L", "--send", "Start", "--send",
                 "Say{word = '<b>'} at 5 s", "--send", "drain(1) at 6 s", "--watch", "level", "--convert",
                 "level=mL", "-o"},
                0,
                {{"read .strip .title", "level | Basin#1"},
                 {"read .plot .reading", "(12000 ± 300) mL"},
                 {"read .stay title", "Filling | Full"},
                 {"count .plot .band", "1"},
                 {"point .plot .chart at 400"},
                 {"read #clock, .plot .reading", "(4000 ± 100) mL | t = 10 s"},
                 {"press Home"},
                 {"read .plot .reading", "0 mL"},
                 {"point .plot .chart at 100 to 200"},
                 {"read .stay title", "Filling"},
                 {"press v"},
                 {"read .party text", "outside | Basin#1"},
                 {"read .message text", R"(Start | Say(word: "<b>") (discarded) | drain(1) (discarded))"},
                 {"count .message.coming", "3"},
                 {"click .message:nth-of-type(2)"},
                 {"read #headline", R"(Basin#1 discards Say(word: "<b>"))"},
                 {"count .message.coming", "1"},
                 {"count .message .filled, b", "1"}});
}

TEST_CASE("a timed activity is one execution, and under Monte Carlo its durations are at their means") {
    browseAfter({"report", examplePath("coffee"), "--durations", "random", "--samples", "100", "-o"}, 0,
                {{"read #clock", "t = 150 s"},
                 {"count .edge:not(.travelled)", "0"},
                 {"choose Drip"},
                 {"read .selected .note", "true | {45 s..75 s}"},
                 {"press p"},
                 {"read [data-section=gives] dt", "to Read the clock"},
                 {"press ArrowRight ArrowRight"},
                 {"read #headline", "Brew resumes"}});
}

TEST_CASE("a sweep has a chart of each result, with a line for each value of the other input") {
    browseAfter({"sweep", examplePath("toy_car"), "Velocity", "--in", "start=0 m", "--vary",
                 "end=[10 ± 1 m, 20 ± 1 m]", "--vary", "duration=0..4 s", "--convert", "velocity=km/h",
                 "--report"},
                1,
                {{"read #verdict, #summary", "2 failed | 10 rows"},
                 {"read figcaption", "distance [m] | velocity [km/h]"},
                 {"read .key", "end = 10 ± 1 m | end = 20 ± 1 m"},
                 {"read figure:last-child .family:last-of-type circle:last-child",
                  "Row 10: (18.00 ± 0.90) km/h end = 20 ± 1 m duration [s] = 4"},
                 {"count figure:last-child .cross", "2"},
                 {"pick #abscissa 0"},
                 {"count figure:last-child .family", "5"},
                 {"choose Rows"},
                 {"read tr:last-child", "10 20 ± 1 m 4 20 1 18 0.9"}});
}

TEST_CASE("each failure is replayed on its own model") {
    const ModelFile first(countdown());
    const ModelFile second(driven::basin());
    writeFile(first.path("a.test.toml"),
              "model = 'model.uml'\n[[test]]\nrun = 'Countdown'\nin.n = 1\nexpect.rest = 1");
    writeFile(second.path("b.test.toml"), R"(model = "model.uml"
        [[test]]
        run = "Basin"
        steps = [{ send = "Start" }, { wait = "1 min", always = "level < 5 L" }])");
    browseAfter({"test", first.path("a.test.toml"), second.path("b.test.toml"), "--report"}, 1,
                {{"read .flagged.error .name", "rest"},
                 {"count #drawer:not([hidden])", "0"},
                 {"click .finding.failed:last-child button"},
                 {"read .active.flagged.error .name, #clock", "Filling | t = 30 s"},
                 {"read .strip .reading", "6 L | false | Filling"},
                 {"press Home e e"},
                 {"read #headline", "Basin#1 enters Filling"}});
}

TEST_SUITE_END();

} // namespace fumlvm::testing
