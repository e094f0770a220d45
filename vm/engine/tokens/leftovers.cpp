#include "vm/engine/tokens/leftovers.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

bool hasOfferOn(const Frame& frame, const Indices& edges) {
    return std::ranges::any_of(edges, [&](Index edge) { return !frame.queues[edge].empty(); });
}

bool isStuck(const Frame& frame, Index index) {
    const Activity& activity = frame.activity;
    const Node& node = activity.nodes[index];
    const bool needsAll = node.isAction() || node.kind == NodeKind::Join || node.kind == NodeKind::Decision;
    if ((!needsAll && !node.isGate()) || (frame.states[index] & ~Marked) != Running)
        return false;
    if (std::ranges::count(activity.handlers, index, &Handler::body) > 0)
        return false;
    return hasOfferOn(frame, node.incoming) || std::ranges::any_of(node.inputs, [&](Index input) {
               const Node& pin = activity.nodes[input];
               return hasOfferOn(frame, pin.incoming) || (pin.incoming.empty() && pin.bounds.lower > 0);
           });
}

std::size_t valuesOfferedTo(const Frame& frame, const Node& pin) {
    std::size_t count = 0;
    for (const Index edge : pin.incoming)
        for (const Token* token = frame.queues[edge].head; token; token = token->next)
            count += token->value.is(ValueKind::Control) ? 0 : token->value.size();
    return count;
}

/// By node, whether a token may yet come from it, once an event has occurred or a call has ended.
std::vector<bool> nodesBehindWaits(const Frame& frame) {
    const Activity& activity = frame.activity;
    std::vector<bool> isBehind(activity.nodes.size());
    Indices pending;
    for (Index index = 0; index < activity.nodes.size(); ++index)
        if ((frame.states[index] & (Waiting | Parked)) != 0)
            pending.push_back(index);
    while (!pending.empty()) {
        const Index index = pending.back();
        pending.pop_back();
        if (isBehind[index])
            continue;
        isBehind[index] = true;
        std::ranges::copy(activity.nodes[index].outputs, std::back_inserter(pending));
        for (const Index edge : activity.nodes[index].outgoing)
            pending.push_back(activity.edges[edge].receiver);
    }
    return isBehind;
}

/// Whether all that the node lacks may yet come.
bool isOnlyWaiting(const Frame& frame, const Node& node, const std::vector<bool>& isBehindWait) {
    const auto mayOffer = [&](Index edge) { return isBehindWait[frame.activity.edges[edge].source]; };
    const auto isOpen = [&](Index edge) { return !frame.queues[edge].empty() || mayOffer(edge); };
    const auto mayBeSupplied = [&](Index input) {
        const Node& pin = frame.activity.nodes[input];
        return valuesOfferedTo(frame, pin) >= pin.bounds.lower || std::ranges::any_of(pin.incoming, mayOffer);
    };
    if (node.isGate())
        return std::ranges::any_of(node.incoming, mayOffer);
    return std::ranges::all_of(node.incoming, isOpen) && std::ranges::all_of(node.inputs, mayBeSupplied);
}

std::string sourceName(const Activity& activity, Index edge) {
    const Node* source = &activity.nodes[activity.edges[edge].source];
    while (source->element->is(Metaclass::ActivityEdge) && !source->incoming.empty())
        source = &activity.nodes[activity.edges[source->incoming.front()].source];
    const bool isPin = source->kind == NodeKind::OutputPin || source->kind == NodeKind::InputPin;
    return fmt::format("'{}'", displayName(*(isPin ? activity.nodes[source->owner] : *source).element));
}

std::vector<std::string> lacksOf(const Frame& frame, const Node& node) {
    const Activity& activity = frame.activity;
    if (node.isGate())
        return {node.kind == NodeKind::Weight ? "fewer tokens are left than its weight"
                                              : "its join specification does not hold"};
    std::vector<std::string> lacks;
    for (const Index edge : node.incoming)
        if (frame.queues[edge].empty())
            lacks.push_back("no token has come from " + sourceName(activity, edge));
    for (const Index input : node.inputs) {
        const Node& pin = activity.nodes[input];
        const std::size_t offered = valuesOfferedTo(frame, pin);
        if (offered >= pin.bounds.lower)
            continue;
        const std::string needed =
            pin.bounds.lower == 1 ? "a value" : fmt::format("{} values", pin.bounds.lower);
        lacks.push_back(
            fmt::format("its pin '{}' needs {}, but {}", pin.element->label(), needed,
                        pin.incoming.empty()
                            ? "no edge leads to it"
                            : fmt::format("has {} from {}", offered == 0 ? "none" : std::to_string(offered),
                                          sourceName(activity, pin.incoming.front()))));
    }
    return lacks;
}

/// Whether only a null token has come, or nothing ever could.
bool isUnfed(const Frame& frame, const Node& pin) {
    const auto isFromNowhere = [&](Index edge) {
        const Node& source = frame.activity.nodes[frame.activity.edges[edge].source];
        const Element* maker = source.kind == NodeKind::OutputPin ? source.element->owner() : nullptr;
        if (!maker)
            return (source.kind == NodeKind::Buffer || source.kind == NodeKind::DataStore) &&
                   source.incoming.empty();
        return (maker->is(Metaclass::OpaqueAction) && bodyOf(*maker).empty()) ||
               (maker->is(Metaclass::CallBehaviorAction) && !maker->ref("behavior"));
    };
    return pin.bounds.lower > 0 && std::ranges::all_of(pin.incoming, isFromNowhere);
}

std::string remedyFor(const Frame& frame, const Node& node) {
    const bool isStrict = !frame.activity.isSketch;
    const bool takesInput = node.kind == NodeKind::Decision && node.element->ref("decisionInputFlow");
    if ((node.isAction() || node.kind == NodeKind::Decision) && node.incoming.size() > (takesInput ? 2 : 1))
        return fmt::format(
            "{} waits for all its incoming edges; put a merge node before it if any one should do{}",
            node.isAction() ? "an action" : "a decision", isStrict ? ", or run with --sketch" : "");
    const auto isUnfedPin = [&](Index pin) { return isUnfed(frame, frame.activity.nodes[pin]); };
    if (isStrict && std::ranges::any_of(node.inputs, isUnfedPin))
        return "give the pin a value, or run with --sketch, which gives it a placeholder";
    return {};
}

std::string describe(const Trigger& trigger) {
    switch (trigger.kind) {
    case Trigger::Kind::Signal: return fmt::format("the signal '{}'", trigger.subject->label());
    case Trigger::Kind::Call: return fmt::format("a call of '{}'", trigger.subject->label());
    case Trigger::Kind::Any: return "any event";
    case Trigger::Kind::Change: return "its condition to come true";
    default: return "its time";
    }
}

} // namespace

bool hasStuckNodes(const Frame& frame) {
    for (Index index = 0; index < frame.activity.nodes.size(); ++index)
        if (isStuck(frame, index))
            return true;
    return false;
}

void reportStuckNodes(const Frame& frame, Severity severity, World& world) {
    constexpr std::size_t mostShown = 10;
    std::size_t shown = 0;
    const std::vector<bool> isBehindWait = nodesBehindWaits(frame);
    for (Index index = 0; index < frame.activity.nodes.size() && shown < mostShown; ++index) {
        const Node& node = frame.activity.nodes[index];
        if (!isStuck(frame, index) || isOnlyWaiting(frame, node, isBehindWait))
            continue;
        const std::vector<std::string> lacks = lacksOf(frame, node);
        if (lacks.empty())
            continue;
        world.warn(node.element, "stuck",
                   fmt::format("'{}' cannot fire: {}", displayName(*node.element), join(lacks, "; ")),
                   remedyFor(frame, node), severity);
        ++shown;
    }
}

bool reportMissingOutputs(const Frame& frame, World& world) {
    bool any = false;
    for (const Index cell : frame.activity.requiredOutputs) {
        if (!frame.cells[cell].empty())
            continue;
        const Element& parameter =
            *outputsOf(*frame.activity.element)[cell - frame.activity.outputCells.begin];
        world.warn(&parameter, "no-value", fmt::format("the output '{}' got no value", parameter.label()),
                   "give it the multiplicity 0..1 if that is meant");
        any = true;
    }
    return any;
}

void reportEarlyRegion(const Node& region, World& world) {
    world.warn(region.element, "early-region",
               fmt::format("'{}' fires on nothing, before its collection has come", region.element->label()),
               "a region does not wait for its expansion nodes: draw a control flow to it from the action "
               "that gives the collection");
}

void reportWaiting(const Frame& frame, Index accepter, World& world) {
    const Node& node = frame.activity.nodes[accepter];
    if (world.hasWarned(node.element, "waiting"))
        return;
    std::vector<std::string> events;
    for (const Trigger& trigger : frame.activity.accepts[node.table].triggers)
        events.push_back(describe(trigger));
    world.warn(node.element, "waiting",
               fmt::format("'{}' is still waiting for {}", displayName(*node.element), join(events, " or ")),
               {}, Severity::Note);
}

std::vector<TokenView> tokensIn(const Frame& frame) {
    const Activity& activity = frame.activity;
    std::vector<TokenView> tokens;
    for (const Node& node : activity.nodes) {
        const Index cell = node.kind == NodeKind::OutputParameter ? node.parameterCell : node.cell;
        if (cell != noIndex && node.kind != NodeKind::DataStore && !frame.cells[cell].empty())
            tokens.push_back({node.element, frame.cells[cell]});
    }
    const auto addAll = [&](const Edge& edge, const Token* token) {
        const Node& source = activity.nodes[edge.source];
        // What a pin keeps for reading is on its edges too, if it has any.
        const bool isShown =
            edge.target != noIndex || source.outgoing.empty() || source.kind == NodeKind::DataStore;
        for (; token && isShown; token = token->next)
            tokens.push_back({edge.element ? edge.element : source.element, token->value});
    };
    for (Index edge = 0; edge < activity.edges.size(); ++edge)
        addAll(activity.edges[edge], frame.queues[edge].head);
    for (const Task& task : frame.tasks)
        if (task.kind == TaskKind::Deliver)
            addAll(activity.edges[task.index], task.tokens);
    return tokens;
}

} // namespace fumlvm
