#include "vm/languages/alf/bodies/statements.h"

#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/expressions.h"
#include "vm/languages/alf/bodies/objects.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

/// After `this.destroy();` there is no object to go on with.
bool destroysSelf(const Expression& call) {
    return call.is(Expression::Kind::Call) && call.parts[0].is(Expression::Kind::Feature) &&
           call.parts[0].parts[0].is(Expression::Kind::This) && call.parts[0].name.last() == "destroy";
}

} // namespace

Statements::Statements(Translation& t, Result result)
    : t_(t), result_(std::move(result)), end_(t.code.newLabel()),
      elements_(t.names.scope().refs("statement")) {}

Statements::Exit Statements::perform(const Statement& statement) {
    const Register mark = t_.code.top();
    const int firstIndex = std::exchange(t_.firstIndex, statement.firstIndex.value_or(t_.firstIndex));
    const std::size_t breakables = breakables_.size();
    const Element* outer =
        t_.code.blame(statement.number < elements_.size() ? elements_[statement.number] : &t_.names.scope());
    t_.code.moveTo(statement.offset);
    if (t_.isBehavior && statement.number != Statement::unnumbered)
        t_.code.step();
    Exit exit = Exit::GoesOn;
    if (!attempt(t_, statement.offset, [&] { exit = translate(statement); })) {
        for (const std::string_view name : namesAssignedIn(statement))
            if (const std::optional<Locals::Id> id = t_.locals.find(name);
                id && t_.locals[*id].known.state == Knowledge::State::Unassigned)
                t_.locals.learn(*id, {Knowledge::State::Spoilt});
        returnsValue_ = true;
    }
    breakables_.resize(breakables);
    t_.code.blame(outer);
    t_.firstIndex = firstIndex;
    t_.code.releaseFrom(mark);
    return exit;
}

Statements::Exit Statements::translate(const Statement& statement) {
    using Kind = Statement::Kind;
    switch (statement.kind) {
    case Kind::Block:
        return statement.isConcurrent && parallelBlock(statement) ? Exit::GoesOn : block(statement);
    case Kind::If: return ifStatement(statement);
    case Kind::Switch: return switchStatement(statement);
    case Kind::Accept: return accept(statement);
    case Kind::While:
    case Kind::Do: return conditionalLoop(statement);
    case Kind::Break:
    case Kind::Return: return leave(statement);
    case Kind::For: forLoop(statement); break;
    case Kind::Declaration: declaration(statement); break;
    case Kind::Classify: classify(t_, statement); break;
    default: expression(statement); break;
    }
    return Exit::GoesOn;
}

Statements::Exit Statements::block(const Statement& statement) {
    Exit exit = Exit::GoesOn;
    for (const Statement& part : statement.parts)
        if (const Exit next = perform(part); exit == Exit::GoesOn)
            exit = next;
    return exit;
}

void Statements::expression(const Statement& statement) {
    const Expression& written = statement.expressions[0];
    const Typed value = evaluate(t_, written);
    if (&statement == last)
        t_.code.move(result_.held, value.held);
    if (destroysSelf(written) && t_.self.classifier->ref("classifierBehavior") == &t_.names.scope())
        t_.code.jump(Opcode::Jump, end_);
}

void Statements::declaration(const Statement& statement) {
    const Locals::Id id = *t_.locals.find(statement.variable);
    if (t_.locals[id].known.state == Knowledge::State::Assigned)
        throw Mistake{statement.offset, "duplicate-name",
                      fmt::format("'{}' is declared already", statement.variable),
                      "assign to it without a type, or choose another name"};
    const Typing declared{t_.names.type(statement.types[0]), statement.isMany ? anyNumber : optionalValue};
    // Its uses can be checked even if its value is wrong.
    if (!attempt(t_, statement.offset, [&] {
            define(t_, id, declared, evaluateFor(t_, statement.variable, statement.expressions[0], &declared),
                   statement.offset);
        }))
        t_.locals.learn(id, {Knowledge::State::Assigned, declared, declared.type, true});
}

Statements::Exit Statements::leave(const Statement& statement) {
    if (statement.is(Statement::Kind::Break)) {
        if (breakables_.empty())
            throw Mistake{statement.offset, "syntax", "'break' is not inside a loop or a switch",
                          "to leave the activity, write 'return;'"};
        breakables_.back().isLeft = true;
        t_.code.jump(Opcode::Jump, breakables_.back().exit);
        return Exit::Breaks;
    }
    const std::string place = fmt::format("the result of {}", t_.names.scope().label());
    if (!statement.expressions.empty() && !result_.declared)
        throw Mistake{statement.expressions[0].offset, "type-mismatch",
                      fmt::format("{} has no result", t_.names.scope().label()),
                      "give it a return type after its parameters, as in ': Integer'"};
    if (!statement.expressions.empty()) {
        const Typed value = evaluate(t_, statement.expressions[0]);
        // What takes any number of anything also takes a collection object as it is.
        const Typed fit = t_.isBehavior ? fitted(t_, value, *result_.declared, place) : value;
        requireValue(t_, fit, *result_.declared, place);
        t_.code.move(result_.held, fit.held);
        returnsValue_ = true;
    } else if (result_.declared) {
        requireValue(t_, {{{}, noValue}, 0, statement.offset}, *result_.declared, place);
    }
    t_.code.jump(Opcode::Jump, end_);
    return Exit::Returns;
}

} // namespace fumlvm::alf
