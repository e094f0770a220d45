// The statements that choose among clauses, or run several beside each other.

#include "vm/languages/alf/bodies/conditions.h"
#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/expressions.h"
#include "vm/languages/alf/bodies/operators.h"
#include "vm/languages/alf/bodies/references.h"
#include "vm/languages/alf/bodies/statements.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace fumlvm::alf {
namespace {

bool leavesEarly(const Statement& statement, bool isInLoop = false) {
    using Kind = Statement::Kind;
    const bool catchesBreak = isInLoop || statement.is(Kind::While) || statement.is(Kind::Do) ||
                              statement.is(Kind::For) || statement.is(Kind::Switch);
    return statement.is(Kind::Return) || (statement.is(Kind::Break) && !isInLoop) ||
           std::ranges::any_of(statement.parts,
                               [&](const Statement& part) { return leavesEarly(part, catchesBreak); });
}

/// Whether it has an accept statement or a call, and so could have to wait.
bool mayWait(const Statement& statement) {
    bool found = false;
    forEachStatement(statement,
                     [&](const Statement& each) { found = found || each.is(Statement::Kind::Accept); });
    forEachExpression(statement, [&](const Expression& each) {
        found = found || each.is(Expression::Kind::Call) || each.is(Expression::Kind::New);
    });
    return found;
}

NameSet namesUsedIn(const Statement& statement) {
    NameSet names = namesAssignedIn(statement);
    forEachExpression(statement, [&](const Expression& each) { names.insert(each.simpleName()); });
    return names;
}

} // namespace

void Statements::alternative(Alternatives& all, const std::function<Exit()>& way) {
    Exit exit = Exit::GoesOn;
    Locals::Changes changes = t_.locals.aside([&] { exit = way(); });
    if (exit == Exit::GoesOn)
        t_.code.jump(Opcode::Jump, all.after);
    if (exit != Exit::Returns)
        (exit == Exit::GoesOn ? all.onward : all.broken).push_back(std::move(changes));
}

Statements::Exit Statements::rejoin(const Alternatives& all) {
    t_.code.place(all.after);
    t_.locals.join(all.onward);
    // A name that is first assigned before a `break` is still there after the loop.
    for (Locals::Changes way : all.broken) {
        std::erase_if(way, [&](const auto& change) {
            return t_.locals[change.first].known.state != Knowledge::State::Unassigned;
        });
        t_.locals.join({{}, std::move(way)});
    }
    return !all.onward.empty() ? Exit::GoesOn : all.broken.empty() ? Exit::Returns : Exit::Breaks;
}

/// Of concurrent clauses that are true, the first is taken.
Statements::Exit Statements::ifStatement(const Statement& statement) {
    Alternatives all{t_.code.newLabel()};
    // What the failed tests have told holds in all later clauses, so each way's changes are counted from
    // before the first.
    Locals::Changes sofar;
    const auto withFailures = [&] {
        for (const auto& [id, knowledge] : sofar)
            t_.locals.learn(id, knowledge);
    };
    for (const Statement& clause : statement.parts) {
        const Emitter::Label otherwise = t_.code.newLabel();
        bool isSound = !clause.expressions.empty();
        sofar = t_.locals.aside([&] {
            withFailures();
            isSound = isSound && attempt(t_, clause.offset,
                                         [&] { jumpIf(t_, false, clause.expressions[0], otherwise); });
        });
        alternative(all, [&] {
            withFailures();
            if (isSound)
                assume(t_, clause.expressions[0], true);
            return perform(clause.parts[0]);
        });
        t_.code.place(otherwise);
        if (isSound)
            sofar = t_.locals.aside([&] {
                withFailures();
                assume(t_, clause.expressions[0], false);
            });
    }
    if (!statement.parts.back().expressions.empty() && (!statement.isAssured || all.onward.empty()))
        all.onward.push_back(std::move(sofar));
    return rejoin(all);
}

Statements::Exit Statements::switchStatement(const Statement& statement) {
    const Typed value = evaluateBefore(t_, statement.expressions[0], true);
    requireSingle(value, "switch");
    Alternatives all{t_.code.newLabel()};
    breakable(all.after, [&] {
        for (const Statement& clause : statement.parts) {
            const Emitter::Label chosen = t_.code.newLabel();
            const Emitter::Label otherwise = t_.code.newLabel();
            const Register mark = t_.code.top();
            for (const Expression& label : clause.expressions) {
                attempt(t_, label.offset, [&] {
                    t_.code.jump(Opcode::JumpIfTrue, chosen,
                                 applyBinary(t_, "==", value, evaluate(t_, label), label.offset).held);
                });
                t_.code.releaseFrom(mark);
            }
            t_.code.jump(Opcode::Jump, clause.expressions.empty() ? chosen : otherwise);
            t_.code.place(chosen);
            alternative(all, [&] { return perform(clause.parts[0]); });
            t_.code.place(otherwise);
        }
    });
    std::ranges::move(std::exchange(all.broken, {}), std::back_inserter(all.onward));
    const bool hasDefault = !statement.parts.empty() && statement.parts.back().expressions.empty();
    if (!hasDefault && (!statement.isAssured || all.onward.empty()))
        all.onward.emplace_back();
    return rejoin(all);
}

Statements::Exit Statements::accept(const Statement& statement) {
    if (!t_.self.classifier || (!t_.isDrawn && !t_.self.classifier->flag("isActive")))
        throw Mistake{statement.offset, "syntax", "only an active object can accept signals",
                      "put this into an 'active class'"};
    t_.usesSelf = true;
    Routine& wait = t_.compiler.addRoutine(Routine::Kind::Accept, &t_.code.placeAt(statement.offset), 0, 1);
    const Register signal = t_.code.callAt(statement.offset, wait, {Emitter::context});
    Alternatives all{t_.code.newLabel()};
    for (const Statement& clause : statement.parts) {
        const Emitter::Label chosen = t_.code.newLabel();
        const Emitter::Label otherwise = t_.code.newLabel();
        std::optional<BoundType> type;
        for (const QualifiedName& name : clause.types) {
            const BoundType one = t_.names.typeOf(t_.names.one(name, wanted::signal), name.offset());
            if (std::ranges::count(wait.methods, one.classifier, &Routine::Method::owner) > 0)
                throw Mistake{name.offset(), "duplicate-name",
                              fmt::format("{} is accepted twice in this statement", one.text()),
                              "remove one of the two"};
            wait.methods.push_back({one.classifier});
            type = type ? commonAncestorOf(*type, one) : one;
            const Emitter::Label next = t_.code.newLabel();
            t_.code.jump(Opcode::JumpIfEmpty, next,
                         t_.code.apply(name.offset(), t_.library.filter(*one.classifier), {signal}));
            t_.code.jump(Opcode::Jump, chosen);
            t_.code.place(next);
        }
        t_.code.jump(Opcode::Jump, otherwise);
        t_.code.place(chosen);
        alternative(all, [&] {
            if (!clause.variable.empty())
                define(t_, *t_.locals.find(clause.variable), {*type}, {{*type}, signal, clause.offset},
                       clause.offset);
            return perform(clause.parts[0]);
        });
        t_.code.place(otherwise);
    }
    return rejoin(all);
}

/// One after the other is a legal order, unless one waits. So only then does each statement get a routine of
/// its own.
bool Statements::parallelBlock(const Statement& statement) {
    if (std::ranges::count_if(statement.parts, mayWait) < 2)
        return false;
    if (leavesEarly(statement))
        throw Mistake{statement.offset, "unsupported",
                      "a parallel block that may wait cannot be left with 'break' or 'return'",
                      "set a name in it, and test that afterwards"};
    concurrently(statement.parts);
    return true;
}

/// A statement that uses a name which an earlier one assigns starts when all before it have ended.
void Statements::concurrently(std::span<const Statement> branches) {
    const Register mark = t_.code.top();
    while (!branches.empty()) {
        Operands operands(mark);
        std::iota(operands.begin(), operands.end(), 0);
        Routine& all = t_.compiler.addRoutine(Routine::Kind::Parallel,
                                              &t_.code.placeAt(branches.front().offset), mark - 1, 0);
        Operands written;
        NameSet assigned;
        const auto dependsOnEarlier = [&](std::string_view name) { return assigned.contains(name); };
        for (; !branches.empty() && std::ranges::none_of(namesUsedIn(branches.front()), dependsOnEarlier);
             branches = branches.subspan(1)) {
            const Operands outputs = branchOf(all, branches.front(), assigned);
            written.insert(written.end(), outputs.begin(), outputs.end());
        }
        all.outputs = static_cast<Index>(written.size());
        Register given = t_.code.call(all, operands);
        for (const std::uint32_t local : written)
            t_.code.move(static_cast<Register>(local), given++);
        t_.code.releaseFrom(mark);
    }
}

/// Its routine has the same registers as inputs, and gives back those that it assigns.
Operands Statements::branchOf(Routine& all, const Statement& branch, NameSet& assigned) {
    std::vector<std::pair<Locals::Id, bool>> candidates;
    for (const std::string_view name : namesAssignedIn(branch))
        if (const std::optional<Locals::Id> id = t_.locals.find(name))
            candidates.emplace_back(*id, std::exchange(t_.locals[*id].isWritten, false));
    CodeBuilder outer = t_.code.exchange(all.inputs);
    const Emitter::Label end = std::exchange(end_, t_.code.newLabel());
    perform(branch);
    t_.code.place(std::exchange(end_, end));
    Operands outputs;
    for (const auto& [id, wasWritten] : candidates) {
        Locals::Local& local = t_.locals[id];
        if (local.isWritten) {
            outputs.push_back(local.held);
            assigned.insert(local.name);
        }
        local.isWritten = local.isWritten || wasWritten;
    }
    t_.code.returnValues(outputs);
    all.methods.push_back(
        {nullptr, &t_.compiler.addCode(t_.code.finish(), all.element, all.inputs, outputs.size())});
    static_cast<CodeBuilder&>(t_.code) = std::move(outer);
    return outputs;
}

} // namespace fumlvm::alf
