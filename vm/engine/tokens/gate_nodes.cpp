#include "vm/engine/tokens/gate_nodes.h"

#include <algorithm>

namespace fumlvm {
namespace {

const Token* firstWithValues(const Queue& queue) {
    const Token* token = queue.head;
    while (token && token->value.empty())
        token = token->next;
    return token;
}

} // namespace

void GateNodes::reconsider(Index index) {
    const Node& gate = frame_.node(index);
    if (!frame_.is(index, Running) || frame_.is(index, Waiting) || !offers_.hasOffers(gate))
        return;
    frame_.stopRecording();
    if (gate.firstStep == noIndex)
        return hasTokens(gate, gate.bounds.lower) ? open(index) : void();
    if (gate.kind == NodeKind::SpecifiedJoin) {
        const JoinSpecification& specification = frame_.activity().joins[gate.table];
        if (lacksValues(specification))
            return;
        showOffers(specification);
    }
    frame_.push(TaskKind::Perform, gate.firstStep);
}

void GateNodes::decide(Index index) {
    frame_.stopRecording();
    const Node& gate = frame_.node(index);
    const Value outcome = std::exchange(frame_.cell(gate.outcomeCell), {});
    if (gate.kind == NodeKind::Weight ? hasTokens(gate, outcome.asInteger()) : outcome.asBoolean())
        open(index);
}

/// Each value of a run counts, and a null token does not.
bool GateNodes::hasTokens(const Node& gate, std::uint64_t wanted) const {
    std::uint64_t count = 0;
    for (const Token* token = frame_.queue(gate.incoming.front()).head; token && count < wanted;
         token = token->next)
        count += token->value.is(ValueKind::Control) ? 1 : token->value.size();
    return count >= wanted;
}

bool GateNodes::lacksValues(const JoinSpecification& specification) const {
    return std::ranges::any_of(specification.operands, [&](const JoinSpecification::Operand& operand) {
        return operand.isValue && !firstWithValues(frame_.queue(operand.edge));
    });
}

void GateNodes::showOffers(const JoinSpecification& specification) {
    for (const auto& [edge, cell, isValue] : specification.operands) {
        const Token* token = firstWithValues(frame_.queue(edge));
        const Value first = token ? token->value.items().front() : Value();
        // As in UML, a flow of Booleans speaks by its value.
        frame_.cell(cell) =
            isValue || first.is(ValueKind::Boolean) ? first : Value::boolean(!frame_.queue(edge).empty());
    }
}

void GateNodes::open(Index index) {
    const Node& gate = frame_.node(index);
    if (!offers_.hasOffers(gate))
        return;
    frame_.count(gate);
    offers_.offer(index, offers_.takeAll(gate.incoming));
}

} // namespace fumlvm
