#pragma once

#include "tools/suites/compiled_test.h"

namespace fumlvm::suites {

/// What the verdict on a test takes besides the test.
struct Circumstances {
    const std::string* snapshot = nullptr; ///< The recorded one, if any.
    bool updatesSnapshot = false;
    bool wantsCounts = false;
};

/// Runs a test in the usual order, and then in the others that it asks for. Each run has the test's
/// timeout as the deadline of this process, which must be a worker.
Result judge(const CompiledTest& compiled, const Circumstances& circumstances);

} // namespace fumlvm::suites
