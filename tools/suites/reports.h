#pragma once

// A report for people, for CI servers and for scripts.

#include "tools/session/json.h"
#include "tools/suites/runner.h"

namespace fumlvm::suites {

/// One line: "passed  tank.test.toml:12: name".
std::string headlineOf(const Result& result);

/// Each failure with expected beside actual, then warnings, coverage and one line of totals.
std::string toText(const Report& report);

/// GitLab reads a test's file from an attribute of the testcase, which the schema of Jenkins's xUnit forbids.
enum class JunitStyle { Jenkins, Gitlab };

/// JUnit XML, with a testsuite for each file.
std::string toJunit(const Report& report, JunitStyle style);

/// Writes into the object that is open. The report's own diagnostics are left to the caller.
void writeMembers(JsonWriter& json, const Report& report);

} // namespace fumlvm::suites
