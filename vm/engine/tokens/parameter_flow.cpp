#include "vm/engine/tokens/parameter_flow.h"

#include <algorithm>

namespace fumlvm {

void ParameterFlow::feedStreams(Index action) {
    frame_.stopRecording();
    for (const Index index : frame_.node(action).inputs) {
        const Node& pin = frame_.node(index);
        if (!pin.isStream)
            continue;
        offers_.fill(pin);
        if (!frame_.cell(pin.cell).empty())
            return post(action, pin);
    }
}

/// Passes what a streaming pin has taken to the execution that its action called.
void ParameterFlow::post(Index action, const Node& pin) {
    const auto* call = static_cast<const CallWait*>(waits_.find(Wait::Kind::Call, action));
    assert(call && call->isStream && call->callee);
    auto& callee = static_cast<Frame&>(*call->callee);
    const Index cell = callee.activity.inputCells.begin + pin.position;
    callee.cells[cell] = std::move(frame_.cell(pin.cell));
    const auto hasMore = [&](Index other) {
        return frame_.node(other).isStream && offers_.hasOffers(frame_.node(other));
    };
    if (std::ranges::any_of(frame_.node(action).inputs, hasMore))
        frame_.push(TaskKind::Try, action);
    waits_.enter(callee);
    const std::vector<Node>& nodes = callee.activity.nodes;
    for (auto i = static_cast<Index>(nodes.size()); i-- > 0;)
        if (nodes[i].kind == NodeKind::InputParameter && nodes[i].parameterCell == cell)
            frame_.push(TaskKind::Try, i);
    frame_.handOver(Proceed());
}

void ParameterFlow::publish(Index index) {
    frame_.checkpoint(TaskKind::Act, index);
    const Node& node = frame_.node(index);
    if (node.isStream)
        frame_.stopRecording();
    Value values = std::move(frame_.cell(node.cell));
    Value& output = frame_.cell(node.parameterCell);
    if (node.isStream && frame_->isStreamed && frame_->caller) {
        streamOut(static_cast<const CallWait&>(*frame_->caller),
                  node.parameterCell - frame_.activity().outputCells.begin, values);
    } else if (frame_->isResident()) {
        output.append(run_.world.heap(), values);
        if (recorder_.isActive())
            recorder_.publish(values, node.parameterCell);
    } else {
        values_.append(output, std::move(values));
    }
}

/// The calling action's pin offers them at once.
void ParameterFlow::streamOut(const CallWait& call, Index output, const Value& values) {
    const std::vector<Node>& nodes = call.frame.activity.nodes;
    const Indices& pins = nodes[call.node].outputs;
    const auto pin = std::ranges::find(pins, output, [&](Index one) { return nodes[one].position; });
    if (pin == pins.end() || values.empty())
        return;
    waits_.wake(call);
    frame_.cellOf(*pin).append(run_.world.heap(), values);
    frame_.push(TaskKind::OfferCell, *pin);
    frame_.handOver(Proceed());
}

} // namespace fumlvm
