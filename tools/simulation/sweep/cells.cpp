#include "tools/simulation/sweep/cells.h"

#include "tools/session/notation.h"
#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::simulation {
namespace {

constexpr std::string_view decimalDigits = "0123456789";
constexpr std::string_view digitsAndMarks = "0123456789.,";
constexpr std::size_t none = std::string_view::npos;

bool isDigitAt(std::string_view text, std::size_t at) {
    return at < text.size() && decimalDigits.find(text[at]) != none;
}

/// Unlike an expression or a list, in which commas separate.
bool startsWithNumber(std::string_view cell) {
    const std::size_t first = cell.find_first_not_of("+-( ");
    return first != none && digitsAndMarks.find(cell[first]) != none;
}

/// "1 234" and "1'234" as "1234".
std::string withoutGaps(std::string cell) {
    for (std::size_t at = 1; at < cell.size(); ++at)
        if ((cell[at] == ' ' || cell[at] == '\'') && isDigitAt(cell, at - 1) &&
            std::min(cell.find_first_not_of(decimalDigits, at + 1), cell.size()) == at + 4)
            cell.erase(at, 1);
    return cell;
}

/// Digits and marks with a point, and without separators; nothing if they do not fit the decimal mark.
std::optional<std::string> plainNumber(std::string_view number, char decimalMark, bool mayHaveGroups) {
    const char separator = decimalMark == '.' ? ',' : '.';
    const std::size_t mark = std::min(number.find(decimalMark), number.size());
    std::string whole(number.substr(0, mark));
    const std::string_view fraction = number.substr(std::min(mark + 1, number.size()));
    if (fraction.find_first_not_of(decimalDigits) != none)
        return std::nullopt;
    if (whole.find(separator) != none) {
        for (std::size_t at = 0; at < whole.size(); ++at)
            if ((whole[at] == separator) != ((whole.size() - at) % 4 == 0))
                return std::nullopt;
        if (!mayHaveGroups || whole.front() == '0' || whole.front() == separator)
            return std::nullopt;
        std::erase(whole, separator);
    }
    return fraction.empty() ? whole : fmt::format("{}.{}", whole.empty() ? "0" : whole, fraction);
}

std::optional<std::string> withPlainNumbers(std::string_view cell, char decimalMark) {
    std::string plain;
    for (std::size_t at = 0; at < cell.size();) {
        const std::size_t end = std::min(cell.find_first_not_of(digitsAndMarks, at), cell.size());
        const std::string_view number = cell.substr(at, end - at);
        // The points of "kg.m2.s-1" are no decimal marks.
        const bool isInUnit = at > 0 && std::isalpha(static_cast<unsigned char>(cell[at - 1])) != 0;
        if (isInUnit || number.find_first_of(decimalDigits) == none) {
            plain += number;
        } else {
            const bool hasExponent = cell.find_first_of("eE", end) == end;
            const std::optional<std::string> read = plainNumber(number, decimalMark, !hasExponent);
            if (!read)
                return std::nullopt;
            plain += *read;
        }
        plain += cell.substr(end, 1);
        at = end + 1;
    }
    return plain;
}

bool hasBetweenDigits(std::string_view text, std::string_view signs) {
    for (std::size_t at = text.find_first_of(signs, 1); at != none; at = text.find_first_of(signs, at + 1))
        if (isDigitAt(text, text.find_last_not_of(' ', at - 1)) &&
            isDigitAt(text, text.find_first_not_of(' ', at + 1)))
            return true;
    return false;
}

/// `1/2 inch`, `1 1/2"` and `5' 3 1/2"`: with a unit after it, a fraction is no date.
bool endsInFractionWithUnit(std::string_view text) {
    const std::size_t bar = text.find('/');
    const std::size_t unit = text.find_first_not_of("0123456789 ", bar == none ? text.size() : bar + 1);
    return unit != none && isDigitAt(text, bar - 1) && isDigitAt(text, bar + 1) &&
           std::string_view("/-:.,").find(text[unit]) == none && !hasBetweenDigits(text, "-:") &&
           !hasBetweenDigits(text.substr(unit), "/");
}

/// Whether a text that starts with a number has more than digits, signs and powers of ten.
bool hasUnit(std::string_view text) {
    constexpr std::string_view ofNumbers[] = {"±", "+/-", "×", "·", "x10", "x 10", "⁰", "¹", "²",
                                              "³", "⁴",   "⁵", "⁶", "⁷",   "⁸",    "⁹", "⁻"};
    std::string rest(text);
    for (const std::string_view sign : ofNumbers)
        for (std::size_t at = rest.find(sign); at != none; at = rest.find(sign, at))
            rest.erase(at, sign.size());
    return rest.find_first_not_of("0123456789.eE+-*^()% ") != none;
}

bool statesUncertainty(std::string_view text) {
    return text.find("±") != none || text.find("+/-") != none || text.find("+-") != none;
}

Error ambiguous(std::string_view cell, std::string_view meanings, std::string remedy) {
    return {"bad-input", fmt::format("'{}' may be {}", cell, meanings), std::move(remedy)};
}

} // namespace

std::string tidied(std::string_view text) {
    constexpr std::pair<std::string_view, std::string_view> plainForms[] = {
        {"\u00a0", " "}, {"\u202f", " "}, {"\u2009", " "}, {"\u3000", " "}, {"\u2212", "-"}, {"\u2019", "'"}};
    std::string plain(text);
    for (const auto& [typographic, simple] : plainForms)
        for (std::size_t at = plain.find(typographic); at != none; at = plain.find(typographic, at))
            plain.replace(at, typographic.size(), simple);
    // U+FF01 to U+FF5E are ASCII in full width, as East Asian keyboards type it.
    for (std::size_t at = plain.find('\xEF'); at != none && at + 2 < plain.size();
         at = plain.find('\xEF', at + 1))
        if (const int code = (plain[at + 1] & 0x3F) << 6 | (plain[at + 2] & 0x3F);
            code > 0xF00 && code < 0xF5F)
            plain.replace(at, 3, 1, static_cast<char>(code - 0xF00 + ' '));
    return std::string(trim(plain));
}

Readings readingsOf(std::string_view cell) {
    if (cell.find_first_of(".,") == none)
        return {};
    const std::string text = withoutGaps(tidied(cell));
    if (!startsWithNumber(text))
        return {};
    const std::optional<std::string> withPoint = withPlainNumbers(text, '.');
    const std::optional<std::string> withComma = withPlainNumbers(text, ',');
    return {withPoint.has_value(), withComma.has_value(), withPoint && withComma && withPoint != withComma};
}

std::string inPlainNotation(std::string_view cell, char decimalMark) {
    std::string text = tidied(cell);
    if (!startsWithNumber(text)) {
        for (std::size_t at = 1; decimalMark == ',' && at < text.size(); ++at)
            if (text[at] == ',' && isDigitAt(text, at - 1) && isDigitAt(text, at + 1))
                throw ambiguous(cell, "read with a decimal comma, or with a comma between two numbers",
                                "in a list or function, write decimal points, and a blank after each comma");
        return text;
    }
    if (hasBetweenDigits(text, "-/:") && !endsInFractionWithUnit(text))
        throw ambiguous(cell, "a date, a time of day, a range or arithmetic", "write it as one number");
    if (text.starts_with('(') && !statesUncertainty(text))
        throw ambiguous(cell, "positive, or negative as in accounts", "write it without brackets");
    if (std::optional<std::string> plain = withPlainNumbers(withoutGaps(text), decimalMark))
        return std::move(*plain);
    throw Error(
        "bad-input",
        fmt::format("'{}' is no number with a decimal {}", cell, decimalMark == '.' ? "point" : "comma"),
        "write all numbers of the table in one way");
}

std::string inUnit(std::string_view value, std::string_view unit) {
    if (unit.empty())
        return std::string(value);
    if (const auto items = bracketedParts(value, '[')) {
        std::vector<std::string> values;
        for (const std::string_view item : *items)
            values.push_back(inUnit(item, unit));
        return fmt::format("[{}]", join(values, ", "));
    }
    if (value.starts_with('#') || value.find_first_not_of("-?*./ ") == none)
        throw Error("bad-input", fmt::format("'{}' is no number", value),
                    "correct the cell, or leave it empty for the default value");
    // In `85 ± 2 %` the percent sign is the uncertainty's; in `(85 ± 2) %` and `85 % ± 2 %` it is the unit.
    const bool isRelative = statesUncertainty(value) && std::ranges::count(value, '%') == 1 &&
                            value.ends_with('%') && !trim(value.substr(0, value.size() - 1)).ends_with(')');
    if (isRelative && (unit == "%" || unit == "percent"))
        throw ambiguous(value, "uncertain by that many percentage points, or by that share of itself",
                        "leave out the percent sign for percentage points");
    if (startsWithNumber(value) && (hasUnit(value) || (value.find('%') != none && !isRelative)))
        return fmt::format("({}).convertTo('{}')", value, unit);
    return fmt::format("({}) [{}]", value, unit);
}

} // namespace fumlvm::simulation
