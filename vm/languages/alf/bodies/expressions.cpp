#include "vm/languages/alf/bodies/expressions.h"

#include "vm/actions/actions.h"
#include "vm/languages/alf/bodies/conditions.h"
#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/invocations.h"
#include "vm/languages/alf/bodies/objects.h"
#include "vm/languages/alf/bodies/operators.h"
#include "vm/languages/alf/bodies/references.h"
#include "vm/languages/alf/bodies/sequences.h"

#include <fmt/core.h>

namespace fumlvm::alf {
namespace {

Typed literalOf(Translation& t, const Expression& literal) {
    using Kind = Expression::Kind;
    const Library& library = t.library;
    const auto constant = [&](const BoundType& type, const Value& value) {
        return Typed{{type}, t.code.constant(value), literal.offset};
    };
    switch (literal.kind) {
    case Kind::Boolean: return constant(library.boolean, Value::boolean(literal.integer != 0));
    case Kind::Natural: return constant(library.natural, Value::integer(literal.integer));
    case Kind::Real: return constant(library.real, Value::real(literal.real));
    case Kind::String: return constant(library.string, t.compiler.string(literal.text));
    case Kind::Unbounded: return constant(library.unlimitedNatural, Value::natural(Value::unlimited));
    default: return {{{}, noValue}, t.code.empty(), literal.offset};
    }
}

Typed measurement(Translation& t, const Expression& expression, std::string_view name) {
    if (expression.is(Expression::Kind::Unit))
        return withUnit(t, evaluateFor(t, name, expression.parts[0]), expression);
    const Typed estimate = evaluateBefore(t, expression.parts[0], expression.parts[1].mayAssign);
    const Element& holder = t.names.scope();
    // A default value goes by its attribute's name.
    const std::string place = name.empty() && holder.is(Metaclass::Behavior)
                                  ? fmt::format("{} {}", holder.name(), t.code.positionOf(expression.offset))
                                  : std::string(name);
    return withUncertainty(t, estimate, evaluate(t, expression.parts[1]), expression, place);
}

bool isMeasurement(const Expression& expression) {
    return expression.is(Expression::Kind::Unit) ||
           (expression.is(Expression::Kind::Binary) && expression.text.starts_with("±"));
}

Typed binary(Translation& t, const Expression& expression) {
    if (expression.text == "&&" || expression.text == "||")
        return truthOf(t, expression);
    if (expression.text == "??")
        return coalesce(t, expression);
    Typed left = evaluateBefore(t, expression.parts[0], expression.parts[1].mayAssign);
    Typed right = evaluate(t, expression.parts[1]);
    // The 2 in `2 * x` is made a Real once, and not in every turn of a loop.
    const auto widen = [&](Typed& operand, const Expression& written, const Typed& other) {
        if (written.is(Expression::Kind::Natural) && other.type == t.library.real && expression.text != "%")
            operand = {{t.library.real},
                       t.code.constant(Value::real(static_cast<double>(written.integer))),
                       operand.offset};
    };
    widen(left, expression.parts[0], right);
    widen(right, expression.parts[1], left);
    return applyBinary(t, expression.text, left, right, expression.offset);
}

Typed assignment(Translation& t, const Expression& expression) {
    const Expression& source = expression.parts[1];
    const Reference target = refer(t, expression.parts[0], source.mayAssign);
    if (expression.text.empty()) {
        const Expression& written = expression.parts[0];
        return store(t, target,
                     evaluateFor(t, written.name.parts.empty() ? "" : written.name.last(), source));
    }
    Typed old = load(t, target);
    if (source.mayAssign)
        old.held = t.code.copyOf(old.held);
    return store(t, target, applyBinary(t, expression.text, old, evaluate(t, source), expression.offset),
                 false);
}

Typed increment(Translation& t, const Expression& expression) {
    const Reference target = refer(t, expression.parts[0]);
    Typed old = load(t, target);
    if (expression.isPostfix)
        old.held = t.code.copyOf(old.held);
    const Typed one{{t.library.natural}, t.code.constant(Value::integer(1)), expression.offset};
    const Typed next = store(t, target, applyBinary(t, expression.text, old, one, expression.offset), false);
    return expression.isPostfix ? old : next;
}

Typed classification(Translation& t, const Expression& expression) {
    const Typed value = evaluate(t, expression.parts[0]);
    const BoundType type = t.names.type(expression.name);
    requireSingle(value, expression.text);
    if (!isTestable(type, value.type) || isTypeParameter(*type.classifier))
        throw Mistake{
            expression.name.offset(), "unsupported",
            fmt::format("a run cannot tell whether a value is {}", describe({type})),
            "a template's arguments are not kept for the run; test for a class that is no template"};
    const Register answer = t.code.unlessEmpty({value.held}, [&] {
        return t.code.apply(expression.offset,
                            actions::isClassified(*type.classifier, expression.text == "hastype"),
                            {value.held});
    });
    return {{t.library.boolean, {value.bounds.lower, 1}}, answer, expression.offset};
}

} // namespace

Typed evaluate(Translation& t, const Expression& expression, const Typing* expected) {
    using Kind = Expression::Kind;
    if (isMeasurement(expression))
        return measurement(t, expression, {});
    switch (expression.kind) {
    case Kind::This: return selfAt(t, expression.offset);
    case Kind::Name:
    case Kind::Feature:
    case Kind::Index: return load(t, refer(t, expression));
    case Kind::Call: return invocation(t, expression);
    case Kind::Arrow: return sequenceOperation(t, expression);
    case Kind::New: return creation(t, expression, expected);
    case Kind::Sequence:
    case Kind::Elements: return construction(t, expression, expected);
    case Kind::Reduce: return reduction(t, expression);
    case Kind::Expansion: return expansion(t, expression);
    case Kind::Unary:
        return applyUnary(t, expression.text, evaluate(t, expression.parts[0]), expression.offset);
    case Kind::Increment: return increment(t, expression);
    case Kind::Cast: return cast(t, evaluate(t, expression.parts[0]), t.names.type(expression.name));
    case Kind::Binary: return binary(t, expression);
    case Kind::Classification: return classification(t, expression);
    case Kind::Conditional: return choice(t, expression);
    case Kind::Assignment: return assignment(t, expression);
    case Kind::Super:
        throw Mistake{expression.offset, "syntax", "'super' can only be called, or have an operation called",
                      "write 'this'"};
    default: return literalOf(t, expression);
    }
}

Typed evaluateBefore(Translation& t, const Expression& expression, bool mayAssign) {
    const Register mark = t.code.top();
    Typed value = evaluate(t, expression);
    if (mayAssign && value.held < mark && value.held != Emitter::context)
        value.held = t.code.copyOf(value.held);
    return value;
}

Typed evaluateFor(Translation& t, std::string_view name, const Expression& expression,
                  const Typing* expected) {
    return isMeasurement(expression) ? measurement(t, expression, name) : evaluate(t, expression, expected);
}

} // namespace fumlvm::alf
