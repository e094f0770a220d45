#pragma once

#include "library/units/numbers.h"

#include <span>
#include <string>

namespace fumlvm {

/// A place in the text of a unit, and the words, numbers and exponents that can be taken there.
/// To look ahead, scan a copy.
class UnitScanner {
public:
    explicit UnitScanner(std::string_view text) : text_(text), rest_(text) {}

    std::string_view text() const { return text_; }
    std::string_view rest() const { return rest_; }
    /// What was taken since an earlier place.
    std::string_view since(const UnitScanner& earlier) const;
    void moveToEndOf(std::string_view part);

    bool atEnd() const { return rest_.empty(); }
    bool at(std::string_view mark) const { return rest_.starts_with(mark); }
    bool atDigit() const;
    bool atLetter() const;
    bool atExponent() const;
    /// At UCUM's 10*3, or at 10^3.
    bool atPowerOfTen() const;
    bool atKeyword(std::string_view keyword) const { return UnitScanner(*this).takeKeyword(keyword); }

    bool take(std::string_view mark);
    bool takeBlanks();
    /// The · of a product, in any of its shapes.
    bool takeRaisedDot();
    /// The dot of "ft." if it is no product's.
    bool takeAbbreviationDot();
    /// The hyphen of "ft-lbf" if it is no exponent's.
    bool takeHyphen();
    bool takeKeyword(std::string_view keyword);
    /// UCUM's {remark}, which means nothing.
    bool takeAnnotation();
    std::string_view takeWord();
    double takeNumber();
    /// 1 if there is none.
    Exponent takeExponent();

    [[noreturn]] void fail(std::string_view why, std::string_view remedy = "write it like kg*m/s^2") const;

private:
    bool atAny(std::span<const std::string_view> marks) const;
    bool takeAny(std::span<const std::string_view> marks);
    bool takeDigits();
    void takeThrough(char close);
    Exponent takeRaisedInteger();
    Exponent takeAttachedInteger();
    Exponent takeAfterCaret();
    Exponent takeFraction(bool mayHavePoint);

    std::string_view text_;
    std::string_view rest_;
};

} // namespace fumlvm
