#include "vm/engine/tokens/structured_nodes.h"

#include <algorithm>
#include <ranges>

namespace fumlvm {

void StructuredNodes::begin(Index index) {
    const Node& node = frame_.node(index);
    const Group& group = frame_.groupOf(index);
    frame_.unset(index, Halted | Marked);
    switch (node.kind) {
    case NodeKind::Loop:
        for (std::size_t i = 0; i < group.carried.size(); ++i)
            frame_.cell(group.carried[i]) = std::move(frame_.cellOf(group.variableInputs[i]));
        frame_.pushAnchored(TaskKind::Iterate, index);
        break;
    case NodeKind::Expansion:
        frame_.cell(group.cursor) = values_.constant(Value::integer(0));
        return frame_.push(TaskKind::NextElement, index);
    case NodeKind::Conditional: frame_.push(TaskKind::Open, index); break;
    default:
        frame_.push(TaskKind::Close, index);
        if (!group.start.masks.empty())
            frame_.push(TaskKind::Open, index);
    }
    // The pins offer before the nodes inside start. A loop's variable inputs are empty by now.
    offers_.offerCells(node.inputs);
}

void StructuredNodes::advance(TaskKind phase, Index index) {
    const NodeKind kind = frame_.node(index).kind;
    const bool awaitsNodes =
        phase == TaskKind::Close || phase == TaskKind::Decide || phase == TaskKind::Carry;
    if (awaitsNodes && waits_.parks(phase, index))
        return;
    if (kind == NodeKind::Loop)
        return advanceLoop(phase, index);
    switch (phase) {
    case TaskKind::Open:
        if (kind == NodeKind::Conditional)
            return openConditional(index);
        return frame_.is(index, Running) ? frame_.startNodes(frame_.groupOf(index).start) : void();
    case TaskKind::NextElement: return nextElement(index);
    case TaskKind::EndElement: return endElement(index);
    case TaskKind::TryClause: return tryClause(index);
    case TaskKind::DecideClause: return decideClause(index);
    case TaskKind::Select: return selectClause(index);
    default: return kind == NodeKind::Conditional ? closeConditional(index) : finish(index);
    }
}

std::optional<bool> StructuredNodes::decisionAt(Index pin) {
    run_.calls.blame(frame_.node(pin).element);
    // The first value decides: the oldest that was offered, or else one that is still held.
    for (const Token* token = frame_.queue(frame_.node(pin).kept).head;; token = token->next) {
        const Value& values = token ? token->value : frame_.cellOf(pin);
        if (values.is(ValueKind::Boolean))
            return values_.isTrue(values);
        if (values_.sizeOf(values, 2) > 0)
            return values_.isTrue(values.isSingle() ? values : values_.operate(Opcode::Head, values));
        if (!token)
            return std::nullopt;
    }
}

// Loop nodes.

void StructuredNodes::iterate(Index index) {
    const Group& loop = frame_.groupOf(index);
    // If no action gives the decider, an iteration may fire nothing, and must still count towards the limit.
    if (frame_.node(loop.decider).owner == index || !loop.nodes.contains(loop.decider))
        frame_.count(frame_.node(index));
    frame_.push(TaskKind::Open, index);
    for (std::size_t i = 0; i < loop.variables.size(); ++i) {
        frame_.set(loop.variables[i], Running);
        frame_.cellOf(loop.variables[i]) = frame_.cell(loop.carried[i]);
    }
    offers_.offerCells(loop.variables);
}

void StructuredNodes::advanceLoop(TaskKind phase, Index index) {
    const Group& loop = frame_.groupOf(index);
    if (!frame_.is(index, Running) || frame_.is(index, Halted))
        return endLoop(index);
    const auto start = [&](const StartList& nodes, TaskKind next) {
        frame_.push(next, index);
        frame_.startNodes(nodes);
    };
    const auto again = [&] {
        termination_.terminateGroup(loop);
        frame_.pushAnchored(TaskKind::Iterate, index);
    };
    const TaskKind first = loop.isTestedFirst ? TaskKind::Test : TaskKind::Body;
    switch (phase) {
    case TaskKind::Iterate: return iterate(index);
    case TaskKind::Open:
        return start(loop.start,
                     loop.setup.members.empty() || frame_.is(index, Marked) ? first : TaskKind::Setup);
    case TaskKind::Setup: frame_.set(index, Marked); return start(loop.setup, first);
    case TaskKind::Test: return start(loop.test, TaskKind::Decide);
    case TaskKind::Decide:
        if (!decisionAt(loop.decider).value_or(false))
            return endLoop(index);
        return loop.isTestedFirst ? start(loop.body, TaskKind::Carry) : again();
    case TaskKind::Body: return start(loop.body, TaskKind::Carry);
    default:
        for (std::size_t i = 0; i < loop.bodyOutputs.size(); ++i)
            frame_.cell(loop.carried[i]) = offers_.valuesAt(loop.bodyOutputs[i]);
        return loop.isTestedFirst ? again() : start(loop.test, TaskKind::Decide);
    }
}

void StructuredNodes::endLoop(Index index) {
    const Group& loop = frame_.groupOf(index);
    termination_.terminateGroup(loop);
    for (std::size_t i = 0; i < loop.carried.size(); ++i) {
        Value carried = std::move(frame_.cell(loop.carried[i]));
        if (frame_.is(index, Running))
            values_.append(frame_.cellOf(loop.results[i]), std::move(carried));
    }
    frame_.unset(index, Halted | Marked);
    finish(index);
}

// Expansion regions. An iteration starts when the one before has ended; in a parallel region, also when
// that waits.

void StructuredNodes::nextElement(Index index) {
    const Group& region = frame_.groupOf(index);
    const auto itemOf = [&](const Transfer& element) {
        return values_.operate(Opcode::ItemAt, frame_.cellOf(element.from), frame_.cell(region.cursor));
    };
    bool goesOn =
        frame_.is(index, Running) && !frame_.is(index, region.elements.empty() ? Halted | Marked : Halted);
    HeapVector<Value> items(run_.world.heap());
    for (std::size_t i = 0; goesOn && i < region.elements.size(); ++i)
        goesOn = values_.sizeOf(items.emplace_back(itemOf(region.elements[i])), 1) == 1;
    if (!goesOn)
        return endRegion(index);
    frame_.set(index, Marked);
    values_.increment(frame_.cell(region.cursor));
    frame_.push(TaskKind::EndElement, index);
    frame_.push(TaskKind::Open, index);
    const auto give = [&](Index pin, Value value) {
        frame_.set(pin, Running);
        frame_.cellOf(pin) = std::move(value);
        frame_.push(TaskKind::OfferCell, pin);
    };
    for (std::size_t i = region.elements.size(); i-- > 0;)
        give(region.elements[i].to, std::move(items[i]));
    for (const Transfer constant : region.constants | std::views::reverse)
        give(constant.to, frame_.cellOf(constant.from));
}

void StructuredNodes::endElement(Index index) {
    const Group& region = frame_.groupOf(index);
    if (region.scope == noIndex && waits_.parks(TaskKind::EndElement, index))
        return;
    if (region.scope != noIndex && waits_.isHeldUpInside(index))
        overlaps_.putIterationAside(index);
    else
        termination_.terminateGroup(region);
    frame_.pushAnchored(TaskKind::NextElement, index);
}

void StructuredNodes::endRegion(Index index) {
    if (overlaps_.hasIterationsAside(index))
        return waits_.park(TaskKind::NextElement, index);
    if (waits_.parks(TaskKind::NextElement, index))
        return;
    for (const Index pin : frame_.node(index).inputs)
        frame_.cellOf(pin) = {};
    frame_.cell(frame_.groupOf(index).cursor) = {};
    frame_.unset(index, Halted | Marked);
    finish(index);
}

// Conditional nodes.

void StructuredNodes::openConditional(Index index) {
    const Group& conditional = frame_.groupOf(index);
    frame_.push(TaskKind::Select, index);
    const std::size_t height = frame_.height();
    for (const Index clause : conditional.clauses | std::views::reverse)
        if (clauseAt(clause).predecessors.empty())
            frame_.push(TaskKind::TryClause, clause);
    frame_.allowAnyOrder(height);
    if (frame_.is(index, Running))
        frame_.startNodes(conditional.start);
}

void StructuredNodes::tryClause(Index index) {
    const Clause& clause = clauseAt(index);
    for (const Index predecessor : clause.predecessors)
        if (decisionAt(clauseAt(predecessor).decider) != false)
            return;
    // A clause is tried once, even if the clauses' order has a cycle.
    if (!frame_.is(frame_.node(index).owner, Running) || frame_.is(index, Running))
        return;
    frame_.set(index, Running);
    frame_.push(TaskKind::DecideClause, index);
    frame_.startNodes(clause.test);
}

bool StructuredNodes::hasAnswered(const Clause& clause) const {
    return !frame_.queue(frame_.node(clause.decider).kept).empty();
}

void StructuredNodes::decideClause(Index index) {
    const Clause& clause = clauseAt(index);
    const std::optional<bool> decision = decisionAt(clause.decider);
    if (!decision && !frame_->waits.empty() && !hasAnswered(clause)) {
        frame_.set(index, Parked); // Its test may yet answer.
    } else if (decision == true) {
        const Indices& all = frame_.groupOf(frame_.node(index).owner).clauses;
        const bool isFirst = std::ranges::none_of(all, [&](Index other) { return frame_.is(other, Halted); });
        frame_.set(index, isFirst ? Marked | Halted : Marked);
    } else if (decision == false) {
        const std::size_t height = frame_.height();
        for (const Index successor : clause.successors | std::views::reverse)
            frame_.push(TaskKind::TryClause, successor);
        frame_.allowAnyOrder(height);
    }
}

/// The first clause that proved true is chosen; a scheduler varies which that is.
void StructuredNodes::selectClause(Index index) {
    const Indices& clauses = frame_.groupOf(index).clauses;
    for (const Index clause : clauses) {
        if (!frame_.is(clause, Parked))
            continue;
        if (waits_.parks(TaskKind::Select, index))
            return;
        frame_.unset(clause, Parked);
        // Only a test that has answered by now is looked at again.
        if (!hasAnswered(clauseAt(clause)))
            continue;
        frame_.push(TaskKind::Select, index);
        return frame_.push(TaskKind::DecideClause, clause);
    }
    const auto chosen =
        std::ranges::find_if(clauses, [&](Index clause) { return frame_.is(clause, Halted); });
    frame_.push(TaskKind::Close, index);
    if (chosen == clauses.end() || !frame_.is(index, Running))
        return;
    for (const Index clause : clauses)
        if (clause != *chosen && frame_.is(clause, Running))
            for (const Index test : clauseAt(clause).testNodes)
                termination_.terminateNode(test);
    frame_.startNodes(clauseAt(*chosen).body);
}

void StructuredNodes::closeConditional(Index index) {
    const Group& conditional = frame_.groupOf(index);
    for (const Index clause : conditional.clauses) {
        if (!frame_.is(clause, Halted))
            continue;
        const Indices& outputs = clauseAt(clause).bodyOutputs;
        for (std::size_t i = 0; i < outputs.size(); ++i)
            values_.append(frame_.cellOf(conditional.results[i]), offers_.valuesAt(outputs[i]));
    }
    termination_.terminateGroup(conditional);
    if (!frame_.joinsPaths(TaskKind::Finish, index))
        finish(index);
}

} // namespace fumlvm
