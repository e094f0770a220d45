#include "vm/engine/tokens/flow_nodes.h"

#include <ranges>

namespace fumlvm {
namespace {

bool queueHolds(const Queue& queue, const Value& value) {
    const Token* token = queue.head;
    while (token && !equal(token->value, value))
        token = token->next;
    return token != nullptr;
}

} // namespace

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

/// The values of the tokens that were taken from a data store, and are yet to be put back.
Value FlowNodes::restocking(Index index) {
    Value values;
    for (const Task& task : frame_->tasks)
        if (task.kind == TaskKind::Restock && task.index == index && task.tokens)
            values.append(tokens_.heap(), task.tokens->value);
    return values;
}

/// A data store keeps one token for each distinct value. Its cell lists them, as a list can be searched
/// quickly.
void FlowNodes::store(Index index) {
    const Node& node = frame_.node(index);
    frame_.stopRecording();
    frame_.count(node);
    Value arrived;
    offers_.consumeAll(node.incoming, &arrived);
    const Value away = restocking(index);
    Value& stored = frame_.cell(node.cell);
    if (frame_.queue(node.kept).empty())
        stored = away;
    Queue fresh;
    for (const Value& value : arrived.items()) {
        const bool isKnown = stored.indexOf(value) < stored.size();
        if (!isKnown)
            stored.append(tokens_.heap(), value);
        if (!isKnown || (away.indexOf(value) < away.size() && !queueHolds(frame_.queue(node.kept), value) &&
                         !queueHolds(fresh, value)))
            fresh.push(tokens_.make(value, index));
    }
    offers_.offer(index, fresh.empty() ? tokens_.make({}, index) : fresh.head);
}

} // namespace fumlvm
