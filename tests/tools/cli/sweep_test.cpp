#include "tests/tools/cli/harness.h"
#include "vm/support/file.h"

#include <doctest/doctest.h>

#include <algorithm>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

const std::string car = FUMLVM_SOURCE_DIR "/activities/toy_car/toy_car.uml";

Reply swept(const std::string& table, Words more = {}) {
    more.insert(more.begin(), {"sweep", car, "Velocity", "-", "--in", "start=0 m"});
    return call(more, table);
}

/// The first row's velocity, or the error that kept it from having one.
std::string velocityIn(const std::string& table, Words more = {}) {
    more.emplace_back("--json");
    const Reply reply = swept(table, more);
    return reply.status == 0 ? reply.at("/rows/0/outputs/velocity/0/text")
                             : reply.at("/diagnostics/0/message");
}

std::string inUtf16(const std::string& ascii) {
    std::string bytes = "\xFF\xFE";
    for (const char c : ascii)
        bytes += {c, '\0'};
    return bytes;
}

} // namespace

TEST_CASE("a sweep writes a row for each row, in the units of the first, and goes on after a failure") {
    const Reply reply = swept("end [m],duration\n10,4 s\n1,0 s\n2 km,1 s\n");
    CHECK(reply.status == 1);
    CHECK(reply.out.starts_with("row,end [m],duration,distance [m],u(distance) [m],velocity [m/s],"
                                "u(velocity) [m/s],other,outcome,message\n"
                                "1,10,4 s,10,0,2.5,0,,done,\n2,1,0 s,,,,,,fault,"));
    CHECK(reply.out.ends_with("3,2 km,1 s,2000,0,2000,0,,done,\n"));
    CHECK(contains(reply.err, "row 2: "));
    CHECK(contains(swept("end,duration\n1 m,1 s\n1 km,1 s\n").out, "2,1 km,1 s,1000,"));
}

TEST_CASE("tables are read as spreadsheets save them") {
    for (const std::string& table : std::vector<std::string>{
             "\uFEFFend [m];duration [s]\r\n1.234,5;1\r\n",
             "Runs of 3 May, end of term\n\nEnd (m),Duration (s),,\n,,,\n\"1,234.5\",1,,\n",
             "```csv\nend [m],duration [s]\n1234.5,1\n```\n", "sep=;\nend;duration\n[m];s\n1 234,5;1",
             "note,duration [s],end [km]\r\"a\"\"b\",1,1.2345\r",
             inUtf16("end [m]\tduration [s]\r\n1234,5\t1\r\n")}) {
        INFO(table);
        CHECK(velocityIn(table) == "\"1234.5 m/s\"");
    }
    CHECK(velocityIn("end [m]\n2,5\n", {"--in", "duration=1 s"}) == "\"2.5 m/s\"");
    CHECK(velocityIn("end [m],u(end) [cm],duration [s]\n10,50,1\n") == "\"(10.00 ± 0.50) m/s\"");
    CHECK(velocityIn("end [\xB5m],duration [s]\n2e6,1\n", {"--encoding", "windows-1252"}) == "\"2 m/s\"");
}

TEST_CASE("what is ambiguous or wrong in a table is named") {
    const std::string header = "end [m];duration [s]\n";
    CHECK(contains(velocityIn(header + "1.234;1\n"),
                   "'1.234' may have a decimal mark or a thousands separator"));
    CHECK(velocityIn(header + "1.234;1\n", {"--decimal", "comma"}) == "\"1234 m/s\"");
    CHECK(contains(velocityIn(header + "1.5;1\n2,5;1\n"), "'2,5' has a decimal comma, but '1.5' in line 2"));
    CHECK(contains(velocityIn(header + "2024-01-02;1\n"), "may be a date"));
    CHECK(contains(velocityIn(header + "\"1;1\n"), "never closed"));
    CHECK(contains(velocityIn(header), "no rows"));
    CHECK(contains(velocityIn("end [m],duration [s]\n1,5,1\n"), "the row has 3 cells"));
    CHECK(contains(velocityIn("end [m],duratin [s]\n1,1\n"), "'duratin [s]' names no input"));
    CHECK(contains(velocityIn("end [m],start [m],duration [s]\n1,1,1\n"), "given twice"));
    CHECK(contains(velocityIn("end [\xB5m],duration [s]\n1,1\n"), "not valid UTF-8"));
    CHECK(swept("end [m]\n1\n", {"--json"}).failure() == "2 missing-input");
    CHECK(swept("end [blob],duration [s]\n1,1\n", {"--json"}).failure() == "2 unknown-unit");
}

TEST_CASE("ranges give all combinations, the last varying fastest") {
    const ModelFile model(echo("A", typed("Real")));
    const auto valuesOf = [&](const std::string& range) {
        const Reply reply = callForJson({"sweep", model.path(), "--vary", "x=" + range});
        std::string values;
        for (std::size_t i = 0; reply.status == 0 && i < reply.count("/rows"); ++i)
            values += reply.at("/rows/" + std::to_string(i) + "/outputs/y/0") + " ";
        return values;
    };
    CHECK(valuesOf("-0.3..0.1 by 0.1") == "-0.3 -0.2 -0.1 0.0 0.1 ");
    CHECK(valuesOf("3..1") == "3.0 2.0 1.0 ");
    CHECK(valuesOf("0..1 points 3") == "0.0 0.5 1.0 ");
    CHECK(valuesOf("1..1000 times 10") == "1.0 10.0 100.0 1000.0 ");
    for (const char* wrong : {"1..2 by 0", "1..2 by -1", "1", "0..1 times 2", "1..2 points 1", "[]"})
        CHECK(valuesOf(wrong).empty());
    CHECK(contains(swept("end [m]\n2\n6\n", {"--vary", "duration=1..2 s", "--format", "semicolons"}).out,
                   "2;2;2;2;0;1;0;;done;\n3;6;1;6;0;6;0;;done;\n"));
}

TEST_CASE("a model's text is no formula in the results") {
    const ModelFile model(echo("A", typed("String")));
    CHECK(call({"sweep", model.path(), "-"}, "x\n=1+1\n").out.ends_with("1,'=1+1,'=1+1,,done,\n"));
}

TEST_CASE("each row can be a Monte Carlo simulation, which gives what run gives") {
    const Reply row = swept("end [m],duration [s]\n10 ± 1,2\n", {"--samples", "999", "--json"});
    CHECK(row.at("/rows/0/outputs") ==
          callForJson({"run", car, "Velocity", "--in", "start=0 m", "--in", "end=10 ± 1 m", "--in",
                       "duration=2 s", "--samples", "999"})
              .at("/outputs"));
    CHECK(row.number("/rows/0/outputs/velocity/0/u") == doctest::Approx(0.5).epsilon(0.05));
}

TEST_CASE("threads and shards leave a sweep's results as they are") {
    const ModelFile folder("");
    const auto sweep = [](Words more) {
        more.insert(more.end(), {"--vary", "duration=-600..600 s"});
        return swept("end\n1 ± 0.1 ft\n2 m\n", more);
    };
    const Reply whole = sweep({"-j", "1"});
    CHECK(std::ranges::count(whole.out, '\n') == 1 + 2 * 1201);
    CHECK(sweep({"-j", "4"}).out == whole.out);
    Words merge{"merge"};
    for (const std::string number : {"3", "1", "2"}) {
        merge.push_back(folder.path(number));
        CHECK(sweep({"--shard", number + "/3", "-o", merge.back()}).status == 0);
    }
    CHECK(call(merge).out == whole.out);
    CHECK(call(merge).status == 1);
    merge.insert(merge.end(), {"-o", folder.path("all.jsonl")});
    call(merge);
    CHECK(readFile(folder.path("all.jsonl")) == sweep({"--format", "jsonl"}).out);
}

TEST_CASE("a cell that is no value gets one line, without the expression made of it") {
    const auto messageFor = [](const std::string& cell) {
        return velocityIn("end [m],duration [s]\n" + cell + ",1\n");
    };
    CHECK(contains(messageFor("#N/A"), "'#N/A' is no number"));
    CHECK(contains(messageFor("50%"), "is converted to a length"));
    for (const std::string cell : {"#N/A", "50%", "-", "n/a", "3 blob", "1 +"}) {
        const std::string message = messageFor(cell);
        CHECK_MESSAGE(
            (contains(message, "input 'end'") && !contains(message, "\\n") && !contains(message, "column")),
            message);
    }
}
