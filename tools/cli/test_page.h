#pragma once

// The page of `test --report`.

#include "tools/cli/page_file.h"
#include "tools/suites/runner.h"

namespace fumlvm::cli {

/// A suites::Recorder. It gives a JSON object with the members "run" and "results" of a page's data.
std::string recordFailure(const suites::CompiledTest& compiled, const suites::Result& result,
                          std::size_t among);

void writeTestPage(PageFile& file, const suites::Report& report);

} // namespace fumlvm::cli
