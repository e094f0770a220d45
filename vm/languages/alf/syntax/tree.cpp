#include "vm/languages/alf/syntax/tree.h"

namespace fumlvm::alf {

std::string QualifiedName::text() const {
    std::string written;
    for (const Part& part : parts)
        written += (written.empty() ? "" : "::") + part.text;
    return parts.empty() ? "any" : written;
}

void forEachExpression(const Expression& expression, const std::function<void(const Expression&)>& visit) {
    visit(expression);
    for (const Expression& part : expression.parts)
        forEachExpression(part, visit);
}

void forEachStatement(const Statement& statement, const std::function<void(const Statement&)>& visit) {
    visit(statement);
    for (const Statement& part : statement.parts)
        forEachStatement(part, visit);
}

void forEachExpression(const Statement& statement, const std::function<void(const Expression&)>& visit) {
    forEachStatement(statement, [&](const Statement& each) {
        for (const Expression& expression : each.expressions)
            forEachExpression(expression, visit);
    });
}

NameSet namesAssignedIn(const Statement& statement) {
    using Kind = Expression::Kind;
    NameSet names;
    forEachStatement(statement, [&](const Statement& each) {
        if (!each.variable.empty() && !each.is(Statement::Kind::Variable))
            names.insert(each.variable);
    });
    forEachExpression(statement, [&](const Expression& each) {
        if (!each.is(Kind::Assignment) && !each.is(Kind::Increment) && !each.is(Kind::Argument))
            return;
        // A part of a data value or of a sequence is changed by assigning to the whole.
        const Expression* target = &each.parts.front();
        while (target->is(Kind::Index) || target->is(Kind::Feature))
            target = &target->parts.front();
        if (target->is(Kind::Name))
            names.insert(target->name.last());
    });
    return names;
}

} // namespace fumlvm::alf
