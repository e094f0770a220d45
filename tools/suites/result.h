#pragma once

#include "tools/session/firing_counter.h"

namespace fumlvm::suites {

/// One reason why a test failed.
struct Failure {
    Diagnostic diagnostic;
    std::string expected; ///< These two are empty unless values were compared.
    std::string actual;
    std::string details; ///< Further lines, such as a difference.
};

using Failures = std::vector<Failure>;

enum class Verdict { Passed, Failed, Skipped };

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
};

/// For the way from a worker to its parent, which has the same addresses.
std::string packed(const Result& result);
Result unpacked(std::string_view bytes);

} // namespace fumlvm::suites
