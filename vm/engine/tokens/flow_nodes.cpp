#include "vm/engine/tokens/flow_nodes.h"

#include <ranges>

namespace fumlvm {

void FlowNodes::tryControlNode(Index index) {
    const Node& node = frame_.node(index);
    const bool needsAll = node.kind == NodeKind::Join || node.kind == NodeKind::Decision;
    if (needsAll ? !offers_.allOffer(node.incoming) : !frame_.is(index, Running))
        return;
    if (node.kind == NodeKind::Decision)
        return decisions_.decide(index);
    if (node.kind == NodeKind::Merge && frame_.joinsPaths(TaskKind::Try, index))
        return;
    if (node.kind == NodeKind::FlowFinal && offers_.hasOffers(node)) {
        frame_.count(node);
        return offers_.consumeAll(node.incoming, nullptr);
    }
    Token* tokens = offers_.takeAll(node.incoming);
    const bool startsItself =
        node.kind == NodeKind::Initial || (node.kind == NodeKind::ActivityFinal && node.incoming.empty());
    if (!tokens && !startsItself)
        return;
    frame_.count(node);
    switch (node.kind) {
    case NodeKind::Fork: return fork(index, tokens);
    case NodeKind::Initial:
        tokens_.freeAll(tokens);
        return offers_.offer(index, tokens_.make(Value::control(), index));
    case NodeKind::ActivityFinal: tokens_.freeAll(tokens); return termination_.fireFinal(index);
    case NodeKind::Interrupt: return termination_.interrupt(index, tokens);
    case NodeKind::RegionEntry:
        frame_.push(TaskKind::Deliver, node.exit, tokens);
        return frame_.startNodes(frame_.activity().regions[node.table].entry);
    default: return offers_.offer(index, tokens);
    }
}

void FlowNodes::fork(Index index, Token* tokens) {
    const std::size_t height = frame_.height();
    for (const Index edge : frame_.node(index).outgoing | std::views::reverse) {
        Queue copies;
        for (const Token* token = tokens; token; token = token->next)
            copies.push(tokens_.make(token->value, index, 0, token->claim != 0 ? token->claim : token->base));
        frame_.push(TaskKind::Deliver, edge, copies.head);
    }
    frame_.allowAnyOrder(height);
    tokens_.freeAll(tokens);
}

void FlowNodes::tryObjectNode(Index index) {
    const Node& node = frame_.node(index);
    if (!frame_.is(index, Running))
        return;
    if (node.kind == NodeKind::OutputPin) {
        if (frame_.isRecording())
            offers_.settle(node);
        return offers_.fill(node);
    }
    if (node.kind == NodeKind::DataStore)
        return store(index);
    frame_.count(node);
    Value& cell = frame_.cell(node.cell);
    offers_.consumeAll(node.incoming, &cell);
    if (node.kind == NodeKind::OutputParameter)
        return node.firstStep == noIndex ? parameters_.publish(index)
                                         : frame_.push(TaskKind::Perform, node.firstStep);
    if (node.kind == NodeKind::InputParameter && node.parameterCell != Activity::emptyCell) {
        const Activity& activity = frame_.activity();
        Value& input = frame_.cell(node.parameterCell);
        cell = activity.keepsInput[node.parameterCell - activity.inputCells.begin] ? input : std::move(input);
    }
    offers_.offerCell(index);
}

/// A data store keeps one token for each distinct value.
void FlowNodes::store(Index index) {
    const Node& node = frame_.node(index);
    frame_.stopRecording();
    frame_.count(node);
    Value arrived;
    offers_.consumeAll(node.incoming, &arrived);
    Queue fresh;
    for (const Value& value : arrived.items()) {
        bool isNew = true;
        for (const Queue& held : {frame_.queue(node.kept), fresh})
            for (const Token* token = held.head; token && isNew; token = token->next)
                isNew = !equal(token->value, value);
        if (isNew)
            fresh.push(tokens_.make(value, index));
    }
    offers_.offer(index, fresh.empty() ? tokens_.make({}, index) : fresh.head);
}

} // namespace fumlvm
