// The first pass: an index for every node, and a cell for every place that holds values.

#include "vm/compile/activity/compiler.h"
#include "vm/compile/activity/firing_scopes.h"
#include "vm/compile/activity/gates.h"
#include "vm/compile/activity/shortcuts.h"
#include "vm/compile/cycles.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

constexpr Multiplicity anyNumber{0, Multiplicity::unlimited};

NodeKind kindOf(const Element& element) {
    switch (element.metaclass()) {
    case Metaclass::InitialNode: return NodeKind::Initial;
    case Metaclass::MergeNode: return NodeKind::Merge;
    case Metaclass::JoinNode: return hasJoinSpecification(element) ? NodeKind::SpecifiedJoin : NodeKind::Join;
    case Metaclass::ForkNode: return NodeKind::Fork;
    case Metaclass::DecisionNode: return NodeKind::Decision;
    case Metaclass::ActivityFinalNode: return NodeKind::ActivityFinal;
    case Metaclass::FlowFinalNode: return NodeKind::FlowFinal;
    case Metaclass::ActivityParameterNode: return NodeKind::InputParameter; // Until its edges are known.
    case Metaclass::ObjectNode:
    case Metaclass::ExpansionNode:
    case Metaclass::CentralBufferNode: return NodeKind::Buffer;
    case Metaclass::DataStoreNode: return NodeKind::DataStore;
    case Metaclass::AcceptEventAction:
    case Metaclass::AcceptCallAction: return NodeKind::Accept;
    case Metaclass::ReduceAction: return NodeKind::Reduce;
    case Metaclass::RaiseExceptionAction: return NodeKind::Raise;
    case Metaclass::DestroyObjectAction: return NodeKind::Destroy;
    case Metaclass::SequenceNode:
    case Metaclass::StructuredActivityNode: return NodeKind::Structured;
    case Metaclass::ConditionalNode: return NodeKind::Conditional;
    case Metaclass::LoopNode: return NodeKind::Loop;
    case Metaclass::ExpansionRegion: return NodeKind::Expansion;
    default: return NodeKind::Primitive;
    }
}

bool belongsToRegion(const Element& element) {
    return element.is(Metaclass::ExpansionNode) &&
           (element.ref("regionAsInput") || element.ref("regionAsOutput"));
}

} // namespace

bool isSketch(const Element& action) {
    switch (action.metaclass()) {
    case Metaclass::Action: return true;
    case Metaclass::OpaqueAction: return bodyOf(action).empty();
    case Metaclass::CallBehaviorAction: return !action.ref("behavior");
    default: return false;
    }
}

std::unique_ptr<Activity> ActivityCompiler::compile() {
    activity_->element = &element_;
    activity_->isSketch = readsSketch();
    addParameters();
    activity_->groups.emplace_back();
    addContents(element_, noIndex);
    const auto drawn = static_cast<Index>(activity_->nodes.size());

    collectFlows(element_);
    addRegions();
    supplyPins();
    if (readsSketch())
        mendFlows();
    for (const DrawnEdge& flow : flows_)
        connect(flow);

    finishRegions();
    for (Index index = 0; index < drawn; ++index) {
        if (node(index).isAction())
            addHandlers(index);
        if (node(index).isGroup())
            finishGroup(index);
        if (node(index).kind == NodeKind::DataStore)
            observed(index);
    }
    for (Group& group : activity_->groups)
        findDrains(group);
    Group& top = activity_->groups.front();
    top.nodes = {0, static_cast<Index>(activity_->nodes.size())};
    top.start = startList(childrenOf(element_, true), true);
    top.start.members.push_back({drawn, top.nodes.end});

    readDecisions();
    for (Index index = 0; index < activity_->nodes.size(); ++index) {
        const Index firstTemporary = activity_->cellCount;
        if (node(index).isAction() && node(index).element->role() != "fromAction")
            addActionSteps(index);
        else if (node(index).kind == NodeKind::Weight)
            addWeight(index);
        else if (node(index).kind == NodeKind::SpecifiedJoin)
            addJoinSpecification(index);
        else if (node(index).kind == NodeKind::Decision)
            addDecision(index);
        else if (node(index).kind == NodeKind::OutputParameter)
            addOutputParameter(index);
        outlines_[index].temporaries = {firstTemporary, activity_->cellCount};
    }
    for (const auto& [variable, cell] : variableCells_)
        activity_->variables.push_back({variable, cell});
    std::ranges::sort(activity_->variables, {}, &Activity::Variable::cell);
    addFiringScopes(*activity_, outlines_, variableCells_);
    addParameterSteps();
    findContested();
    markCyclicActions(*activity_);
    addShortcuts(*activity_);
    return std::move(activity_);
}

void ActivityCompiler::addParameters() {
    activity_->cellCount = Activity::firstInputCell;
    for (const Element* parameter : inputsOf(element_)) {
        inputCells_[parameter] = addCell();
        activity_->hasStreamInput = activity_->hasStreamInput || parameter->flag("isStream");
        activity_->keepsInput.push_back(compiler_.options().keepsInputs && !parameter->flag("isStream"));
    }
    activity_->inputCells = {Activity::firstInputCell, activity_->cellCount};
    for (const Element* parameter : outputsOf(element_))
        outputCells_[parameter] = addCell();
    activity_->outputCells = {activity_->inputCells.end, activity_->cellCount};
    for (const Element* variable : variablesOf_[&element_] = element_.refs("variable"))
        variableCells_[variable] = addCell();
}

Index ActivityCompiler::addNode(NodeKind kind, const Element* element, Index owner) {
    const auto index = static_cast<Index>(activity_->nodes.size());
    const bool holdsValues = kind >= NodeKind::InputParameter && kind <= NodeKind::OutputPin;
    const Index firstCell = activity_->cellCount;
    activity_->nodes.push_back({.kind = kind,
                                .bounds = anyNumber,
                                .cell = holdsValues ? addCell() : noIndex,
                                .owner = owner,
                                .element = element});
    outlines_.push_back({index + 1, {firstCell, activity_->cellCount}, {}});
    nodes_.emplace(element, index);
    return index;
}

Index ActivityCompiler::addPin(NodeKind kind, const Element& pin, Index owner) {
    const Index index = addNode(kind, &pin, owner);
    try {
        if (pin.is(Metaclass::Pin))
            node(index).bounds = multiplicityOf(pin);
    } catch (const Error& error) {
        addFlaw(owner, pin, error, fmt::format("the pin '{}' takes any number of values", pin.label()));
    }
    // A value pin gives its own value, and a sketch waits for offers rather than for values.
    if (pin.is(Metaclass::ValuePin) || pin.is(Metaclass::ActionInputPin) || isSketch(*node(owner).element))
        node(index).bounds.lower = 0;
    (kind == NodeKind::InputPin ? node(owner).inputs : node(owner).outputs).push_back(index);
    return index;
}

void ActivityCompiler::addContents(const Element& container, Index owner) {
    for (const Element* element : fumlvm::nodesOf(container))
        if (!belongsToRegion(*element))
            addAnyNode(*element, owner);
}

void ActivityCompiler::addAnyNode(const Element& element, Index owner) {
    const NodeKind kind = kindOf(element);
    if (nodes_.contains(&element))
        throw Error("syntax", fmt::format("'{}' is both a node and a part of another", element.label()),
                    "correct its xmi:type", element.location());
    if (kind >= NodeKind::Primitive) {
        addAction(element, owner);
        return;
    }
    const Index index = addNode(kind, &element, owner);
    if (kind != NodeKind::InputParameter)
        return;
    const Element* parameter = element.ref("parameter");
    if (parameter && !parameter->is(Metaclass::Unresolved)) {
        node(index).isStream = parameter->flag("isStream");
        return;
    }
    // The activity's signature is in doubt, so every run needs it.
    node(index).kind = NodeKind::Buffer;
    addFlaw(noIndex, element, missingReference(element, "parameter", parameter),
            "a parameter node is read as a buffer");
}

void ActivityCompiler::addAction(const Element& element, Index owner) {
    const Index index = addNode(kindOf(element), &element, owner);
    node(index).isReentrant = element.flag("isLocallyReentrant") && !node(index).isGroup();
    for (const Element* pin : inputPinsOf(element))
        addPin(NodeKind::InputPin, *pin, index);
    // To the engine, a region's expansion nodes are pins without bounds.
    for (const Element* input : element.refs("inputElement"))
        addPin(NodeKind::InputPin, *input, index);
    for (const Element* output : element.refs("outputElement"))
        addPin(NodeKind::OutputPin, *output, index);
    for (const Element* pin : outputPinsOf(element))
        addPin(NodeKind::OutputPin, *pin, index);
    // The action of an action input pin never fires by itself. Only its pins' cells are needed.
    for (const Element* pin : inputPinsOf(element))
        if (const Element* from = pin->ref("fromAction");
            from && from->owner() == pin && kindOf(*from) == NodeKind::Primitive)
            addAction(*from, index);
    if (node(index).isGroup())
        addInside(index);
    outlines_[index].end = static_cast<Index>(activity_->nodes.size());
    outlines_[index].cells.end = activity_->cellCount;
}

void ActivityCompiler::addInside(Index index) {
    const Element& element = *node(index).element;
    node(index).table = static_cast<Index>(activity_->groups.size());
    activity_->groups.emplace_back();
    const Elements variables = element.is(Metaclass::LoopNode) ? element.refs("loopVariable") : Elements();
    for (std::size_t i = 0; i < variables.size(); ++i)
        groupOf(index).carried.push_back(addCell());
    if (node(index).kind == NodeKind::Expansion)
        groupOf(index).cursor = addCell();
    // A loop's own variables outlast its iterations, so their cells lie outside its group.
    for (const Element* variable : variablesOf_[&element] = element.refs("variable"))
        variableCells_[variable] = addCell();

    const auto firstNode = static_cast<Index>(activity_->nodes.size());
    const Index firstCell = activity_->cellCount;
    for (const Element* variable : variables)
        groupOf(index).variables.push_back(addNode(NodeKind::OutputPin, variable, index));
    for (const Element* clause : element.is(Metaclass::ConditionalNode) ? element.refs("clause") : Elements())
        groupOf(index).clauses.push_back(addNode(NodeKind::Clause, clause, index));
    if (node(index).kind == NodeKind::Expansion)
        addIterationPins(index);
    addContents(element, index);
    groupOf(index).nodes = {firstNode, static_cast<Index>(activity_->nodes.size())};
    groupOf(index).cells = {firstCell, activity_->cellCount};
}

void ActivityCompiler::addIterationPins(Index index) {
    for (const Index pin : Indices(node(index).inputs)) {
        const Element* element = node(pin).element;
        const Index standIn = standIns_[pin] = addNode(NodeKind::OutputPin, element, index);
        Group& group = groupOf(index);
        (element->is(Metaclass::ExpansionNode) ? group.elements : group.constants).push_back({pin, standIn});
    }
}

Index ActivityCompiler::nodeOf(const Element& element, const Element& user) const {
    const auto found = nodes_.find(&element);
    if (found == nodes_.end())
        throw Error("missing-reference",
                    fmt::format("'{}' refers to '{}', which is no node of the activity '{}'", user.label(),
                                element.label(), element_.label()),
                    "reconnect it, or delete it from the model", user.location());
    return found->second;
}

Indices ActivityCompiler::pinsOf(const Element& user, PropertyName key, NodeKind kind) const {
    Indices pins = nodesOf(user, key);
    if (std::ranges::any_of(pins, [&](Index pin) { return node(pin).kind != kind; }))
        throw missingReference(
            user,
            fmt::format("{} pin for each {}", kind == NodeKind::InputPin ? "input" : "output", key.view()),
            nullptr);
    return pins;
}

Indices ActivityCompiler::partOf(const Element& user, PropertyName key, Index group) const {
    Indices members = nodesOf(user, key);
    const auto isStray = [&](Index index) {
        const NodeKind kind = node(index).kind;
        return node(index).owner != group || (kind >= NodeKind::InputPin && kind <= NodeKind::Clause);
    };
    if (std::ranges::any_of(members, isStray))
        throw Error("missing-reference",
                    fmt::format("the {} of '{}' names a node that is not directly inside it", key.view(),
                                node(group).element->label()),
                    "list only its own actions there", user.location());
    return members;
}

Indices ActivityCompiler::nodesOf(const Element& user, PropertyName key) const {
    Indices indices;
    for (const Element* element : user.refs(key))
        indices.push_back(nodeOf(*element, user));
    return indices;
}

} // namespace fumlvm
