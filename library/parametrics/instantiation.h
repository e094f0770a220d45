#pragma once

#include "library/parametrics/equation.h"

namespace fumlvm::parametrics {

/// What the blueprints of a system's objects come to.
struct Instantiation {
    std::vector<Equation> equations;
    std::vector<Equation> conditions;
    std::vector<Flow> flows;
};

/// Gives `variables` its places and bindings, and closes it.
Instantiation instantiate(const Setting& setting, const std::vector<Value>& objects, Variables& variables);

/// Whether there is anything for a network to do.
bool needsNetwork(const Blueprints& blueprints, const std::vector<Value>& objects);

} // namespace fumlvm::parametrics
