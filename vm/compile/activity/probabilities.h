#pragma once

// SysML's «probability», on the edges that leave a decision.

#include "vm/native/native.h"

namespace fumlvm {

/// The text of an edge's probability; empty if it has none.
std::string_view probabilityOf(const Element& edge);

/// "0.3" or "30 %"; nothing if it takes an expression.
std::optional<double> plainProbability(std::string_view text);

/// Branches without a probability share what the others leave. Throws a domain-error unless the shares add
/// up to 1, or to 100 as percentages do.
std::vector<double> sharesOf(const std::vector<std::optional<double>>& probabilities);

/// (each branch's probability, or no value) -> whether each branch is taken
Native drawBranch();

} // namespace fumlvm
