#pragma once

// The brackets and quotes of an input's text. What stands between them is a matter of types.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fumlvm {

/// The trimmed parts between the outermost commas, if the whole text is enclosed in one pair of that
/// bracket: "[1, f(2, 3)]" has two. Throws a bad-input Error if a part is blank.
std::optional<std::vector<std::string_view>> bracketedParts(std::string_view text, char opener);

/// The positions in a text that lie in no brackets or quotes. An outermost opening bracket is one.
std::vector<std::size_t> outermostPositions(std::string_view text);

/// The contents of a text that is one string in single or double quotes, with its escapes resolved.
std::optional<std::string> unquoted(std::string_view text);

/// The remedy for a word that is none of those known: the nearest, or else all. `what` is their plural.
std::string choicesFor(std::string_view word, const std::vector<std::string>& known, std::string_view what);

} // namespace fumlvm
