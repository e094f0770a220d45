#include "vm/languages/alf/bodies/operators.h"

#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/natives.h"
#include "vm/languages/expression/natives.h"

#include <fmt/core.h>

namespace fumlvm::alf {
namespace {

/// One use of a binary operator.
class BinaryOperation {
public:
    BinaryOperation(Translation& t, std::string_view symbol, const Typed& left, const Typed& right,
                    Offset offset)
        : t_(t), library_(t.library), symbol_(symbol), left_(left), right_(right), offset_(offset) {}

    Typed apply() {
        if (symbol_ == "==" || symbol_ == "!=")
            return equality();
        requireSingle(left_, symbol_);
        requireSingle(right_, symbol_);
        if (symbol_ == "<" || symbol_ == ">" || symbol_ == "<=" || symbol_ == ">=")
            return comparison();
        if (symbol_ == "&" || symbol_ == "|" || symbol_ == "^" || symbol_.size() > 1)
            return logical();
        if (symbol_ == "+" && both(library_.string))
            return primitive("StringFunctions", library_.string);
        return arithmetic();
    }

private:
    bool both(const BoundType& type) const {
        return (left_.isNull() || conforms(left_.type, type)) &&
               (right_.isNull() || conforms(right_.type, type));
    }
    bool areNumbers() const {
        return (left_.isNull() || library_.isNumber(left_.type)) &&
               (right_.isNull() || library_.isNumber(right_.type));
    }
    bool isBits(const Typed& operand) const {
        return operand.isNull() || isAssignable(library_, operand.type, library_.bitString);
    }
    bool isMeasured() const { return library_.isMeasured(left_.type) || library_.isMeasured(right_.type); }

    Typed result(const BoundType& type, Register held, bool isPartial = false) const {
        return {{type, {isPartial || left_.isOptional() || right_.isOptional() ? 0U : 1U, 1}}, held, offset_};
    }

    Typed primitive(std::string_view package, const BoundType& type) {
        const Routine& routine = library_.shared(fmt::format("{}::{}", package, symbol_), 2, [&] {
            return propagatingNull(library_.primitive(package, symbol_).native);
        });
        return result(type, t_.code.apply(offset_, routine, {left_.held, right_.held}));
    }

    Typed arithmetic() {
        const bool isOfUnits =
            (symbol_ == "*" || symbol_ == "/") && left_.type == library_.unit && right_.type == library_.unit;
        if (!isOfUnits && (!areNumbers() || (symbol_ == "%" && !both(library_.integer) && !isMeasured())))
            refuse();
        const bool isWhole = both(library_.integer) && !isMeasured();
        const BoundType& type = isOfUnits ? library_.unit
                                : library_.isQuantity(left_.type) || library_.isQuantity(right_.type)
                                    ? library_.quantity
                                : isMeasured() ? library_.ureal
                                : isWhole      ? library_.integer
                                               : library_.real;
        const Routine& routine = library_.operation(isWhole && symbol_ == "/" ? "div" : symbol_, 2);
        // A plain number divided by zero has no value; for a measured one that is a fault.
        return result(type, t_.code.apply(offset_, routine, {left_.held, right_.held}),
                      symbol_ == "/" && !isMeasured() && !isOfUnits);
    }

    Typed comparison() {
        if (!areNumbers() && !both(library_.unlimitedNatural))
            refuse();
        // The instruction always gives a Boolean.
        Operands optional;
        for (const Typed* operand : {&left_, &right_})
            if (operand->isOptional())
                optional.push_back(operand->held);
        return result(library_.boolean, t_.code.unlessEmpty(optional, [&] {
            return t_.code.apply(offset_, library_.operation(symbol_, 2), {left_.held, right_.held});
        }));
    }

    Typed logical() {
        if (symbol_.size() == 1 && both(library_.boolean))
            return primitive("BooleanFunctions", library_.boolean);
        if (!isBits(left_) || !isBits(right_))
            refuse();
        return primitive("BitStringFunctions", library_.bitString);
    }

    Typed equality() {
        const bool isOfNull = left_.isNull() || right_.isNull();
        if (!isOfNull && (left_.isMany() || right_.isMany()))
            throw Mistake{offset_, "multiplicity-mismatch",
                          fmt::format("'{}' compares single values, and not sequences", symbol_),
                          "write a->equals(b)"};
        Register same = 0;
        if (!isOfNull && (t_.isDrawn || isMeasured() || left_.type == library_.unit ||
                          (areNumbers() && !both(library_.integer)))) {
            const Routine& equals = library_.shared(
                "==", 2, [&] { return expression::equality(t_.compiler.registry().spelt("=")); });
            same = t_.code.apply(offset_, equals, {left_.held, right_.held});
        } else {
            const bool isUnlimited =
                left_.type == library_.unlimitedNatural || right_.type == library_.unlimitedNatural;
            const auto comparable = [&](const Typed& operand) {
                return isUnlimited ? converted(t_, operand, library_.unlimitedNatural).held : operand.held;
            };
            const Register one = comparable(left_);
            const Register other = comparable(right_);
            same = t_.code.allocate();
            t_.code.operate(Opcode::Equal, same, one, other);
        }
        if (symbol_ == "!=")
            t_.code.operate(Opcode::Equal, same, same, t_.code.constant(Value::boolean(false)));
        return {{library_.boolean}, same, offset_};
    }

    [[noreturn]] void refuse() const {
        const bool hasString =
            conforms(left_.type, library_.string) || conforms(right_.type, library_.string);
        std::string remedy = "give both operands a type that it applies to";
        if (hasString && symbol_ == "+")
            remedy = "make a String of the other with toString(...)";
        else if (both(library_.string))
            remedy = "Strings are compared only with == and !=";
        else if (symbol_ == "%")
            remedy = "it is for Integers; for Reals, write mod(a, b)";
        else if (symbol_ == "^" && areNumbers())
            remedy = "it is the exclusive or; for a power, write pow(a, b)";
        throw Mistake{offset_, "type-mismatch",
                      fmt::format("'{}' does not apply to {} and {}", symbol_, describeValue(library_, left_),
                                  describeValue(library_, right_)),
                      std::move(remedy)};
    }

    Translation& t_;
    Library& library_;
    std::string_view symbol_;
    const Typed& left_;
    const Typed& right_;
    Offset offset_;
};

void requireNumber(Translation& t, const Typed& operand, std::string_view what) {
    requireSingle(operand, what);
    if (!t.library.isNumber(operand.type))
        throw Mistake{operand.offset, "type-mismatch",
                      fmt::format("'{}' needs a number, but this is {}", what, describe(operand)),
                      "give it one"};
}

} // namespace

void requireSingle(const Typed& operand, std::string_view symbol) {
    if (operand.isMany())
        throw Mistake{operand.offset, "multiplicity-mismatch",
                      fmt::format("'{}' takes one value, but this is {}", symbol, describe(operand)),
                      "do it for each with ->collect x (...), or take one with an index"};
}

Typed applyUnary(Translation& t, std::string_view symbol, const Typed& operand, Offset offset) {
    Library& library = t.library;
    // Nothing runs in the middle of an expression that does not wait, so each is isolated.
    if (symbol == "$")
        return operand;
    if (symbol == "+" || symbol == "-") {
        requireNumber(t, operand, symbol);
        const BoundType& type = operand.type == library.natural ? library.integer : operand.type;
        return {{type, operand.bounds},
                symbol == "+" ? operand.held
                              : t.code.apply(offset, library.operation("-", 1), {operand.held}),
                offset};
    }
    const BoundType& type = symbol == "!" ? library.boolean : library.bitString;
    fitted(t, operand, {type}, fmt::format("the operand of '{}'", symbol));
    const Routine& routine = library.shared(symbol, 1, [&] {
        return propagatingNull(
            library.primitive(symbol == "!" ? "BooleanFunctions" : "BitStringFunctions", symbol).native);
    });
    return {{type, operand.bounds}, t.code.apply(offset, routine, {operand.held}), offset};
}

Typed applyBinary(Translation& t, std::string_view symbol, const Typed& left, const Typed& right,
                  Offset offset) {
    return BinaryOperation(t, symbol, left, right, offset).apply();
}

Typed withUnit(Translation& t, const Typed& number, const Expression& unit) {
    requireNumber(t, number, fmt::format("[{}]", unit.text));
    std::optional<Native> suffix;
    try {
        suffix = t.compiler.registry().suffix(unit.text);
    } catch (const Error& error) {
        throw Mistake{unit.offset, error.diagnostic().code, error.what(), error.diagnostic().remedy};
    }
    if (!suffix)
        throw Mistake{unit.offset, "unknown-unit", fmt::format("no library knows the unit '{}'", unit.text),
                      "check its spelling"};
    const Register value = t.code.unlessEmpty(number.isOptional() ? Operands{number.held} : Operands(), [&] {
        return t.code.apply(unit.offset, *suffix, {number.held});
    });
    return {{t.library.quantity, number.bounds}, value, number.offset};
}

Typed withUncertainty(Translation& t, const Typed& estimate, const Typed& uncertainty, const Expression& sign,
                      std::string_view name) {
    requireNumber(t, estimate, sign.text);
    requireNumber(t, uncertainty, sign.text);
    const bool isQuantity = t.library.isQuantity(estimate.type) || t.library.isQuantity(uncertainty.type);
    return {
        {isQuantity ? t.library.quantity : t.library.ureal,
         {estimate.isOptional() || uncertainty.isOptional() ? 0U : 1U, 1}},
        t.code.apply(sign.offset, t.library.operation(sign.text, 2), {estimate.held, uncertainty.held}, name),
        estimate.offset};
}

} // namespace fumlvm::alf
