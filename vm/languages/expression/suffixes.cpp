// What follows a number: its unit, further parts as in 5 ft 3 in, and its uncertainty.

#include "vm/languages/expression/parser.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::expression {
namespace {

bool isInDegrees(const Tree& tree) {
    return isListed(tree.text, "° deg degree degrees");
}

/// Strokes are minutes and seconds of arc after degrees, and else feet and inches. A prime that stands alone
/// is the catalog's.
void nameStrokes(Tree& part, bool isAngle, bool isAlone) {
    if (part.text == "'" || (part.text == "′" && !isAlone))
        part.text = isAngle ? "arcmin" : "ft";
    else if (part.text == "\"" || (isListed(part.text, "″ ′′") && !isAlone))
        part.text = isAngle ? "arcsec" : "in";
}

} // namespace

/// A number and its unit, or several of them in a row.
Tree Parser::measure() {
    if (!dialect().has(Dialect::Notation))
        return withUnit(dialect().suffixes.empty() ? number() : foreignNumber());
    Tree compound = make(Kind::Compound, current().offset, {}, withUnit(numeral()));
    if (!compound.parts.front().is(Kind::Suffix))
        return std::move(compound.parts.front());
    // Builders write 5'-3".
    if (compound.parts.front().text == "'" && current().is("-") && !current().followsBlank) {
        Lexer ahead = lexer_;
        ahead.take();
        while (ahead.current().kind == Lexeme::Kind::Number || ahead.current().is("/"))
            ahead.take();
        if (ahead.current().kind == Lexeme::Kind::Mark && ahead.current().text == "\"")
            lexer_.take();
    }
    while (current().kind == Lexeme::Kind::Number && !current().startsLine) {
        const std::size_t offset = current().offset;
        add(compound, with(&Surroundings::isDivisor, false, [&] { return withUnit(numeral()); }));
        if (!compound.parts.back().is(Kind::Suffix))
            lexer_.fail(offset, "this part has no unit", "give each part one, as in 5 ft 3 in");
    }
    followsDegrees_ = isInDegrees(compound.parts.front()) || (around_.isUncertainty && followsDegrees_);
    for (Tree& part : compound.parts)
        nameStrokes(part, followsDegrees_, compound.parts.size() == 1);
    return compound.parts.size() == 1 ? std::move(compound.parts.front()) : std::move(compound);
}

bool Parser::startsUnit() const {
    const Lexeme& token = current();
    if (token.startsLine)
        return false;
    if (token.kind == Lexeme::Kind::Name || token.kind == Lexeme::Kind::Mark || token.is("["))
        return true;
    return dialect().has(Dialect::Notation) && (token.is("%")    ? isPercentSign()
                                                : token.is("in") ? isInch()
                                                                 : lexer_.startsNumberedUnit());
}

/// After a number, `%` is the remainder only if an operand follows it.
bool Parser::isPercentSign() const {
    Lexer ahead = lexer_;
    const Lexeme sign = ahead.take();
    const Lexeme after = ahead.take();
    if (after.kind == Lexeme::Kind::End || lexer_.startsRaisedPower(after.offset))
        return true;
    // The next line may hold the divisor, or the next statement.
    const Lexeme& second = ahead.current();
    const bool isStatement =
        (second.kind == Lexeme::Kind::Name && !second.startsLine && after.kind == Lexeme::Kind::Name) ||
        isListed(second.text, "= := += -= *= /= ++ --") || after.is("let") || after.is("if");
    if (after.startsLine && !around_.isInBrackets && (!sign.followsBlank || isStatement))
        return true;
    if (!after.is("-")) {
        const bool isOperand = after.kind == Lexeme::Kind::Keyword
                                   ? isListed(after.text, "self let") || (after.is("if") && sign.followsBlank)
                                   : after.kind != Lexeme::Kind::Symbol || after.is("(") || after.is("[");
        return !isOperand;
    }
    // The blanks tell `5% - 2` from `7 % -2`.
    if (!sign.followsBlank && !after.followsBlank && !ahead.current().followsBlank)
        lexer_.fail(sign.offset, "this may be a percent sign, or a remainder", "write 5% - 2, or 5 % -2");
    return ahead.current().followsBlank || !sign.followsBlank;
}

/// With the bare sign. In square brackets, `%` is a unit like any other.
bool Parser::isInPercent(const Tree& tree) const {
    return tree.is(Kind::Suffix) && tree.text == "%" && lexer_.has(tree.offset, "%");
}

/// While a `let` is open, `in` is the inch only where the body of the `let` cannot start after it.
bool Parser::isInch() const {
    const Lexeme after = next();
    return !around_.awaitsIn || after.kind == Lexeme::Kind::End ||
           (after.kind != Lexeme::Kind::Name && isListed(after.text, "in , ; / ^ ± . ->"));
}

Tree Parser::withUnit(Tree number) {
    if (!startsUnit())
        return number;
    require(current().is("[") ? Dialect::Quantities : Dialect::Notation);
    const std::size_t offset = current().offset;
    return make(Kind::Suffix, offset, trim(lexer_.takeUnit()), std::move(number));
}

/// As a factor or divisor, a percentage is a share of the other operand: `200 * 15%` is 30, and not 3000 %.
/// If it gives a tree, it has moved the operands into that.
std::optional<Tree> Parser::shareOf(const Lexeme& sign, Tree& left, Tree& right) const {
    Tree* percentage = isInPercent(right) ? &right : sign.is("*") && isInPercent(left) ? &left : nullptr;
    if (!percentage || (!sign.is("*") && !sign.is("/")))
        return std::nullopt;
    *percentage = Tree(std::move(percentage->parts.front()));
    return make(Kind::Operator, sign.offset, sign.is("*") ? "/" : "*",
                make(Kind::Operator, sign.offset, sign.text, std::move(left), std::move(right)),
                constant(sign.offset, Value::real(100)));
}

/// Takes `±`, or `+-` where that is no sum: in a typed value, before a blank, or after a first number.
bool Parser::acceptPlusOrMinus(const Tree& value, bool isFirst) {
    if (!current().is("+") || !dialect().has(Dialect::Notation))
        return accept("±");
    Lexer ahead = lexer_;
    ahead.take();
    const Lexeme minus = ahead.take();
    if (!minus.is("-") || minus.followsBlank)
        return false;
    const bool isNumber = isNumeral(value) || value.is(Kind::Suffix) || value.is(Kind::Compound);
    const bool joinsNumbers = isFirst && isNumber && ahead.current().kind == Lexeme::Kind::Number;
    if (!options_.isTyped && !ahead.current().followsBlank && !joinsNumbers)
        return false;
    lexer_ = ahead;
    return true;
}

/// As arithmetic, the `10 +0.2/-0.1` of a drawing would be 8.
void Parser::refuseUnequalTolerances() const {
    Lexer ahead = lexer_;
    const Lexeme plus = ahead.take();
    const auto takesNumber = [&] {
        return !ahead.current().followsBlank && ahead.take().kind == Lexeme::Kind::Number;
    };
    if (!plus.is("+") || !takesNumber())
        return;
    if (ahead.current().kind == Lexeme::Kind::Name)
        ahead.take();
    const bool hasStroke = ahead.current().is("/") && ahead.take().is("/");
    const Lexeme minus = ahead.take();
    if (minus.is("-") && (hasStroke || (plus.followsBlank && minus.followsBlank)) && takesNumber())
        lexer_.fail(plus.offset, "this may be a pair of tolerances, or arithmetic",
                    "write uniform(lowest, highest), or put blanks around the operators");
}

Tree Parser::uncertain() {
    const bool isFirst = current().offset == expressionStart_;
    Tree value = unary();
    if (options_.isTyped && isFirst && (isNumeral(value) || value.is(Kind::Suffix)))
        refuseUnequalTolerances();
    const Lexeme sign{.kind = Lexeme::Kind::Symbol, .text = "±", .offset = current().offset};
    if (!acceptPlusOrMinus(value, isFirst))
        return value;
    Tree uncertainty = uncertaintyOf(value);
    // In `85 % ± 2 %` both are percentages; otherwise it is a share of the value.
    if (isInPercent(uncertainty) && !uncertainty.isBracketed && !isInPercent(value))
        return withUnit(
            make(Kind::Operator, sign.offset, "±%", std::move(value), std::move(uncertainty.parts.front())));
    if (accept("%"))
        return withUnit(make(Kind::Operator, sign.offset, "±%", std::move(value), std::move(uncertainty)));
    return underOneUnit(sign, std::move(value), std::move(uncertainty));
}

/// In `1.5 ± 0.1 × 10^3` the power of ten is that of both numbers, unless the first has its own.
Tree Parser::uncertaintyOf(const Tree& value) {
    Parser ahead = *this;
    const Lexeme first = ahead.lexer_.take();
    const bool isShared =
        !hasScale_ && first.kind == Lexeme::Kind::Number && isNumeral(value) && ahead.takeScale().has_value();
    if (!isShared)
        return with(&Surroundings::isUncertainty, true, [&] { return unary(); });
    const Value& estimate = (value.parts.size() == 1 ? value.parts.front() : value).constant;
    if (parseReal(first.text) >= std::abs(parseReal(toText(estimate)).value_or(0)))
        lexer_.fail(first.offset, "the power of ten may be that of both numbers, or of this one",
                    "write (x ± u) × 10^n, or x ± (u × 10^n)");
    return number();
}

/// In `10 ± 0.1 m` and `2^3 m`, the unit belongs to the whole.
Tree Parser::underOneUnit(const Lexeme& sign, Tree left, Tree right) const {
    if (!right.is(Kind::Suffix) || right.isBracketed || !isNumeral(left))
        return make(Kind::Operator, sign.offset, sign.text, std::move(left), std::move(right));
    return make(
        Kind::Suffix, right.offset, right.text,
        make(Kind::Operator, sign.offset, sign.text, std::move(left), std::move(right.parts.front())));
}

} // namespace fumlvm::expression
