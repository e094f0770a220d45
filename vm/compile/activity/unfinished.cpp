// What a drawing leaves unsaid or unfinished: pins without flows, flaws, and the liberties of a sketch.

#include "vm/compile/activity/compiler.h"
#include "vm/compile/activity/confluence.h"
#include "vm/compile/contexts.h"
#include "vm/compile/sketch.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {

void ActivityCompiler::addFlaw(Index index, const Element& element, const Error& error,
                               std::string_view consequence) {
    if (passesOver(compiler_, error.diagnostic()))
        return addLiberty(index, element, libertyText(error.diagnostic(), consequence));
    remarks_[index].push_back({&element, error.diagnostic()});
}

void ActivityCompiler::addLiberty(Index index, const Element& element, std::string message) {
    remarks_[index].push_back({&element, {.severity = Severity::Note, .message = std::move(message)}});
}

void ActivityCompiler::addRemarks(Index index) {
    const auto found = remarks_.find(index);
    if (found == remarks_.end())
        return;
    for (const auto& [element, diagnostic] : found->second) {
        if (diagnostic.severity == Severity::Error)
            throw Error(diagnostic);
        addStep(liberty(diagnostic.message), {}, {}).element = element;
    }
}

/// As in Cameo, an action works on the context unless it is given another object.
void ActivityCompiler::supplyPins() {
    for (Index index = 0; index < activity_->nodes.size(); ++index) {
        Node& pin = node(index);
        if (pin.kind == NodeKind::InputPin && pin.element->metaclass() == Metaclass::InputPin &&
            !connectedPins_.contains(pin.element) && !isSketch(*node(pin.owner).element) &&
            canWorkOn(*node(pin.owner).element, pin.element->role(), context_ ? *context_ : element_)) {
            pin.bounds.lower = 0;
            outlines_[index].supply = Supply::Context;
        }
    }
}

void ActivityCompiler::mendFlows() {
    const SketchedFlows sketched = readSketchedFlows(*activity_, flows_);
    const auto nameOf = [&](Index index) {
        const bool isPin = node(index).kind == NodeKind::InputPin || node(index).kind == NodeKind::OutputPin;
        return displayName(*node(isPin ? node(index).owner : index).element);
    };
    for (const Index pin : sketched.unfedPins) {
        node(pin).bounds.lower = 0;
        outlines_[pin].supply = Supply::Placeholder;
    }
    for (const Index buffer : sketched.sharedBuffers) {
        node(buffer).kind = NodeKind::Fork;
        addLiberty(noIndex, *node(buffer).element,
                   fmt::format("every action that reads '{}' gets what is in it", nameOf(buffer)));
    }
    for (const std::size_t flow : sketched.valueless)
        flows_[flow].target = node(flows_[flow].target).owner;
    for (const auto& [target, alternatives] : sketched.merges) {
        const DrawnEdge last = flows_[alternatives.back().back()];
        const DrawnEdge standIn{last.element ? last.element : node(target).element, last.source, target};
        const Index merge = addNodeOn(standIn, NodeKind::Merge);
        addEdge(nullptr, merge, target);
        for (const Flows& together : alternatives) {
            const Index via = together.size() == 1 ? merge : addNodeOn(standIn, NodeKind::Join);
            if (via != merge)
                addEdge(nullptr, via, merge);
            for (const std::size_t flow : together)
                flows_[flow].via = via;
        }
        addLiberty(
            target, *standIn.element,
            fmt::format("the flows into '{}' are read as a merge: one of them is enough", nameOf(target)));
    }
    for (const std::size_t ignored : sketched.ignored) {
        DrawnEdge& flow = flows_[ignored];
        addLiberty(flow.target, *flow.element,
                   fmt::format("'{}' does not wait for the flow from '{}', which would hold it up for ever",
                               nameOf(flow.target), nameOf(flow.source)));
        flow.target = noIndex;
    }
    std::erase_if(flows_, [](const DrawnEdge& flow) { return flow.target == noIndex; });
    // Guards on the edges from an action are alternatives, as if they left a decision.
    std::set<Index> guarded;
    for (const DrawnEdge& flow : flows_)
        if (flow.element && !isTrivialGuard(flow.element->ref("guard")) &&
            !guarded.insert(flow.source).second)
            sharedGuards_.emplace(flow.source, noIndex);
}

bool ActivityCompiler::attempt(std::string_view consequence, const std::function<void()>& add) {
    const std::size_t before = activity_->steps.size();
    const Element* blamed = blamed_;
    try {
        add();
        return true;
    } catch (const Error& error) {
        if (!passesOver(compiler_, error.diagnostic()))
            throw;
        activity_->steps.resize(before);
        blamed_ = blamed;
        addStep(liberty(libertyText(error.diagnostic(), consequence)), {}, {});
        return false;
    }
}

/// Fills the pin, unless it has a value. The placeholder is of the pin's type; failing that, of `type`, or of
/// the type that is wanted further on.
void ActivityCompiler::addPlaceholder(Index pin, const Element* type) {
    const Element& element = *node(pin).element;
    const bool isInput = node(pin).kind == NodeKind::InputPin;
    if (!isInput && node(pin).outgoing.empty())
        return;
    type = element.ref("type") ? element.ref("type") : type;
    if (!type && !isInput)
        type = node(activity_->edges[node(pin).outgoing.front()].target).element->ref("type");
    const std::string action = displayName(*node(node(pin).owner).element);
    std::string note = isInput
                           ? fmt::format("nothing can feed the pin '{}' of '{}', so it gets a placeholder",
                                         element.label(), action)
                           : fmt::format("'{}' gives a placeholder for '{}'", action, element.label());
    addStep(orPlaceholder(compiler_, type, &element, std::move(note)), {node(pin).cell},
            {{node(pin).cell, true}});
}

/// The action does nothing of its own.
void ActivityCompiler::addStandIn() {
    Node& action = node(current_);
    action.kind = NodeKind::Primitive;
    action.table = noIndex;
    action.isStream = false;
    for (const Indices& pins : {action.inputs, action.outputs})
        for (const Index pin : pins)
            node(pin).isStream = false;
    for (const Index pin : action.outputs)
        addPlaceholder(pin, nullptr);
}

} // namespace fumlvm
