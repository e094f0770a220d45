#include "tools/suites/closeness.h"
#include "tools/suites/snapshot.h"
#include "tools/suites/workers.h"

#include <doctest/doctest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>

using namespace fumlvm;
using namespace fumlvm::suites;

namespace {

Quantity metres(double x, double u = 0) {
    return {UReal(x, u), "m"};
}

bool agree(const Quantity& expected, const Quantity& actual, const Bounds& bounds = {}) {
    return !discrepancy(expected, actual, bounds);
}

} // namespace

TEST_CASE("quantities agree in value and in uncertainty, after conversion") {
    CHECK(agree({UReal(300, 50), "cm"}, metres(3, 0.5)));
    CHECK(!agree(metres(3.1, 0.5), metres(3, 0.5)));
    CHECK(!agree(metres(3, 0.7), metres(3, 0.5)));
    CHECK(!agree(metres(3), metres(3, 0.5)));
    CHECK(!agree({3, "s"}, metres(3)));
    CHECK(agree({UReal(0, 0.5), "degC"}, {UReal(32, 0.9), "degF"}));
    CHECK(agree({0, "degF"}, {459.67 / 1.8, "K"}));
    CHECK(!agree({1, "Gy"}, {1, "Sv"}));
}

TEST_CASE("a result agrees with itself as it is printed, unless a tolerance is stated") {
    const Quantity actual = metres(10.00003, 0.00141421);
    CHECK(agree(metres(10, 0.0014), actual));
    CHECK(!agree(metres(10.0001, 0.0014), actual));
    CHECK(!agree(metres(10, 0.0015), actual));
    CHECK(!agree(metres(10.00001, 0.0014), actual));
    CHECK(!agree(metres(10, 0.0014), actual, {.relative = 1e-9}));
}

TEST_CASE("tolerances") {
    CHECK(agree(metres(100), metres(100.9), {.relative = 0.01}));
    CHECK(!agree(metres(100), metres(101.1), {.relative = 0.01}));
    CHECK(agree({20, "degC"}, {20.4, "degC"}, {.absolute = {Quantity(0.9, "degF")}}));
    CHECK(!agree({20, "degC"}, {20.6, "degC"}, {.absolute = {Quantity(0.9, "degF")}}));
    // The combined standard uncertainty is 0.5.
    CHECK(agree(metres(10, 0.3), metres(10.9, 0.4), {.k = 2}));
    CHECK(!agree(metres(10, 0.3), metres(11.1, 0.4), {.k = 2}));
    CHECK(!agree(metres(10, 0.3), metres(10.9, 0.4), {.k = 2, .u = 0.1}));
    CHECK(agree(metres(10, 0.38), metres(10, 0.4), {.u = 0.1}));
}

TEST_CASE("a difference shows the changed lines amid a few others") {
    CHECK(differenceOf("a\nb\n", "a\nb\n").empty());
    CHECK(differenceOf("", "a\n") == "+ a\n");
    CHECK(differenceOf("a\nb\nc\nd\ne\nf\ng\nh\n", "a\nb\nc\nX\ne\nf\ng\nh\n") ==
          "  …\n  b\n  c\n- d\n+ X\n  e\n  f\n");
    CHECK(differenceOf("a\nb\nc\n", "b\nc\na\n") == "- a\n  b\n  c\n+ a\n");
}

TEST_CASE("a job that crashes, exits or hangs takes no other with it") {
    const auto work = [](std::size_t job) {
        const rlimit noCore{};
        setrlimit(RLIMIT_CORE, &noCore);
        if (job == 1)
            std::raise(SIGSEGV);
        if (job == 2)
            _exit(7);
        if (job == 3) {
            setDeadline(0.01);
            pause();
        }
        return std::string(job * 100'000, 'x');
    };
    for (const std::size_t processes : {1U, 3U}) {
        std::map<std::size_t, Reply> replies;
        runInWorkers(
            6, processes, work, [&](std::size_t job, Reply reply) { replies[job] = std::move(reply); },
            nullptr);
        REQUIRE(replies.size() == 6);
        CHECK(replies[0].ending == Reply::Ending::Answered);
        CHECK(replies[1].ending == Reply::Ending::Crashed);
        CHECK(replies[2].text == "exit status 7");
        CHECK(replies[3].ending == Reply::Ending::TimedOut);
        CHECK(replies[5].text.size() == 500'000);
    }
}
