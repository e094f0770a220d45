#pragma once

#include "vm/support/text.h"

#include <charconv>
#include <cstdint>
#include <optional>

namespace fumlvm {

/// Reads a literal as Alf writes it: decimal, 0b binary, 0x hexadecimal or 0 octal, with underscores.
inline std::optional<std::int64_t> naturalIn(std::string_view literal) {
    std::string digits = toLower(literal);
    std::erase(digits, '_');
    const int base = digits.starts_with("0b")   ? 2
                     : digits.starts_with("0x") ? 16
                     : digits.starts_with('0')  ? 8
                                                : 10;
    const char* end = digits.data() + digits.size();
    std::int64_t number = 0;
    const auto [stop, error] =
        std::from_chars(digits.data() + (base == 2 || base == 16 ? 2 : 0), end, number, base);
    return error == std::errc() && stop == end && number >= 0 ? std::optional(number) : std::nullopt;
}

} // namespace fumlvm
