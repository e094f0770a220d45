#pragma once

// Taking a constraint's text apart, before any of it is compiled. People write equations in no one language.

#include <optional>
#include <string_view>
#include <vector>

namespace fumlvm {

/// A text, divided at an operator that stands outside all brackets.
struct Sides {
    std::string_view left;
    std::string_view sign;
    std::string_view right;
};

/// Without the braces that people copy from the diagram, or a last semicolon.
std::string_view bareConstraint(std::string_view text);

/// The parts between semicolons, ends of lines, and if asked `and`s. Comments between them are dropped.
std::vector<std::string_view> clausesOf(std::string_view text, bool atLines, bool atConjunctions);

/// At its `=` or `==`. Nothing if it has none, or if that is only a part of a larger condition. With
/// `mayBeBoolean`, the right side may be a condition itself.
std::optional<Sides> asEquation(std::string_view text, bool mayBeBoolean);

/// Whether it joins conditions, as `a = 1 or a = 2` does, and so is no script.
bool isLogical(std::string_view text);

/// Each neighbouring pair of `a <= x < b`. None unless it is only comparisons by order.
std::vector<Sides> asComparisons(std::string_view text);

} // namespace fumlvm
