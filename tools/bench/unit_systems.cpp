// Times the solving of AADL unit relations, and the loading of any files of definitions that are
// named. Each figure is the least CPU time of several rounds.

#include "library/unit_systems/aadl/aadl.h"
#include "tools/session/workspace.h"
#include "vm/support/random.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <numeric>

namespace {

using namespace fumlvm;

constexpr std::size_t baseTypes = 3;

/// Each type is a multiple of the one before it, times one base type and divided by another.
std::string systemOf(std::size_t equations, bool isShuffled) {
    Random random(1);
    std::vector<std::string> types;
    std::vector<std::string> relations;
    for (std::size_t i = 0; i < baseTypes + equations; ++i) {
        types.push_back(fmt::format("T{0} : type units (u{0}, k{0} => u{0} * 1000);\n", i));
        if (i >= baseTypes)
            relations.push_back(fmt::format(
                "{0} * T{1}[u{1}] = {2} * T{3}[u{3}] * T{4}[u{4}] / T{5}[u{5}];\n", 900 + random.below(100),
                i, 900 + random.below(100), i - 1, random.below(baseTypes), random.below(baseTypes)));
    }
    for (std::vector<std::string>* lines : {&types, &relations})
        for (std::size_t i = lines->size(); isShuffled && i > 1; --i)
            std::swap((*lines)[i - 1], (*lines)[random.below(i)]);
    return fmt::format(
        "property set S is {} annex unit_relations {{** {} assert independence T0, T1, T2; **}}; end S;",
        std::accumulate(types.begin(), types.end(), std::string()),
        std::accumulate(relations.begin(), relations.end(), std::string()));
}

/// `define` adds units to a fresh workspace.
void measure(std::string_view title, const std::function<Diagnostics(Workspace&)>& define) {
    double least = HUGE_VAL;
    std::size_t units = 0;
    for (int round = 0; round < 5; ++round) {
        Workspace workspace;
        const std::clock_t start = std::clock();
        for (const Diagnostic& fault : define(workspace))
            if (fault.severity == Severity::Error)
                throw Error(fault);
        least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
        units = workspace.units().units().size();
    }
    fmt::print("{:8.1f} ms {:6} units  {}\n", least * 1000, units, title);
}

} // namespace

int main(int count, char** arguments) try {
    for (const bool isShuffled : {false, true}) {
        const std::vector<AadlFile> files{{"generated.aadl", systemOf(1000, isShuffled)}};
        measure(isShuffled ? "1,000 equations, shuffled" : "1,000 equations, in order",
                [&](Workspace& workspace) { return defineAadlUnits(files, workspace.units()); });
    }
    for (const char* path : std::span(arguments + 1, arguments + count))
        measure(path, [&](Workspace& workspace) { return workspace.define({path}); });
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
