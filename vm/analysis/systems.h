#pragma once

#include "vm/analysis/inference.h"

namespace fumlvm::analysis {

/// Bindings and flows between different dimensions or kinds, and ports that do not suit each other.
Diagnostics checkConnectors(const Blueprints& blueprints, Compiler& compiler, Inference& inference);

/// For each relation, a routine that does to any values of the declared types what the solver would do. They
/// are for Inference::check.
std::vector<const Routine*> modelsOfRelations(const Blueprints& blueprints, Compiler& compiler);

} // namespace fumlvm::analysis
