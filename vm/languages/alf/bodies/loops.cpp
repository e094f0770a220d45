#include "vm/languages/alf/bodies/conditions.h"
#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/sequences.h"
#include "vm/languages/alf/bodies/statements.h"

#include <fmt/core.h>

#include <deque>

namespace fumlvm::alf {
namespace {

bool waitsItself(const Statement& statement) {
    bool found = false;
    forEachStatement(statement,
                     [&](const Statement& each) { found = found || each.is(Statement::Kind::Accept); });
    forEachExpression(statement, [&](const Expression& each) {
        found = found || (each.is(Expression::Kind::Call) && each.parts[0].simpleName() == "wait");
    });
    return found;
}

/// Counts without making the range, and without passing its last value, which may be the largest Integer.
void forEachInteger(Translation& t, Register first, Register last, Offset offset,
                    const std::function<void(const Emitter::Turn&)>& visit) {
    Emitter& code = t.code;
    const Emitter::Turn turn{.item = first,
                             .index = code.constant(Value::integer(0)),
                             .next = code.newLabel(),
                             .exit = code.newLabel()};
    const Emitter::Label start = code.newLabel();
    const auto leaveUnless = [&](std::string_view relation) {
        code.jump(Opcode::JumpIfFalse, turn.exit,
                  code.apply(offset, t.library.operation(relation, 2), {first, last}));
    };
    code.jump(Opcode::JumpIfEmpty, turn.exit, first);
    code.jump(Opcode::JumpIfEmpty, turn.exit, last);
    leaveUnless("<=");
    code.place(start);
    visit(turn);
    code.place(turn.next);
    leaveUnless("<");
    code.increment(first);
    code.increment(turn.index);
    code.jump(Opcode::Repeat, start);
    code.place(turn.exit);
}

Typed valuesFor(Translation& t, const Statement& variable) {
    Typed values = sourceOf(t, variable.expressions[0]);
    if (!variable.types.empty()) {
        const BoundType type = t.names.type(variable.types[0]);
        values = fitted(t, values, {type, anyNumber}, fmt::format("'{}'", variable.variable));
        values.type = type;
    }
    // The body may assign to the name that holds them.
    values.held = t.code.copyOf(values.held);
    return values;
}

} // namespace

bool Statements::breakable(Emitter::Label exit, const std::function<void()>& inside) {
    breakables_.push_back({exit});
    inside();
    const bool isLeft = breakables_.back().isLeft;
    breakables_.pop_back();
    return isLeft;
}

/// A later turn may find in a name whatever its declaration allows.
void Statements::forgetTypesAssignedIn(const Statement& loop) {
    forEachExpression(loop, [&](const Expression& each) {
        const bool assigns = each.is(Expression::Kind::Assignment) || each.is(Expression::Kind::Increment);
        const std::optional<Locals::Id> id =
            assigns ? t_.locals.find(each.parts[0].simpleName()) : std::nullopt;
        if (!id || t_.locals[*id].known.best == t_.locals[*id].known.declared.type)
            return;
        Knowledge known = t_.locals[*id].known;
        known.best = known.declared.type;
        t_.locals.learn(*id, std::move(known));
    });
}

Statements::Exit Statements::conditionalLoop(const Statement& statement) {
    const Expression& condition = statement.expressions[0];
    const bool testsFirst = statement.is(Statement::Kind::While);
    const Emitter::Label start = t_.code.newLabel();
    const Emitter::Label exit = t_.code.newLabel();
    bool isSound = true;
    const auto test = [&] {
        isSound = attempt(t_, condition.offset, [&] { jumpIf(t_, false, condition, exit); });
    };
    forgetTypesAssignedIn(statement);
    t_.code.place(start);
    const bool isLeft = breakable(exit, [&] {
        if (!testsFirst) {
            perform(statement.parts[0]);
            return test();
        }
        test();
        t_.locals.join({{}, t_.locals.aside([&] {
                            if (isSound)
                                assume(t_, condition, true);
                            perform(statement.parts[0]);
                        })});
    });
    t_.code.jump(Opcode::Repeat, start);
    t_.code.place(exit);
    if (isSound && !isLeft)
        assume(t_, condition, false);
    const bool isEndless = !isLeft && condition.is(Expression::Kind::Boolean) && condition.integer != 0;
    return isEndless ? Exit::Returns : Exit::GoesOn;
}

NamedRegister Statements::linesOf(const Statement& block) const {
    NamedRegister lines{.firstLine = std::numeric_limits<int>::max(), .lastLine = 0};
    if (t_.compiler.options().keepsInputs)
        forEachStatement(block, [&](const Statement& each) {
            if (each.number < elements_.size()) {
                lines.firstLine = std::min(lines.firstLine, elements_[each.number]->line());
                lines.lastLine = elements_[each.number]->line();
            }
        });
    return lines;
}

/// The first variable says how many turns there are.
void Statements::forLoop(const Statement& statement) {
    if (statement.isConcurrent && waitsItself(statement))
        throw Mistake{statement.offset, "unsupported",
                      "the turns of a parallel loop cannot wait beside each other",
                      "remove //@parallel, or give each turn an active object"};
    const auto variables = std::span(statement.parts).first(statement.parts.size() - 1);
    const Expression& leading = variables[0].expressions[0];
    const bool counts = leading.is(Expression::Kind::Range) && variables[0].types.empty();
    std::vector<Typed> sources{counts ? boundOf(t_, leading.parts[0]) : valuesFor(t_, variables[0])};
    const Register limit = counts ? boundOf(t_, leading.parts[1]).held : 0;
    for (const Statement& variable : variables.subspan(1))
        sources.push_back(valuesFor(t_, variable));
    forgetTypesAssignedIn(statement);
    const auto visit = [&](const Emitter::Turn& turn) {
        std::deque<ScopedVariable> scoped;
        for (std::size_t i = 0; i < variables.size(); ++i) {
            const Register item = i == 0 ? turn.item : t_.code.allocate();
            if (i > 0)
                t_.code.operate(Opcode::ItemAt, item, sources[i].held, turn.index);
            const BoundType& type =
                sources[i].type == t_.library.natural ? t_.library.integer : sources[i].type;
            scoped.emplace_back(t_, variables[i].variable, Typed{{type, {i == 0 ? 1U : 0U, 1}}, item});
            showToDebugger(t_, t_.locals.size() - 1, linesOf(statement.parts.back()));
        }
        breakable(turn.exit,
                  [&] { t_.locals.join({{}, t_.locals.aside([&] { perform(statement.parts.back()); })}); });
    };
    counts ? forEachInteger(t_, sources[0].held, limit, leading.offset, visit)
           : t_.code.forEach(sources[0].held, visit);
}

} // namespace fumlvm::alf
