// The third pass: which nodes start together, which of them are enabled, and where their tokens can lie.

#include "vm/compile/activity/compiler.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace fumlvm {
namespace {

/// Tokens pass through these, and still belong to the node that offered them.
bool passesTokensOn(const Node& node) {
    return node.kind == NodeKind::Merge || node.kind == NodeKind::Join || node.kind == NodeKind::Decision ||
           node.kind == NodeKind::RegionEntry || node.isGate();
}

void addRange(std::vector<Range>& ranges, Range range) {
    if (!ranges.empty() && ranges.back().end == range.begin)
        ranges.back().end = range.end;
    else
        ranges.push_back(range);
}

/// Files record the order of two clauses at both ends, and the reference implementation tries the
/// successor once for each, so twice as often as its predecessor. Its traces show that, and we keep
/// them, but only where a repetition has no effect, and only up to a point.
std::size_t triesOf(const Element& clause) {
    constexpr std::size_t mostTries = 8;
    std::size_t tries = 1;
    for (const Element* earlier = clause.ref("predecessorClause"); earlier && tries < mostTries;
         earlier = earlier->ref("predecessorClause"))
        tries *= 2;
    return tries;
}

void requireCount(const Element& element, std::string_view what, std::size_t found, std::size_t wanted) {
    if (found != wanted)
        throw Error("parameter-mismatch",
                    fmt::format("'{}' has {} {}, but needs {}", element.label(), found, what, wanted),
                    "add or remove pins until the numbers agree", element.location());
}

} // namespace

Indices ActivityCompiler::childrenOf(const Element& container, bool withActions) const {
    Indices children;
    for (const Element* element : fumlvm::nodesOf(container)) {
        const Index index = nodeOf(*element, container);
        const bool isPin = node(index).kind == NodeKind::InputPin || node(index).kind == NodeKind::OutputPin;
        if (!isPin && (withActions || !node(index).isAction()))
            children.push_back(index);
    }
    return children;
}

/// fUML's rule: a node is enabled unless one of its own edges, or of its pins', comes from a node
/// that starts with it. An expansion node starts with the control nodes, not with its region.
StartList ActivityCompiler::startList(const Indices& members, bool holdsExpansionNodes) const {
    const std::unordered_set<Index> listed(members.begin(), members.end());
    const auto startsHere = [&](Index source) {
        const Index region =
            node(source).element->is(Metaclass::ExpansionNode) ? node(source).owner : noIndex;
        if (!holdsExpansionNodes && listed.contains(region))
            return false;
        while (source != noIndex && !listed.contains(source))
            source = node(source).owner;
        return source != noIndex;
    };
    const auto isFed = [&](Index index) {
        return !node(index).element->is(Metaclass::ExpansionNode) &&
               std::ranges::any_of(outlines_[index].sources, startsHere);
    };
    StartList list;
    Indices parameters; // They start before the others.
    for (const Index index : members) {
        const Node& member = node(index);
        addRange(list.members, {index, member.isGroup() ? activity_->groups[member.table].nodes.begin
                                                        : outlines_[index].end});
        // In fUML, a final node that was left lying about ends the activity.
        const bool isStray = readsSketch() && member.kind == NodeKind::ActivityFinal;
        if (!isFed(index) && std::ranges::none_of(member.inputs, isFed) && !waitsForEntry(index) && !isStray)
            (member.kind == NodeKind::InputParameter ? parameters : list.enabled).push_back(index);
    }
    list.enabled.insert(list.enabled.begin(), parameters.begin(), parameters.end());
    return list;
}

bool ActivityCompiler::waitsForEntry(Index index) const {
    return std::ranges::any_of(activity_->regions, [&](const InterruptibleRegion& region) {
        return std::ranges::count(region.entry.enabled, index) > 0;
    });
}

/// An accept event action without edges, in a region that tokens enter, is enabled by their entry.
void ActivityCompiler::finishRegions() {
    for (const Node& entry : activity_->nodes) {
        if (entry.kind != NodeKind::RegionEntry)
            continue;
        InterruptibleRegion& region = activity_->regions[entry.table];
        const auto isInitial = [&](Range member) { return node(member.begin).kind == NodeKind::Initial; };
        if (!region.entry.enabled.empty() || std::ranges::any_of(region.nodes, isInitial))
            continue;
        for (const Range member : region.nodes)
            if (node(member.begin).kind == NodeKind::Accept && node(member.begin).incoming.empty())
                region.entry.enabled.push_back(member.begin);
    }
}

void ActivityCompiler::finishGroup(Index index) {
    const NodeKind kind = node(index).kind;
    const bool hasParts = kind == NodeKind::Loop || kind == NodeKind::Conditional;
    groupOf(index).start = startList(childrenOf(*node(index).element, !hasParts), true);
    try {
        if (kind == NodeKind::Loop)
            finishLoop(index);
        if (kind == NodeKind::Conditional)
            finishConditional(index);
    } catch (const Error& error) {
        const Element& element = *node(index).element;
        addFlaw(index, element, error, fmt::format("what is in '{}' runs once", element.label()));
        node(index).kind = NodeKind::Structured;
        groupOf(index) = {.nodes = groupOf(index).nodes,
                          .cells = groupOf(index).cells,
                          .start = startList(childrenOf(element, true), true)};
    }
}

void ActivityCompiler::findDrains(Group& group) const {
    for (Index inner = group.nodes.begin; inner < group.nodes.end; ++inner) {
        if (!passesTokensOn(node(inner)))
            group.drains.insert(group.drains.end(), node(inner).outgoing.begin(), node(inner).outgoing.end());
        if (node(inner).kept != noIndex)
            group.drains.push_back(node(inner).kept);
    }
    group.drains = downstreamOf(std::move(group.drains));
}

void ActivityCompiler::finishLoop(Index index) {
    const Element& element = *node(index).element;
    Group& loop = groupOf(index);
    loop.isTestedFirst = element.flag("isTestedFirst");
    loop.setup = startList(partOf(element, "setupPart", index), false);
    loop.test = startList(partOf(element, "test", index), false);
    loop.body = startList(partOf(element, "bodyPart", index), false);
    loop.decider = observed(nodeOf(required(element, "decider"), element));
    loop.results = pinsOf(element, "result", NodeKind::OutputPin);
    for (const Index pin : nodesOf(element, "bodyOutput"))
        loop.bodyOutputs.push_back(observed(pin));
    loop.variableInputs = pinsOf(element, "loopVariableInput", NodeKind::InputPin);
    requireCount(element, "loop variable inputs", loop.variableInputs.size(), loop.variables.size());
    requireCount(element, "results", loop.results.size(), loop.variables.size());
    if (!loop.bodyOutputs.empty())
        requireCount(element, "body outputs", loop.bodyOutputs.size(), loop.variables.size());
}

void ActivityCompiler::finishConditional(Index index) {
    Group& conditional = groupOf(index);
    conditional.results = pinsOf(*node(index).element, "result", NodeKind::OutputPin);
    for (const Index clauseNode : conditional.clauses) {
        const Element& element = *node(clauseNode).element;
        Clause clause{.test = startList(partOf(element, "test", index), false),
                      .body = startList(partOf(element, "body", index), false),
                      .testNodes = partOf(element, "test", index),
                      .decider = observed(nodeOf(required(element, "decider"), element)),
                      .bodyOutputs = {},
                      .predecessors = nodesOf(element, "predecessorClause"),
                      .successors = nodesOf(element, "successorClause")};
        for (const Index pin : nodesOf(element, "bodyOutput"))
            clause.bodyOutputs.push_back(observed(pin));
        requireCount(element, "body outputs", clause.bodyOutputs.size(), conditional.results.size());
        for (const Indices& others : {clause.predecessors, clause.successors})
            for (const Index other : others)
                if (node(other).kind != NodeKind::Clause || node(other).owner != index)
                    throw missingReference(element, "neighbour in its own conditional node", nullptr);
        if (clause.testNodes.size() == 1 && isLoneLiteral(clause.testNodes.front()))
            clause.test.enabled.resize(clause.test.enabled.size() * triesOf(element),
                                       clause.testNodes.front());
        node(clauseNode).table = static_cast<Index>(activity_->clauses.size());
        activity_->clauses.push_back(std::move(clause));
    }
}

/// An action that gives a Boolean literal to no edge, as the test of an else clause does.
bool ActivityCompiler::isLoneLiteral(Index index) const {
    const Element* value = node(index).element->ref("value");
    return value && value->is(Metaclass::LiteralBoolean) && node(index).outgoing.empty() &&
           node(index).outputs.size() == 1 && node(node(index).outputs.front()).outgoing.empty();
}

void ActivityCompiler::addHandlers(Index index) {
    for (const Element* element : node(index).element->refs("handler"))
        try {
            const Handler handler{.protectedNode = index,
                                  .body = nodeOf(required(*element, "handlerBody"), *element),
                                  .input = nodeOf(required(*element, "exceptionInput"), *element),
                                  .types = element->refs("exceptionType")};
            if (node(handler.input).cell == noIndex)
                throw missingReference(*element, "pin for its exceptionInput", nullptr);
            for (const Index pin : node(handler.body).outputs)
                observed(pin);
            // The body must wait for an exception, whatever its pin says.
            node(handler.input).bounds.lower = 1;
            outlines_[handler.input].supply = Supply::Flows;
            activity_->handlers.push_back(handler);
        } catch (const Error& error) {
            addFlaw(index, *element, error, "an exception handler is left out");
        }
}

/// These edges, and all that their tokens can go on to without changing hands.
Indices ActivityCompiler::downstreamOf(Indices edges) const {
    std::unordered_set<Index> passed;
    for (std::size_t i = 0; i < edges.size(); ++i) {
        const Index target = activity_->edges[edges[i]].target;
        if (target != noIndex && passesTokensOn(node(target)) && passed.insert(target).second)
            edges.insert(edges.end(), node(target).outgoing.begin(), node(target).outgoing.end());
    }
    return edges;
}

void ActivityCompiler::findContested() {
    Indices edges;
    for (const Node& source : activity_->nodes) {
        const bool copies = source.isAction() || source.kind == NodeKind::Fork;
        if (copies || source.outgoing.size() + (source.kept == noIndex ? 0 : 1) < 2)
            continue;
        edges.insert(edges.end(), source.outgoing.begin(), source.outgoing.end());
        if (source.kept != noIndex)
            edges.push_back(source.kept);
    }
    edges = downstreamOf(std::move(edges));
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    activity_->contested = std::move(edges);
}

} // namespace fumlvm
