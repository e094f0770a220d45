#pragma once

// What a *.test.toml file says. docs/testing.md gives the format.

#include "tools/session/workspace.h"
#include "tools/suites/datum.h"
#include "vm/engine/machine.h"

namespace fumlvm::suites {

/// How a test is run. The command line gives the first values, and a suite changes them.
struct Settings {
    /// With fewer, the noise would let almost any result pass.
    static constexpr std::uint64_t fewestSamples = 100;

    WorkspaceOptions workspace{.compile = {.checksConstraints = true}};
    std::vector<std::filesystem::path> definitions; ///< Of units.
    RunOptions run{.maxSteps = 100'000'000};
    double timeout = 60;         ///< Seconds of wall time, for each run.
    std::uint64_t schedules = 0; ///< How many other orders are tried.
    std::string until;           ///< A time, which may be in the model's own units.
    bool usesDefaultInputs = false;
    bool checksFirst = true; ///< For mistakes of units, as `fumlvm run` does.
    bool isMonteCarlo = false;
    std::uint64_t samples = 10'000;
};

/// How far a number may lie from the expected one. The widest of the bounds counts.
struct Tolerance {
    std::optional<double> relative;
    std::vector<Datum> absolute; ///< Numbers, or quantities, each for the values of its dimension.
    std::optional<double> k;     ///< Combined standard uncertainties.
    std::optional<double> u;     ///< Relative, for the uncertainty itself.
};

enum class SnapshotScope { None, Results, Everything };

/// A condition over time, which is looked at whenever the model is at rest.
struct Claim {
    bool isAlways = false; ///< Otherwise it must hold at least once.
    Datum condition;
    std::optional<Datum> within; ///< Without it, the claim is about the whole run or step.
};

/// One step of a scenario. It sends, waits or does neither, and then expects what a test can of its end.
struct ScenarioStep {
    int line = 0;
    std::optional<Datum> send;
    std::optional<Datum> wait;
    std::optional<Datum> states; ///< A list.
    Datum outputs;
    std::vector<Datum> assertions;
    std::vector<Claim> claims; ///< About the time that it waits.
};

struct Test {
    std::string name;
    Location location;
    std::filesystem::path model;
    std::string entry;
    Settings settings;
    std::optional<std::string> skip; ///< The reason.

    Datum inputs;
    std::string standardInput;
    std::vector<ScenarioStep> steps;

    Datum outputs;
    Datum objects; ///< By class.
    std::optional<Datum> time;
    std::optional<Datum> states; ///< A list.
    Datum frequencies;           ///< By output, then by value.
    /// By the name of an output or attribute; that of the empty name is for all others.
    std::map<std::string, Tolerance> tolerances;
    std::optional<std::string> standardOutput;
    std::vector<Datum> standardOutputParts;
    std::vector<Datum> assertions;
    std::vector<Claim> claims;
    std::vector<Datum> order;
    std::vector<Datum> fired;
    std::vector<Datum> notFired;
    std::string error;
    SnapshotScope snapshot = SnapshotScope::None;
    /// It has no expectations but the model's own calls of the assertion library.
    bool mustAssert = false;

    /// Whether any run without a fault would pass it.
    bool expectsNothing() const;
    Location at(const Datum& datum) const { return {location.file, datum.line}; }
};

inline constexpr std::string_view suiteSuffix = ".test.toml";

/// The tests of a suite file, one for each case. Throws an io or syntax Error.
std::vector<Test> readSuite(const std::filesystem::path& path, const Settings& defaults);

} // namespace fumlvm::suites
