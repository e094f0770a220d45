#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fumlvm::expression {

struct Escape {
    std::string character;  ///< In UTF-8.
    std::size_t length = 0; ///< Of its spelling, with the backslash.
};

/// The escape that starts a text: \n, \r, \t, \b, \f, \\, \', \", or a code point as \xhh, \uhhhh (two of
/// them for a surrogate pair) or \Uhhhhhhhh.
std::optional<Escape> escapeAtStartOf(std::string_view text);

/// The UTF-8 of a code point.
std::string characterWithCode(char32_t code);
/// The code point of the first character of a text that is not empty.
char32_t codeOfCharacter(std::string_view text);

} // namespace fumlvm::expression
