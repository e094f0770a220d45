#include "vm/xmi/references.h"

#include "vm/xmi/encoding.h"
#include "vm/xmi/screening.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>

namespace fumlvm::xmi {
namespace {

/// Reads "&#65;" or "&#x41;" and moves past it. Gives 0 if it is malformed.
std::uint32_t characterAt(const std::string& text, std::size_t& at) {
    if (text.compare(at, 2, "&#") != 0)
        return 0;
    const bool isHex = text[at + 2] == 'x';
    std::uint32_t point = 0;
    const char* digits = text.data() + at + (isHex ? 3 : 2);
    const char* end = std::from_chars(digits, text.data() + text.size(), point, isHex ? 16 : 10).ptr;
    at = static_cast<std::size_t>(end + 1 - text.data());
    return *end == ';' ? point : 0;
}

/// Some Java libraries write a character beyond U+FFFF as its two UTF-16 halves.
std::uint32_t joinedCharacterAt(std::string& text, std::size_t ampersand) {
    std::size_t at = ampersand;
    const std::uint32_t high = characterAt(text, at);
    const std::uint32_t low = high >> 10 == 0xD800 >> 10 ? characterAt(text, at) : 0;
    if (low >> 10 != 0xDC00 >> 10)
        return high;
    const std::uint32_t point = 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF));
    std::ranges::copy(fmt::format("&#x{:0{}X};", point, at - ampersand - 4), &text[ampersand]);
    return point;
}

/// The name between '&' and ';', or nothing if there is none.
std::string_view entityAt(std::string_view text, std::size_t ampersand) {
    constexpr std::size_t longest = 64;
    const std::string_view rest = text.substr(ampersand + 1, longest);
    const auto isInName = [](unsigned char c) {
        return std::isalnum(c) != 0 || c >= 0x80 || c == '_' || c == '-' || c == '.' || c == ':';
    };
    const auto* end = std::ranges::find_if_not(rest, isInName);
    return end != rest.end() && *end == ';' ? std::string_view(rest.begin(), end) : std::string_view();
}

} // namespace

void checkReference(std::string& text, std::size_t ampersand, const std::string& path) {
    const auto refuse = [&](std::string message, std::string_view remedy) {
        throw Error("syntax", std::move(message), std::string(remedy), {path, lineAt(text, ampersand)});
    };
    if (text[ampersand + 1] != '#') {
        const std::string_view name = entityAt(text, ampersand);
        if (name.empty())
            refuse("an '&' starts no reference", "write it as &amp;");
        if (name != "lt" && name != "gt" && name != "amp" && name != "quot" && name != "apos")
            refuse(fmt::format("the entity &{}; is not declared", name),
                   "write the character itself or its number, as in &#160;, or write the '&' as &amp;");
        return;
    }
    const std::uint32_t point = joinedCharacterAt(text, ampersand);
    if (point == 0 || point > 0x10FFFF || point >> 11 == 0xD800 >> 11 || point == 0xFFFE || point == 0xFFFF)
        refuse("a character reference stands for no character", saveAgain);
}

} // namespace fumlvm::xmi
