#pragma once

// Doing a run of a test again, with `fumlvm run` or for a report.

#include "tools/suites/trial.h"

namespace fumlvm::suites {

/// Its events are those that the steps sent, up to the one at which the run ended.
Rerun rerunOf(const CompiledTest& compiled, const Observation& seen, std::optional<std::uint64_t> schedule);

/// As --in takes them.
std::vector<NamedInput> inputsOf(const CompiledTest& compiled);

/// For a POSIX shell. It has the options that it takes to meet these failures again.
std::string commandFor(const CompiledTest& compiled, const Rerun& rerun, const Failures& failures);

} // namespace fumlvm::suites
