#pragma once

#include "tools/session/firing_counter.h"

namespace fumlvm::suites {

/// Where a run parted from what was expected.
struct Parting {
    static constexpr std::uint64_t atEnd = 0;
    static constexpr std::uint64_t atLastFiring = ~std::uint64_t{0};

    const Element* element = nullptr; ///< A node, state or transition, if one is to blame.
    std::uint64_t firing = atEnd;     ///< Which of its firings, from 1.
};

/// One reason why a test failed.
struct Failure {
    Diagnostic diagnostic;
    std::string expected; ///< These two are empty unless values were compared.
    std::string actual;
    std::string details; ///< Further lines, such as a difference.
    Parting parting;
    std::vector<std::string> watches; ///< What is worth following in a replay.
};

using Failures = std::vector<Failure>;

enum class Verdict { Passed, Failed, Skipped };

/// What it takes, besides a test's own inputs and settings, to do one of its runs again without the suite.
struct Rerun {
    std::vector<std::string> events; ///< As for --send.
    std::vector<std::string> watches;
    std::optional<double> until;
    std::optional<std::uint64_t> sample; ///< From 1.
    std::optional<std::uint64_t> schedule;
};

struct NamedInput {
    std::string name;
    std::string text;
};

struct Result {
    std::string name;
    Location location; ///< In its suite.
    Verdict verdict = Verdict::Skipped;
    std::string reason; ///< For skipping it.
    double seconds = 0;
    Failures failures;
    Diagnostics warnings;
    std::string standardOutput; ///< Kept if it failed.
    std::string snapshot;       ///< Kept if it is to be written.
    FiringCounts counts;        ///< Kept for coverage.
    /// Of the first other order in which the result was different.
    std::optional<std::uint64_t> schedule;

    // If it failed:
    std::vector<NamedInput> inputs;
    std::string command;        ///< For a shell, to see the failure again. Empty if that cannot be told.
    std::optional<Rerun> rerun; ///< Absent if the run was refused, or never came back.
};

/// For the way from a worker to its parent, which has the same addresses.
std::string packed(const Result& result);
Result unpacked(std::string_view bytes);

} // namespace fumlvm::suites
