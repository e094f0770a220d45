#pragma once

#include "library/units/dimension.h"

#include <span>

namespace fumlvm {

/// A symbol that, in certain products, is nearly always written for something else: the mK of W/mK is
/// a metre kelvin. The parser refuses it there, and so the printer writes it in a plainer way.
struct Slip {
    std::string_view symbol;
    std::string_view doubtful; ///< The spellings that are refused.
    std::string_view plain;    ///< One that is not.
    std::string_view why;
    std::string_view remedy;
};

/// The slip in a product of the units with these symbols, or null.
const Slip* slipAmong(std::span<const std::string_view> symbols, const Dimension& product);

/// Whether an exponent would seem to belong to the symbol's last letter alone, as in Nm².
inline bool isFusedProduct(std::string_view symbol) {
    return symbol.ends_with("Nm") && symbol.size() <= 4;
}

} // namespace fumlvm
