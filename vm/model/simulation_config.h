#pragma once

// Cameo's «SimulationConfig»: a class whose tagged values say what to run, and how.

#include "vm/model/element.h"

namespace fumlvm {

struct SimulationConfig {
    const Element* target = nullptr;
    double timeUnit = 1e-3;         ///< In seconds. Cameo's own is the millisecond.
    std::optional<double> duration; ///< In seconds, from the start time to the end time.
    std::string_view durations;     ///< "min", "max", "average", "random", or empty.
};

bool isSimulationConfig(const Element& element);
/// Throws Error if it names nothing to run, or a time cannot be read.
SimulationConfig simulationConfigOf(const Element& element);

} // namespace fumlvm
