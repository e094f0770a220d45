#pragma once

// Numbers as spreadsheets write them.

#include <string>
#include <string_view>

namespace fumlvm::simulation {

/// The decimal marks with which a cell can be read. The other mark then separates thousands.
struct Readings {
    bool withPoint = true;
    bool withComma = true;
    bool differ = false; ///< Both are possible, and give different numbers, as for 1,234.
};

Readings readingsOf(std::string_view cell);

/// The cell in the notation of inputs. Throws a bad-input Error for a number that does not have this
/// decimal mark, and for what would be taken for arithmetic but is more likely a date or a debit.
std::string inPlainNotation(std::string_view cell, char decimalMark);

/// A value in the notation of inputs, in the unit of its column.
std::string inUnit(std::string_view value, std::string_view unit);

/// With plain blanks and minus signs for the typographic ones, and trimmed.
std::string tidied(std::string_view text);

} // namespace fumlvm::simulation
