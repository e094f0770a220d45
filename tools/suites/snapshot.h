#pragma once

// Snapshots: the behavior of a suite's tests as text, in the format of docs/testing.md.

#include "vm/runtime/value.h"

#include <filesystem>
#include <map>
#include <vector>

namespace fumlvm::suites {

/// The snapshots of one suite, by the name of their test.
using Snapshots = std::map<std::string, std::string>;

/// Where a suite's snapshots are kept: X.test.snap beside X.test.toml.
std::filesystem::path snapshotPathOf(const std::filesystem::path& suite);

/// None if there is no such file. Throws an io or syntax Error.
Snapshots readSnapshots(const std::filesystem::path& path);
/// Replaces the file at once, or removes it if there are none.
void writeSnapshots(const std::filesystem::path& path, const Snapshots& snapshots);

/// A heading with its lines, indented; nothing if there are none.
std::string section(std::string_view heading, const std::vector<std::string>& lines);

/// The sections for named values and for objects. Objects are numbered as they are come upon, and
/// reals are rounded, so that the text depends neither on the order of creation nor on the platform.
std::string valueSections(const std::vector<std::pair<std::string, Value>>& values, const Value& objects);

/// The lines of a text in quotes, with escapes, so that blanks and line breaks can be seen.
std::vector<std::string> quotedLines(std::string_view text);

/// The lines that differ, marked - and +, amid a few that do not.
std::string differenceOf(std::string_view before, std::string_view after);

} // namespace fumlvm::suites
