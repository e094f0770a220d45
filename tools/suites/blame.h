#pragma once

// What a failure is about in the model, so that a replay can show it.

#include "tools/suites/compiled_test.h"

namespace fumlvm::suites {

/// The last token that came to the output's parameter node; the end, if there is no such node.
Parting partingAtOutput(const Entry& entry, std::size_t position);

/// The first of them in the file.
const Element* foremostOf(const Actions& actions);

/// `self.NAME` for each attribute of the entry's object that a condition mentions.
std::vector<std::string> attributesIn(std::string_view condition, const Entry& entry);

} // namespace fumlvm::suites
