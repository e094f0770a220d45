#include "vm/languages/alf/bodies/conditions.h"

#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/expressions.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

bool isOperator(const Expression& expression, std::string_view symbol) {
    return (expression.is(Expression::Kind::Binary) || expression.is(Expression::Kind::Unary)) &&
           expression.text == symbol;
}

Typed evaluateCondition(Translation& t, const Expression& condition) {
    const Typed tested = evaluate(t, condition);
    if (tested.isMany() || (!tested.isNull() && !conforms(tested.type, t.library.boolean)))
        throw Mistake{
            condition.offset, "type-mismatch",
            fmt::format("a condition must be a Boolean, but this is {}", describeValue(t.library, tested)),
            condition.is(Expression::Kind::Assignment)
                ? "to compare, write =="
                : "compare it with something, as in x != 0 or x != null"};
    return tested;
}

/// `!null` is null, so under a negation it is `ifEmpty` that an empty condition counts as.
void branchOn(Translation& t, bool value, const Expression& condition, Emitter::Label target, bool ifEmpty) {
    if (isOperator(condition, "!"))
        return branchOn(t, !value, condition.parts[0], target, !ifEmpty);
    const Emitter::Label after = t.code.newLabel();
    if (isOperator(condition, "&&") || isOperator(condition, "||")) {
        // This value of the first operand makes the second needless.
        const bool decisive = condition.text == "||";
        branchOn(t, decisive, condition.parts[0], value == decisive ? target : after, false);
        t.locals.join({{}, t.locals.aside([&] {
                           assume(t, condition.parts[0], !decisive);
                           branchOn(t, value, condition.parts[1], target, ifEmpty);
                       })});
    } else {
        const Register mark = t.code.top();
        const Typed tested = evaluateCondition(t, condition);
        if (tested.isOptional() || !condition.is(Expression::Kind::Binary))
            t.code.jump(Opcode::JumpIfEmpty, value == ifEmpty ? target : after, tested.held);
        t.code.jump(value ? Opcode::JumpIfTrue : Opcode::JumpIfFalse, target, tested.held);
        t.code.releaseFrom(mark);
    }
    t.code.place(after);
}

/// A test of `(x = y)` is one of both names.
void assumeValue(Translation& t, const Expression& operand, const BoundType* type = nullptr) {
    if (operand.is(Expression::Kind::Argument) ||
        (operand.is(Expression::Kind::Assignment) && operand.text.empty()))
        for (const Expression& part : operand.parts)
            assumeValue(t, part, type);
    const std::optional<Locals::Id> id =
        operand.simpleName().empty() ? std::nullopt : t.locals.find(operand.simpleName());
    if (!id || t.locals[*id].known.state == Knowledge::State::Unassigned)
        return;
    Knowledge known = t.locals[*id].known;
    known.hasValue = true;
    if (type && conforms(*type, known.best))
        known.best = *type;
    t.locals.learn(*id, std::move(known));
}

/// `x->notEmpty()` and `IsEmpty(x)`
void assumeOfCall(Translation& t, const Expression& call, bool value) {
    const bool isArrow = call.is(Expression::Kind::Arrow);
    const Expression& callee = isArrow ? call : call.parts[0];
    if (call.parts.size() == (isArrow ? 1U : 2U) && !callee.name.parts.empty() &&
        toLower(callee.name.last()) == (value ? "notempty" : "isempty"))
        assumeValue(t, call.parts.back());
}

/// Gives the value that two ways have left in one register.
Typed either(Translation& t, const Typed& one, const Typed& other, Register held, std::uint32_t lower,
             Offset offset) {
    const BoundType common = commonTypeOf(t.library, one, other);
    Typed both{{common, {lower, std::max(one.bounds.upper, other.bounds.upper)}}, held, offset};
    for (const Typed* way : {&one, &other})
        if (!way->isNull() && !conforms(way->type, common))
            both.held = converted(t, {{way->type, both.bounds}, both.held, offset}, common).held;
    return both;
}

} // namespace

void jumpIf(Translation& t, bool value, const Expression& condition, Emitter::Label target) {
    branchOn(t, value, condition, target, false);
}

void assume(Translation& t, const Expression& condition, bool value) {
    using Kind = Expression::Kind;
    if (isOperator(condition, "!")) {
        assume(t, condition.parts[0], !value);
    } else if (isOperator(condition, value ? "&&" : "||")) {
        assume(t, condition.parts[0], value);
        assume(t, condition.parts[1], value);
    } else if (isOperator(condition, value ? "!=" : "==")) {
        for (const std::size_t side : {0U, 1U})
            if (condition.parts[side].is(Kind::Null))
                assumeValue(t, condition.parts[1 - side]);
    } else if (condition.is(Kind::Classification) && value) {
        const BoundType type = t.names.type(condition.name);
        assumeValue(t, condition.parts[0], &type);
    } else if (condition.is(Kind::Call) || condition.is(Kind::Arrow)) {
        assumeOfCall(t, condition, value);
    }
}

Typed truthOf(Translation& t, const Expression& condition) {
    const Register truth = t.code.constant(Value::boolean(false));
    const Emitter::Label after = t.code.newLabel();
    jumpIf(t, false, condition, after);
    t.code.set(truth, Value::boolean(true));
    t.code.place(after);
    return {{t.library.boolean}, truth, condition.offset};
}

Typed choice(Translation& t, const Expression& expression) {
    const Register result = t.code.allocate();
    const Emitter::Label otherwise = t.code.newLabel();
    const Emitter::Label after = t.code.newLabel();
    const auto way = [&](bool truth, Typed& value) {
        return t.locals.aside([&] {
            assume(t, expression.parts[0], truth);
            value = evaluate(t, expression.parts[truth ? 1 : 2]);
            t.code.move(result, value.held);
            t.code.releaseFrom(result + 1);
        });
    };
    Typed one;
    Typed other;
    jumpIf(t, false, expression.parts[0], otherwise);
    Locals::Changes first = way(true, one);
    t.code.jump(Opcode::Jump, after);
    t.code.place(otherwise);
    t.locals.join({std::move(first), way(false, other)});
    t.code.place(after);
    return either(t, one, other, result, std::min(one.bounds.lower, other.bounds.lower), expression.offset);
}

Typed coalesce(Translation& t, const Expression& expression) {
    const Typed one = evaluate(t, expression.parts[0]);
    const Register result = t.code.copyOf(one.held);
    const Emitter::Label otherwise = t.code.newLabel();
    const Emitter::Label after = t.code.newLabel();
    t.code.jump(Opcode::JumpIfEmpty, otherwise, result);
    t.code.jump(Opcode::Jump, after);
    t.code.place(otherwise);
    Typed other;
    t.locals.join({{}, t.locals.aside([&] { other = evaluate(t, expression.parts[1]); })});
    t.code.move(result, other.held);
    t.code.releaseFrom(result + 1);
    t.code.place(after);
    return either(t, one, other, result, one.isOptional() && other.isOptional() ? 0 : 1, expression.offset);
}

} // namespace fumlvm::alf
