#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fumlvm {

std::string_view trim(std::string_view text);

/// The trimmed, non-empty parts of `text` between separators.
std::vector<std::string_view> split(std::string_view text, std::string_view separator);

std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// Whether a byte of UTF-8 is the first of a character.
inline bool startsCharacter(char byte) {
    return (static_cast<unsigned char>(byte) & 0xc0U) != 0x80U;
}

/// The number of characters in UTF-8 text.
std::size_t widthOf(std::string_view text);

inline bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

/// Lowers the ASCII letters only.
std::string toLower(std::string_view text);

/// These read the whole text, whatever the locale, and give nothing if it is no number in range.
std::optional<std::int64_t> parseInteger(std::string_view text);
std::optional<double> parseReal(std::string_view text);

/// The shortest text that reads back as the same number and does not look like an integer.
std::string formatReal(double number);

/// The line of `text` that has this byte, and under it one with a caret there. A long line is cut.
std::string excerptAt(std::string_view text, std::size_t offset);

/// "did you mean 'a' or 'b'?" for the candidates nearest to a misspelt word; empty if none is near.
std::string didYouMean(std::string_view word, const std::vector<std::string>& candidates);

} // namespace fumlvm
