#pragma once

// A scenario is run once as `fumlvm test` will run it, and what that gives becomes its expectations. So the
// test passes, whatever else was done to the run in the debugger.

#include "tools/debug/debuggee.h"

namespace fumlvm::debug {

/// A key and its value, both as TOML.
using Member = std::pair<std::string, std::string>;

struct ScenarioStep {
    std::string event; ///< Empty for a wait.
    double wait = 0;
    std::vector<Member> expectations;
};

struct Scenario {
    std::vector<std::string> choices; ///< As --choose takes them.
    std::string input;                ///< The model's standard input.
    std::vector<ScenarioStep> steps;  ///< With none, the run goes on to its end.
    std::vector<Member> expectations; ///< At the end.
    std::string fault;                ///< The code of the error that ends it, if one does.
};

/// Adds the expectations, and drops the steps that the run does not get to. Throws Error at a limit.
void rehearse(const Setup& setup, Scenario& scenario);

} // namespace fumlvm::debug
