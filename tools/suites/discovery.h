#pragma once

// Finding tests: suites in folders, and activities that call Moka's assertion library.

#include "tools/suites/suite.h"

namespace fumlvm::suites {

/// The files among `paths`, and the suites below the folders among them, each once. Hidden folders are
/// passed over. Throws an io Error if a path leads nowhere.
std::vector<std::filesystem::path> findFiles(const std::vector<std::string>& paths);

/// Whether an action calls AssertEquals, AssertTrue or their like.
bool isAssertion(const Element& action);

/// A test for each activity that needs no inputs and asserts: itself, or through behaviors that are
/// no tests. So an activity that only calls other tests is none.
std::vector<Test> testsIn(const Workspace& workspace, const Settings& settings);

/// Whether a name contains the pattern, whatever the case of its letters. A * stands for any text.
bool matches(std::string_view name, std::string_view pattern);

} // namespace fumlvm::suites
