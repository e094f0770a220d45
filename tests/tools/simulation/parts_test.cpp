// The parts of simulation that need no model.

#include "tests/support/scratch_folder.h"
#include "tools/simulation/monte_carlo/distribution.h"
#include "tools/simulation/parallel.h"
#include "tools/simulation/sweep/cells.h"
#include "tools/simulation/sweep/csv.h"
#include "vm/support/random.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

using namespace fumlvm;
using namespace fumlvm::simulation;
using doctest::Approx;

TEST_CASE("work is delivered whole and in order") {
    for (const unsigned threads : {1U, 2U, 7U}) {
        std::uint64_t next = 13;
        workInOrder({13, 20'000}, threads, [&]() -> Worker {
            return [&](Span span) -> Delivery {
                return [&, span] {
                    CHECK(span.first == std::exchange(next, span.last));
                    CHECK(span.first / milestone == (span.last - 1) / milestone);
                    return true;
                };
            };
        });
        CHECK(next == 20'000);
    }
}

TEST_CASE("a delivery can end the work, and so does an exception") {
    std::uint64_t reached = 0;
    workInOrder({0, 1'000'000'000'000}, 3, [&]() -> Worker {
        return [&](Span span) -> Delivery { return [&, span] { return (reached = span.last) < 5000; }; };
    });
    CHECK(reached == 5000);
    const Worker failing = [](Span span) -> Delivery {
        if (span.last > 100)
            throw Error("limit", "too far");
        return [] { return true; };
    };
    CHECK(testing::refusalOf([&] { workInOrder({0, 1'000'000}, 3, [&] { return Worker(failing); }); }).code ==
          "limit");
}

TEST_CASE("shards cover the work once, evenly") {
    for (const std::uint64_t total : {0U, 3U, 7U, 100U}) {
        std::uint64_t next = 0;
        for (std::uint64_t number = 1; number <= 7; ++number) {
            const Span part = Shard{number, 7}.partOf(total);
            CHECK(part.first == std::exchange(next, part.last));
            CHECK(part.size() - total / 7 <= 1);
        }
        CHECK(next == total);
    }
}

TEST_CASE("the statistics of 1 to 1000") {
    std::vector<double> numbers(1000);
    std::iota(numbers.begin(), numbers.end(), 1);
    numbers.insert(numbers.begin(), std::nan(""));
    const Statistics statistics = statisticsOf(numbers, 0.95);
    CHECK(statistics.count == 1000);
    CHECK(statistics.mean == 500.5);
    CHECK(statistics.deviation == Approx(std::sqrt(1000.0 * 1001 / 12)));
    CHECK(statistics.symmetric.low == 25);
    CHECK(statistics.symmetric.high == 975);
    CHECK(statistics.histogram.counts == std::vector<std::uint64_t>(50, 20));
}

TEST_CASE("intervals are those that sorting all samples gives") {
    Random random(1);
    for (int trial = 0; trial < 60; ++trial) {
        std::vector<double> numbers(2 + random.below(trial % 3 == 0 ? 30 : 6000));
        for (double& x : numbers)
            x = trial % 2 == 0 ? std::floor(9 * random.fraction()) : -std::log(1 - random.fraction());
        if (trial % 5 == 0)
            std::ranges::sort(numbers);
        const double coverage = 0.5 + 0.49 * random.fraction();
        const Statistics statistics = statisticsOf(numbers, coverage);

        std::ranges::sort(numbers);
        const std::size_t q = std::min<std::size_t>(
            std::lround(coverage * static_cast<double>(numbers.size())), numbers.size() - 1);
        const std::size_t r = (numbers.size() - q + 1) / 2;
        CHECK(statistics.symmetric.low == numbers[r - 1]);
        CHECK(statistics.symmetric.high == numbers[r - 1 + q]);
        double shortest = HUGE_VAL;
        for (std::size_t i = 0; i + q < numbers.size(); ++i)
            shortest = std::min(shortest, numbers[i + q] - numbers[i]);
        CHECK(statistics.shortest.high - statistics.shortest.low == shortest);
        const Histogram& bins = statistics.histogram;
        CHECK(std::accumulate(bins.counts.begin(), bins.counts.end(), bins.below + bins.above) ==
              numbers.size());
    }
}

TEST_CASE("a small spread around a large value keeps its digits") {
    CHECK(statisticsOf(std::vector{1e15 + 1, 1e15 + 2, 1e15 + 3}, 0.95).deviation == 1);
    CHECK(statisticsOf(std::vector{1e200, 2e200, 3e200}, 0.95).deviation == Approx(1e200));
    CHECK(correlationOf(std::vector{1e15 + 1, 1e15 + 2, 1e15 + 3}, std::vector{1.0, 3.0, 2.0}) ==
          Approx(0.5));
}

TEST_CASE("tolerances are those of JCGM 101, 7.9.2") {
    CHECK(toleranceOf(0.00035, 2) / 0.000005 == Approx(1));
    CHECK(toleranceOf(0.0004, 1) / 0.00005 == Approx(1));
    CHECK(toleranceOf(2, 1) == Approx(0.5));
    CHECK(toleranceOf(9.96, 2) == Approx(0.5));
}

TEST_CASE("any text survives being written as a cell and read again") {
    constexpr std::string_view alphabet = "ab ,;\"\n1";
    Random random(2);
    for (int trial = 0; trial < 300; ++trial) {
        std::vector<std::string> cells(1 + random.below(4));
        std::string line;
        for (std::string& cell : cells) {
            for (std::uint64_t left = random.below(6); left > 0; --left)
                cell += alphabet[random.below(alphabet.size())];
            line += csvCell(cell) + ",";
        }
        line.back() = '\n';
        CHECK(CsvReader(line, ',').next()->cells == cells);
    }
}

TEST_CASE("text is never written as a formula") {
    CHECK(csvCell("=1+1") == "'=1+1");
    CHECK(csvCell("@SUM(A1)") == "'@SUM(A1)");
    CHECK(csvCell("-2+3") == "'-2+3");
    CHECK(csvCell(" +A1") == "\"' +A1\"");
    CHECK(csvCell("a;=1") == "\"a;=1\"");
    CHECK(csvCell("-2.5") == "-2.5");
}

TEST_CASE("numbers are read as spreadsheets write them") {
    CHECK(inPlainNotation("1.234,5", ',') == "1234.5");
    CHECK(inPlainNotation("1,234.5 kg.m2.s-1", '.') == "1234.5 kg.m2.s-1");
    CHECK(inPlainNotation("\u22121\u00a0234,5 ± 0,1", ',') == "-1234.5 ± 0.1");
    CHECK(inPlainNotation("1,5E-03", ',') == "1.5E-03");
    CHECK(inPlainNotation("uniform(0, 1.5)", ',') == "uniform(0, 1.5)");
    for (const char* cell : {"2024-01-02", "1/2", "12:30", "(5)", "1,5", "1.2.3", "12,34.5"})
        CHECK_THROWS_AS(inPlainNotation(cell, '.'), Error);
    CHECK_THROWS_AS(inPlainNotation("[1,5]", ','), Error);
    CHECK(readingsOf("1,234").differ);
    CHECK(!readingsOf("0,234").withPoint);
    CHECK(!readingsOf("1.234E5").withComma);
}
