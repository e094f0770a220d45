#include "library/uncertainty/statistics.h"
#include "tests/library/quantities/outcome.h"

#include <algorithm>
#include <functional>

using namespace fumlvm;
using outcome::near;

namespace {

/// Counts the bytes that are in use.
struct CountingMemory final : std::pmr::memory_resource {
    void* do_allocate(std::size_t bytes, std::size_t alignment) override {
        used += bytes;
        ++allocations;
        return std::pmr::new_delete_resource()->allocate(bytes, alignment);
    }
    void do_deallocate(void* block, std::size_t bytes, std::size_t alignment) override {
        used -= bytes;
        std::pmr::new_delete_resource()->deallocate(block, bytes, alignment);
    }
    bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

    std::size_t used = 0;
    std::size_t allocations = 0;
};

/// Smooth everywhere, and bounded, so that they can be chained at random.
UReal randomStep(std::uint64_t choice, const UReal& a, const UReal& b) {
    switch (choice % 14) {
    case 0: return (a + b) / 2;
    case 1: return (a - b) / 2;
    case 2: return sin(a * b);
    case 3: return a / (2 + cos(b));
    case 4: return sqrt(1 + a * a) - b / 2;
    case 5: return log(2 + tanh(a)) * b;
    case 6: return exp(-(a * a)) + log10(1 + b * b);
    case 7: return atan2(a, 2 + sin(b));
    case 8: return pow(2 + sin(a), cos(b));
    case 9: return asin(sin(a) / 2) + acos(cos(b) / 2);
    case 10: return tan(atan(a) / 2) + cbrt(2 + sin(b));
    case 11: return sinh(sin(a)) / cosh(b);
    case 12: return pow(2 + sin(a), -1.5) + inverse(2 + cos(b));
    default: return abs(sin(a) - 2) - b / 2;
    }
}

UReal randomFormula(Random random, std::vector<UReal> values, bool readsAsItGoes) {
    for (int i = 0; i < 60; ++i) {
        const std::size_t a = values.size() - 1 - random.below(3);
        const std::size_t b = random.below(values.size());
        values.push_back(randomStep(random(), values[a], values[b]));
        if (readsAsItGoes)
            REQUIRE(values.back().u() >= 0);
    }
    return values.back();
}

} // namespace

TEST_CASE("independent operands combine in quadrature") {
    const UReal a(10, 0.3);
    const UReal b(4, 0.2);
    CHECK((a + b).u() == near(std::sqrt(0.13)));
    CHECK((a * b).u() == near(std::sqrt(1.2 * 1.2 + 2 * 2)));
    CHECK((a / b).u() == near(2.5 * std::hypot(0.03, 0.05)));
    CHECK((a / -2).u() == near(0.15));
}

TEST_CASE("a value remembers its sources, unless it is made independent") {
    const UReal x(10, 0.3);
    const UReal twin = x; // NOLINT(performance-unnecessary-copy-initialization): the copy is under test
    CHECK((x - twin).u() == 0);
    CHECK((x * twin).u() == near(6));
    const UReal y = UReal::independent(10, 0.3);
    CHECK((y + y).u() == near(std::sqrt(0.18)));
    CHECK((x + y + x).u() == near(std::sqrt(0.45)));
}

TEST_CASE("propagation agrees with numerical derivatives") {
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
        Random random(seed);
        std::vector<UReal> measured;
        std::vector<UReal> exact;
        for (std::uint64_t count = 3 + random.below(25); count > 0; --count) {
            exact.emplace_back(4 * random.fraction() - 2);
            measured.emplace_back(exact.back().x(), 1e-4 * (1 + random.fraction()));
        }
        double variance = 0;
        for (std::size_t i = 0; i < exact.size(); ++i) {
            const auto shifted = [&](double step) {
                std::vector<UReal> inputs = exact;
                inputs[i] += step;
                return randomFormula(random, inputs, false).x();
            };
            variance += std::pow((shifted(1e-6) - shifted(-1e-6)) / 2e-6 * measured[i].u(), 2);
        }
        CAPTURE(seed);
        CHECK(randomFormula(random, measured, seed % 2 == 0).u() ==
              doctest::Approx(std::sqrt(variance)).epsilon(1e-6).scale(1e-6));
    }
}

TEST_CASE("exactly one of less, equal and greater holds") {
    CHECK(UReal(1, 0.5) == UReal(1.8, 0.4));
    CHECK(UReal(1, 0.1) < UReal(2, 0.1));
    Random random(1);
    for (int i = 0; i < 500; ++i) {
        const UReal a = UReal(random.fraction(), 0.06) + UReal(0, 0.08);
        const UReal b(random.fraction(), 0.1);
        CHECK((a < b) == (a.x() + 0.2 < b.x()));
        CHECK((a < b) + (a == b) + (a > b) == 1);
    }
    CHECK(max(UReal(4, 0.2), UReal(10, 0.3)).u() == 0.3);
    CHECK(min(UReal(4, 0.2), UReal(10, 0.3)).u() == 0.2);
    CHECK(max(UReal(1, 1), UReal(1.5, 1)).x() == 1.5);
    CHECK(min(UReal(1, 1), UReal(1, 2)).u() == 2);
}

TEST_CASE("rounding keeps the uncertainty") {
    CHECK(floor(UReal(2.7, 0.1)).x() == 2);
    CHECK(ceil(UReal(2.2, 0.1)).x() == 3);
    CHECK(round(UReal(-2.5, 0.1)).x() == -2);
    CHECK(round(UReal(2.5, 0.1)).u() == 0.1);
}

TEST_CASE("no infinity or NaN is ever made") {
    CHECK(FAULT_OF(1 / UReal(0.1, 0.2)).code == "division-by-zero");
    CHECK(FAULT_OF(UReal(1) / 0).code == "division-by-zero");
    CHECK(FAULT_OF(pow(UReal(0), -1)).code == "division-by-zero");
    CHECK(FAULT_OF(sqrt(UReal(-4, 0.1))).code == "domain-error");
    CHECK(FAULT_OF(sqrt(UReal(0, 0.1))).code == "domain-error");
    CHECK(FAULT_OF(pow(UReal(-8), 0.5)).code == "domain-error");
    CHECK(FAULT_OF(log(UReal(0))).code == "domain-error");
    CHECK(FAULT_OF(asin(UReal(1, 0.1))).code == "domain-error");
    CHECK(FAULT_OF(UReal(1, -1)).code == "domain-error");
    CHECK(FAULT_OF(exp(UReal(1000))).code == "overflow");
    CHECK(FAULT_OF(UReal(1, 1e300) * 1e300).code == "overflow");
    CHECK(sqrt(UReal(0)).u() == 0);
    CHECK((UReal(0, 3e-200) + UReal(0, 4e-200)).u() == near(5e-200));
}

TEST_CASE("a step that hides an uncertainty is noticed") {
    const UReal x(0, 10);
    CHECK(pow(x, 2).hidesUncertainty());
    CHECK((x * x + 1).hidesUncertainty());
    CHECK(cos(UReal(0, 0.1)).hidesUncertainty());
    CHECK_FALSE(pow(UReal(100, 10), 2).hidesUncertainty());
    CHECK_FALSE((x * UReal(5, 0.1)).hidesUncertainty());
    CHECK_FALSE(cos(UReal(0)).hidesUncertainty());
}

TEST_CASE("printing rounds as the GUM advises") {
    CHECK(toText(UReal(10, 0.0014142)) == "10.0000 ± 0.0014");
    CHECK(toText(UReal(100.021473, 0.000351)) == "100.02147 ± 0.00035");
    CHECK(toText(UReal(1.23456, 0.0996)) == "1.23 ± 0.10");
    CHECK(toText(UReal(12345, 678)) == "12350 ± 680");
    CHECK(toText(UReal(-0.001, 2)) == "0.0 ± 2.0");
    CHECK(toText(UReal(6.6743e-11, 1.5e-15)) == "6.67430e-11 ± 1.5e-15");
    CHECK(toText(UReal(0.1)) == "0.1");
}

TEST_CASE("a long sum takes linear memory, and its uncertainty can be read at every step") {
    constexpr int count = 100'000;
    CountingMemory memory;
    {
        const UReal gain(1, 0.001, nullptr, &memory);
        UReal sum;
        UReal half;
        int wrong = 0;
        for (int n = 1; n <= count; ++n) {
            sum += gain * UReal(1, 0.5, nullptr, &memory);
            wrong += sum.u() == near(std::hypot(0.001 * n, 0.5 * std::sqrt(n)), 1e-9) ? 0 : 1;
            half = n == count / 2 ? sum : half;
        }
        CHECK(wrong == 0);
        CHECK(memory.used < std::size_t{150} * count);
        CHECK((sum - half).u() == near(half.u(), 1e-9));
    }
    CHECK(memory.used == 0);
}

TEST_CASE("a loop over fixed sources takes bounded memory, and none if they are few") {
    for (const std::size_t count : {6U, 40U}) {
        CountingMemory memory;
        std::vector<UReal> inputs;
        while (inputs.size() < count)
            inputs.emplace_back(1, 0.1, nullptr, &memory);
        UReal sum;
        for (int lap = 0; lap < 2000; ++lap)
            for (const UReal& input : inputs)
                sum += input;
        CHECK(sum.u() == near(200 * std::sqrt(count), 1e-9));
        CHECK(memory.used < 50'000);
        CHECK((memory.allocations == count) == (count == 6));
    }
}

TEST_CASE("an integrated random walk has its known variance") {
    constexpr int steps = 50'000;
    UReal x;
    UReal v;
    int inside = 0;
    for (int i = 0; i < steps; ++i) {
        v += UReal(1, 1);
        x += v;
        inside += x < 1e12 ? 1 : 0;
    }
    CHECK(inside == steps);
    CHECK(x.u() == near(std::sqrt(steps * (steps + 1.0) * (2.0 * steps + 1) / 6), 1e-9));
}

TEST_CASE("a rotation keeps its uncertainty, though the cheap bound on it grows without limit") {
    UReal x(1, 0.1);
    UReal y(0, 0.1);
    for (int i = 0; i < 10'000; ++i)
        y = 0.6 * std::exchange(x, 0.8 * x - 0.6 * y) + 0.8 * y;
    CHECK(x.u() == near(0.1, 1e-9));
}

TEST_CASE("u in a long feedback loop is what its sources add up to") {
    const auto byBudget = [](const UReal& value) {
        double variance = 0;
        for (const BudgetLine& line : budgetOf(value))
            variance += line.contribution * line.contribution;
        return std::sqrt(variance);
    };
    for (const std::uint32_t serialStep : {0U, 1U}) {
        CountingMemory memory;
        {
            std::uint32_t serial = 0;
            const auto noise = [&](double x, double u) {
                return UReal(x, u, nullptr, &memory, serial += serialStep);
            };
            const UReal gain = noise(4, 0.01);
            UReal x, v, gust, total;
            for (int step = 1; step <= 1200; ++step) {
                gust = gust * 0.9 + noise(0, 0.02);
                const UReal a = (1 - (x + noise(0, 0.01))) * gain - v * 2 + gust;
                v += a * 0.01;
                x += v * 0.01;
                total += x;
                const double u = a.u();
                if (step % 200 != 0)
                    continue;
                CHECK(u == near(byBudget(a), 1e-10));
                CHECK(total.u() == near(byBudget(total), 1e-10));
                CHECK(budgetOf(x).size() == static_cast<std::size_t>(2 * step + 1));
                CHECK(((x + v + gust) - (gust + v + x)).u() < 1e-15);
            }
        }
        CHECK(memory.used == 0);
    }
}
