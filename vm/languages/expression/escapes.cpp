#include "vm/languages/expression/escapes.h"

#include <bit>
#include <charconv>
#include <cstdint>

namespace fumlvm::expression {
namespace {

/// The number in the hexadecimal digits after a backslash and a letter.
std::optional<char32_t> codeAfterLetter(std::string_view text, std::size_t digits) {
    std::uint32_t code = 0;
    if (text.size() < 2 + digits)
        return std::nullopt;
    const char* end = text.data() + 2 + digits;
    return std::from_chars(text.data() + 2, end, code, 16).ptr == end ? std::optional<char32_t>(code)
                                                                      : std::nullopt;
}

} // namespace

std::optional<Escape> escapeAtStartOf(std::string_view text) {
    if (text.size() < 2 || text[0] != '\\')
        return std::nullopt;
    if (const std::size_t simple = std::string_view("nrtbf\\'\"").find(text[1]); simple != text.npos)
        return Escape{std::string(1, "\n\r\t\b\f\\'\""[simple]), 2};
    const std::size_t width = std::string_view("xuU").find(text[1]);
    if (width == text.npos)
        return std::nullopt;
    const std::size_t digits = std::size_t{2} << width;
    const std::optional<char32_t> code = codeAfterLetter(text, digits);
    if (!code || *code > 0x10ffff)
        return std::nullopt;
    if (*code < 0xd800 || *code > 0xdfff)
        return Escape{characterWithCode(*code), 2 + digits};
    const std::string_view rest = text.substr(2 + digits);
    const char32_t low = rest.starts_with("\\u") ? codeAfterLetter(rest, 4).value_or(0) : 0;
    if (*code > 0xdbff || low < 0xdc00 || low > 0xdfff)
        return std::nullopt;
    return Escape{characterWithCode(0x10000 + ((*code - 0xd800) << 10U) + (low - 0xdc00)), 8 + digits};
}

std::string characterWithCode(char32_t code) {
    if (code < 0x80)
        return {static_cast<char>(code)};
    const unsigned length = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    std::string bytes(length, '\0');
    for (unsigned i = length - 1; i > 0; --i, code >>= 6U)
        bytes[i] = static_cast<char>(0x80U | (code & 0x3fU));
    bytes[0] = static_cast<char>((0xf00U >> length) | code);
    return bytes;
}

char32_t codeOfCharacter(std::string_view text) {
    const auto first = static_cast<unsigned char>(text.front());
    const auto length = static_cast<unsigned>(std::countl_one(first));
    char32_t code = first & (0x7fU >> length);
    for (unsigned i = 1; i < length && i < text.size(); ++i)
        code = code << 6U | (static_cast<unsigned char>(text[i]) & 0x3fU);
    return code;
}

} // namespace fumlvm::expression
