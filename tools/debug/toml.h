#pragma once

// Texts and values as a suite writes them.

#include "vm/runtime/value.h"

#include <optional>

namespace fumlvm::debug {

std::string tomlString(std::string_view text);
std::string tomlKey(std::string_view name);
std::string tomlList(const std::vector<std::string>& texts);
/// As an expected value. Nothing for objects, data values and long sequences.
std::optional<std::string> tomlValue(const Value& values);

} // namespace fumlvm::debug
