#include "vm/languages/alf/bodies/sequences.h"

#include "vm/languages/alf/bodies/conditions.h"
#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/expressions.h"
#include "vm/languages/alf/bodies/invocations.h"
#include "vm/languages/alf/bodies/objects.h"
#include "vm/languages/expression/natives.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

Typed elementsOf(Translation& t, const Expression& list, const BoundType& type) {
    Typed all{{type, anyNumber}, t.code.empty(), list.offset};
    const Typing each{type};
    for (const Expression& element : list.parts) {
        const Typed value =
            element.is(Expression::Kind::Range) ? sourceOf(t, element) : evaluate(t, element, &each);
        t.code.append(all.held,
                      fitted(t, value,
                             {type, element.is(Expression::Kind::Range) ? anyNumber : optionalValue},
                             "each element")
                          .held);
        t.code.releaseFrom(all.held + 1);
        all.bounds.lower += value.isOptional() ? 0 : 1;
    }
    return all;
}

Typed sizeOf(Translation& t, Register values, Offset offset) {
    return {{t.library.integer},
            t.code.apply(offset, t.library.primitive("SequenceFunctions", "Size"), {values}),
            offset};
}

/// One `source->operation variable (argument)`.
class Expansion {
public:
    Expansion(Translation& t, const Expression& expression)
        : t_(t), operation_(expression.text), variable_(expression.name.last()),
          argument_(expression.parts[1]), offset_(expression.offset),
          source_(sourceOf(t, expression.parts[0])) {}

    Typed translate() {
        if (operation_ == "select" || operation_ == "reject")
            return selected(operation_ == "select");
        if (operation_ == "collect" || operation_ == "iterate")
            return collected();
        if (operation_ == "forAll" || operation_ == "exists")
            return quantified(operation_ == "exists");
        if (operation_ == "one")
            return same(sizeOf(t_, selected(true).held, offset_).held, t_.code.constant(Value::integer(1)));
        if (operation_ != "isUnique")
            throw Mistake{offset_, "unknown-name",
                          fmt::format("there is no sequence expansion '{}'", operation_),
                          "use select, reject, collect, iterate, forAll, exists, one or isUnique"};
        const Register keys = collected().held;
        const Register distinct =
            t_.code.apply(offset_, t_.library.primitive("SequenceFunctions", "ToOrderedSet"), {keys});
        const Register count = sizeOf(t_, keys, offset_).held;
        return same(count, sizeOf(t_, distinct, offset_).held);
    }

private:
    void forEach(const std::function<void(const Emitter::Turn&)>& visit) {
        auto outer = std::exchange(t_.ownOfExpansion, std::set<Locals::Id>());
        t_.code.forEach(source_.held, [&](const Emitter::Turn& turn) {
            const ScopedVariable variable(t_, variable_, {{source_.type}, turn.item});
            t_.locals.aside([&] { visit(turn); });
        });
        t_.ownOfExpansion = std::move(outer);
    }

    Typed selected(bool wanted) {
        const Register kept = t_.code.empty();
        forEach([&](const Emitter::Turn& turn) {
            jumpIf(t_, !wanted, argument_, turn.next);
            t_.code.append(kept, turn.item);
        });
        return {{source_.type, {0, source_.bounds.upper}}, kept, offset_};
    }

    Typed collected() {
        Typed all{{}, t_.code.empty(), offset_};
        forEach([&](const Emitter::Turn& /*turn*/) {
            const Typed value = evaluate(t_, argument_);
            t_.code.append(all.held, value.held);
            all.type = value.type;
            all.bounds = {source_.isOptional() ? 0 : value.bounds.lower,
                          source_.isMany() && !value.isNull() ? Multiplicity::unlimited : value.bounds.upper};
        });
        return all;
    }

    /// One item with that truth settles it.
    Typed quantified(bool decisive) {
        const Register answer = t_.code.constant(Value::boolean(!decisive));
        forEach([&](const Emitter::Turn& turn) {
            jumpIf(t_, !decisive, argument_, turn.next);
            t_.code.set(answer, Value::boolean(decisive));
            // A call may have effects, which Alf has for every item.
            if (!argument_.mayAssign)
                t_.code.jump(Opcode::Jump, turn.exit);
        });
        return {{t_.library.boolean}, answer, offset_};
    }

    Typed same(Register one, Register other) {
        const Register answer = t_.code.allocate();
        t_.code.operate(Opcode::Equal, answer, one, other);
        return {{t_.library.boolean}, answer, offset_};
    }

    Translation& t_;
    std::string_view operation_;
    std::string_view variable_;
    const Expression& argument_;
    Offset offset_;
    Typed source_;
};

} // namespace

ScopedVariable::ScopedVariable(Translation& t, std::string_view name, const Typed& value)
    : locals_(t.locals),
      id_(t.locals.add({.name = name,
                        .held = value.held,
                        .fixedAs = "the variable of a loop",
                        .known = {Knowledge::State::Assigned, value, value.type, !value.isOptional()}})) {}

Typed boundOf(Translation& t, const Expression& expression) {
    Typed bound = fitted(t, evaluate(t, expression), {t.library.integer}, "each end of a range");
    bound.held = t.code.copyOf(bound.held);
    return bound;
}

Typed sourceOf(Translation& t, const Expression& expression) {
    if (const std::optional<Referent> type = namespaceNamedBy(t, expression))
        return extentOf(t, *type, expression.offset);
    if (!expression.is(Expression::Kind::Range))
        return asSequence(t, evaluate(t, expression));
    const Operands bounds{boundOf(t, expression.parts[0]).held, boundOf(t, expression.parts[1]).held};
    const Register values = t.code.unlessEmpty(bounds, [&] {
        return t.code.apply(expression.offset, t.library.shared("range", 2, expression::range), bounds);
    });
    return {{t.library.integer, anyNumber}, values, expression.offset};
}

Typed construction(Translation& t, const Expression& expression, const Typing* expected) {
    const bool isTyped = expression.is(Expression::Kind::Sequence);
    if (!isTyped && !expected)
        throw Mistake{expression.offset, "syntax", "a sequence needs a type here", "write Integer[]{1, 2}"};
    const BoundType type = isTyped ? t.names.type(expression.name) : expected->type;
    if (isTyped ? expression.isMany : expected->isMany())
        return elementsOf(t, expression, type);
    if (!t.library.toSequenceOf(type))
        throw Mistake{expression.offset, "type-mismatch",
                      fmt::format("{} is no collection class", type.text()),
                      fmt::format("for a sequence, write {}[]", type.text())};
    return create(t, type, {argumentOf(elementsOf(t, expression, contentsOf(t.library, {type}).type))},
                  expression.offset);
}

Typed expansion(Translation& t, const Expression& expression) {
    return Expansion(t, expression).translate();
}

Typed reduction(Translation& t, const Expression& expression) {
    const Typed source = sourceOf(t, expression.parts[0]);
    const BoundType& type = source.type == t.library.natural ? t.library.integer : source.type;
    Typed total{{type, {source.isOptional() ? 0U : 1U, 1}}, t.code.allocate(), expression.offset};
    const Register rest = t.code.allocate();
    t.code.operate(Opcode::Head, total.held, source.held);
    t.code.operate(Opcode::Tail, rest, source.held);
    t.code.forEach(rest, [&](const Emitter::Turn& turn) {
        t.code.jump(Opcode::JumpIfEmpty, turn.exit, total.held);
        const Typed next = callNamed(
            t, expression.name,
            {argumentOf({{type}, total.held, total.offset}), argumentOf({{type}, turn.item, total.offset})});
        // A product of lengths is no length.
        if (t.library.isQuantity(next.type))
            total.type = commonTypeOf(t.library, total, next);
        t.code.move(total.held, fitted(t, next, {total.type}, "the result so far").held);
        total.bounds.lower = next.isOptional() ? 0 : total.bounds.lower;
    });
    return total;
}

} // namespace fumlvm::alf
