// The second pass: a queue for every edge, and the nodes that stand for what an edge does.

#include "vm/compile/activity/compiler.h"
#include "vm/compile/activity/gates.h"

#include <algorithm>

namespace fumlvm {
namespace {

bool isIn(const Element& node, const Element& region) {
    for (const Element* outer = &node; outer; outer = outer->owner())
        if (std::ranges::count(outer->refs("inInterruptibleRegion"), &region) > 0)
            return true;
    return false;
}

} // namespace

/// Outer edges come before inner ones: that is the order in which a node makes its offers.
void ActivityCompiler::collectFlows(const Element& container) {
    const Elements edges = edgesOf(container);
    for (const Element* edge : edges)
        connectedPins_.insert({edge->ref("source"), edge->ref("target")});
    for (const Element* edge : edges)
        addFlow(*edge);
    const Elements inner = fumlvm::nodesOf(container);
    for (std::size_t i = 1; container.is(Metaclass::SequenceNode) && i < inner.size(); ++i)
        flows_.push_back({nullptr, nodeOf(*inner[i - 1], container), nodeOf(*inner[i], container)});
    for (const Element* element : inner)
        if (element->is(Metaclass::StructuredActivityNode))
            collectFlows(*element);
}

/// An edge that lacks an end stops only a run that comes to its other end.
void ActivityCompiler::addFlow(const Element& edge) {
    DrawnEdge flow{&edge};
    try {
        flow.source = sourceOf(edge);
        flow.target = targetOf(edge);
    } catch (const Error& error) {
        if (flow.source == noIndex) {
            const auto target = nodes_.find(edge.ref("target"));
            if (target == nodes_.end())
                return;
            const Index end =
                node(target->second).kind == NodeKind::InputPin ? node(target->second).owner : target->second;
            const bool hasSteps = node(end).isAction() || node(end).kind == NodeKind::Decision;
            return addFlaw(hasSteps ? end : noIndex, edge, error, "an edge is left out");
        }
        flow.target = addNode(NodeKind::Primitive, &edge, noIndex);
        outlines_[flow.target].flow = {&edge, flow.source, flow.source};
        addFlaw(flow.target, edge, error, "a token ends here");
    }
    flows_.push_back(flow);
    if (isElse(edge.ref("guard")))
        sharedGuards_.emplace(flow.source, noIndex);
}

Index ActivityCompiler::sourceOf(const Element& edge) {
    const Index source = nodeOf(required(edge, "source"), edge);
    if (const auto standIn = standIns_.find(source); standIn != standIns_.end())
        return standIn->second;
    // An object flow that was drawn from the action means its one output, if nothing else takes that.
    const Indices& pins = node(source).outputs;
    const bool meansPin = edge.is(Metaclass::ObjectFlow) && pins.size() == 1 && !node(source).isGroup() &&
                          !connectedPins_.contains(node(pins.front()).element);
    return meansPin ? pins.front() : source;
}

Index ActivityCompiler::targetOf(const Element& edge) {
    const Index target = nodeOf(required(edge, "target"), edge);
    const Index owner = node(target).owner;
    if (node(target).kind == NodeKind::InputPin && isSketch(*node(owner).element))
        return owner;
    if (edge.is(Metaclass::ObjectFlow) && !node(target).isGroup())
        for (const Index pin : node(target).inputs)
            if (node(pin).bounds.lower > 0 && connectedPins_.insert(node(pin).element).second)
                return pin;
    return target;
}

void ActivityCompiler::addRegions() {
    for (Index index = 0; index < activity_->nodes.size(); ++index) {
        const Element& element = *node(index).element;
        for (const Element* region :
             element.is(Metaclass::Pin) ? Elements() : element.refs("inInterruptibleRegion")) {
            const auto [entry, isNew] = regions_.try_emplace(region, static_cast<Index>(regions_.size()));
            InterruptibleRegion& table =
                isNew ? activity_->regions.emplace_back() : activity_->regions[entry->second];
            table.nodes.push_back({index, outlines_[index].end});
            table.cells.push_back(outlines_[index].cells);
            table.entry.members.push_back(
                {index, node(index).isGroup() ? groupOf(index).nodes.begin : outlines_[index].end});
        }
    }
}

Index ActivityCompiler::addNodeOn(const DrawnEdge& flow, NodeKind kind) {
    const Index index = addNode(kind, flow.element, noIndex);
    outlines_[index].flow = flow;
    return index;
}

/// The decision node that stands for the guard of an edge which leaves no decision.
Index ActivityCompiler::guardOn(const DrawnEdge& flow) {
    const auto shared = sharedGuards_.find(flow.source);
    if (shared != sharedGuards_.end() && shared->second != noIndex)
        return shared->second;
    const Index decision = addNodeOn(flow, NodeKind::Decision);
    addEdge(nullptr, flow.source, decision);
    if (shared != sharedGuards_.end())
        shared->second = decision;
    return decision;
}

void ActivityCompiler::connect(const DrawnEdge& flow) {
    outlines_[flow.target].sources.push_back(flow.source);
    Index source = flow.source;
    const Element* element = flow.element;
    const auto putOnEdge = [&](NodeKind kind, Index table) {
        const Index inserted = addNodeOn(flow, kind);
        node(inserted).table = table;
        addEdge(std::exchange(element, nullptr), std::exchange(source, inserted), inserted);
    };
    if (flow.element) {
        if (node(source).kind != NodeKind::Decision && !isTrivialGuard(flow.element->ref("guard")))
            source = guardOn(flow);
        if (hasWeight(*flow.element))
            putOnEdge(NodeKind::Weight, noIndex);
        if (const auto interrupted = regions_.find(flow.element->ref("interrupts"));
            interrupted != regions_.end())
            putOnEdge(NodeKind::Interrupt, interrupted->second);
        const Element& to = *node(flow.target).element;
        for (const Element* outer = &to; !regions_.empty() && outer && outer != &element_;
             outer = outer->owner())
            for (const Element* region : outer->refs("inInterruptibleRegion"))
                if (regions_.contains(region) &&
                    (!isIn(*node(flow.source).element, *region) || flow.element->ref("interrupts") == region))
                    putOnEdge(NodeKind::RegionEntry, regions_[region]);
    }
    addEdge(element, source, flow.via == noIndex ? flow.target : flow.via);
    if (node(flow.target).kind == NodeKind::InputParameter)
        node(flow.target).kind = NodeKind::OutputParameter;
}

Index ActivityCompiler::addEdge(const Element* element, Index source, Index target) {
    const auto index = static_cast<Index>(activity_->edges.size());
    const bool isInput = target != noIndex && node(target).kind == NodeKind::InputPin;
    activity_->edges.push_back({element, source, target, isInput ? node(target).owner : target});
    if (target != noIndex) {
        node(source).outgoing.push_back(index);
        node(target).incoming.push_back(index);
    }
    return index;
}

/// Makes a pin's values readable for as long as nobody has taken them.
Index ActivityCompiler::observed(Index pin) {
    if (node(pin).cell == noIndex)
        throw Error("missing-reference",
                    "a pin is needed here, but '" + node(pin).element->label() + "' is none",
                    "name an output pin", node(pin).element->location());
    if (node(pin).kept == noIndex)
        node(pin).kept = addQueue(pin);
    return pin;
}

} // namespace fumlvm
