#include "vm/compile/activity/shortcuts.h"

#include <algorithm>
#include <bit>

namespace fumlvm {
namespace {

using Shape = Shortcut::Shape;

bool findPlainInputs(const Activity& activity, Node& action) {
    Shortcut& shortcut = action.shortcut;
    if (action.inputs.size() > Shortcut::mostPins || action.isStream || action.isReentrant)
        return false;
    for (const Index index : action.inputs) {
        const Node& pin = activity.nodes[index];
        const bool takesMany = pin.bounds.upper == Multiplicity::unlimited;
        const bool isPlain =
            pin.bounds.lower == 1 && (takesMany || pin.bounds.upper == 1) && pin.incoming.size() == 1;
        if (!isPlain || std::ranges::count(activity.handlers, index, &Handler::input) > 0)
            return false;
        if (shortcut.pins == 0)
            shortcut.firstCell = pin.cell;
        shortcut.takesMany |= (takesMany ? 1U : 0U) << shortcut.pins;
        shortcut.edges[shortcut.pins++] = pin.incoming.front();
    }
    return true;
}

/// Whether the action's steps are over as soon as they have begun, so that its pins are never left full.
bool isInstant(const Activity& activity, const Node& action) {
    if (action.kind != NodeKind::Primitive || action.delayStep != noIndex || action.firstStep == noIndex ||
        !activity.handlers.empty())
        return false;
    for (const Step* step = &activity.steps[action.firstStep];; ++step) {
        if (step->routine && step->routine->kind != Routine::Kind::Native)
            return false;
        if (step->after != AfterStep::NextStep)
            return true;
    }
}

bool passesThrough(const Activity& activity, const Node& action) {
    if (action.kind != NodeKind::Structured || action.firstStep != noIndex || action.inputs.size() != 1)
        return false;
    const Range inside = activity.groups[action.table].nodes;
    const Node& from = activity.nodes[action.inputs.front()];
    const Node& to = activity.nodes[action.outputs.front()];
    return inside.begin == inside.end && to.incoming == Indices{from.exit} &&
           to.bounds.upper >= from.bounds.upper;
}

Shape shapeOfAction(const Activity& activity, Node& action) {
    if (!findPlainInputs(activity, action))
        return Shape::None;
    if (action.isCyclic || action.delayStep != noIndex || !action.incoming.empty() ||
        !action.outgoing.empty() || action.outputs.size() != 1 ||
        activity.nodes[action.outputs.front()].exit == noIndex)
        return Shape::Action;
    Shortcut& shortcut = action.shortcut;
    const Node& pin = activity.nodes[action.outputs.front()];
    shortcut.holder = action.outputs.front();
    shortcut.exit = pin.exit;
    if (passesThrough(activity, action))
        return Shape::PassThrough;
    if (!isInstant(activity, action) || !pin.incoming.empty())
        return Shape::Action;
    const Step& step = activity.steps[action.firstStep];
    if (step.after != AfterStep::Act || step.outputs.size() != 1 || step.outputs.front().cell != pin.cell)
        return Shape::Action;
    if (!step.routine) {
        shortcut.constant = step.constant;
        return shortcut.pins == 0 && !step.constant.empty() ? Shape::Constant : Shape::Action;
    }
    shortcut.intrinsic = step.routine->native.onIntegers;
    const bool takesBothPins = shortcut.pins == 2 && step.inputs.size() == 3 &&
                               step.inputs[1] == shortcut.firstCell &&
                               step.inputs[2] == shortcut.firstCell + 1;
    return shortcut.intrinsic != Intrinsic::None && takesBothPins ? Shape::OnIntegers : Shape::Function;
}

Shape shapeOfDecision(const Activity& activity, Node& node) {
    const Decision& decision = activity.decisions[node.table];
    if (!decision.routesTogether || node.incoming.size() != 2)
        return Shape::None;
    Shortcut& shortcut = node.shortcut;
    shortcut.edges = {node.incoming[node.incoming.front() == decision.inputFlow ? 1 : 0], decision.inputFlow};
    shortcut.branches = {noIndex, noIndex};
    for (const Branch& branch : decision.branches) {
        if (branch.literals.size() != 1 || !branch.literals.front().is(ValueKind::Boolean) ||
            std::exchange(shortcut.branches[branch.literals.front().asBoolean() ? 1 : 0], branch.edge) !=
                noIndex)
            return Shape::None;
    }
    return Shape::Switch;
}

Shape shapeOf(const Activity& activity, Index index, Node& node) {
    if (node.isAction())
        return shapeOfAction(activity, node);
    Shortcut& shortcut = node.shortcut;
    shortcut.holder = index;
    shortcut.exit = node.exit;
    const bool hasOneEdge = node.incoming.size() == 1;
    shortcut.edges[0] = hasOneEdge ? node.incoming.front() : noIndex;
    const auto when = [](bool applies, Shape shape) { return applies ? shape : Shape::None; };
    switch (node.kind) {
    case NodeKind::Decision: return shapeOfDecision(activity, node);
    case NodeKind::Merge: return when(node.exit != noIndex, Shape::Merge);
    case NodeKind::Fork: return when(hasOneEdge && !node.outgoing.empty(), Shape::Fork);
    case NodeKind::OutputPin:
        return when(hasOneEdge && node.bounds.upper == Multiplicity::unlimited, Shape::Holder);
    case NodeKind::OutputParameter:
        return when(hasOneEdge && node.firstStep == noIndex && !node.isStream, Shape::Output);
    case NodeKind::InputParameter:
        return when(node.exit != noIndex && activity.inputCells.contains(node.parameterCell) &&
                        !activity.keepsInput[node.parameterCell - activity.inputCells.begin],
                    Shape::Input);
    default: return Shape::None;
    }
}

/// The cells that are empty whenever no firing, with its offers, is under way.
std::vector<bool> fleetingCells(const Activity& activity) {
    std::vector<bool> isFleeting(activity.cellCount);
    for (const Node& node : activity.nodes) {
        if (!node.isAction() || !isInstant(activity, node))
            continue;
        for (const Index pin : node.inputs)
            isFleeting[activity.nodes[pin].cell] = true;
        for (const Index pin : node.outputs)
            isFleeting[activity.nodes[pin].cell] = activity.nodes[pin].incoming.empty();
    }
    return isFleeting;
}

Indices lingeringIn(Range cells, const std::vector<bool>& isFleeting) {
    Indices lingering;
    for (Index cell = cells.begin; cell < cells.end; ++cell)
        if (!isFleeting[cell])
            lingering.push_back(cell);
    return lingering;
}

void addMasks(StartList& list) {
    for (const Range members : list.members)
        for (Index index = members.begin; index < members.end; ++index) {
            const Index first = index / 8 * 8;
            if (list.masks.empty() || list.masks.back().first != first)
                list.masks.emplace_back(first, 0);
            std::array<std::uint8_t, 8> bytes{};
            bytes[index - first] = 1;
            list.masks.back().second |= std::bit_cast<std::uint64_t>(bytes);
        }
}

} // namespace

void addShortcuts(Activity& activity) {
    const auto never = static_cast<Index>(activity.nodes.size());
    for (Edge& edge : activity.edges) {
        const NodeKind kind = edge.receiver == noIndex ? NodeKind::Merge : activity.nodes[edge.receiver].kind;
        // In fUML, joins and decisions do not ask whether they are running.
        const bool isAlwaysAwake = kind == NodeKind::Join || kind == NodeKind::Decision;
        edge.gate = edge.receiver == noIndex ? never : isAlwaysAwake ? never + 1 : edge.receiver;
    }
    for (Node& node : activity.nodes)
        if (node.outgoing.size() + (node.kept == noIndex ? 0 : 1) == 1)
            node.exit = node.kept == noIndex ? node.outgoing.front() : node.kept;
    for (Index index = 0; index < never; ++index)
        activity.nodes[index].shortcut.shape = shapeOf(activity, index, activity.nodes[index]);
    const std::vector<bool> isFleeting = fleetingCells(activity);
    activity.lingering = lingeringIn({0, activity.cellCount}, isFleeting);
    activity.groups.front().start.members.push_back({never + 1, never + 2});
    for (Group& group : activity.groups) {
        group.lingering = lingeringIn(group.cells, isFleeting);
        for (StartList* list : {&group.start, &group.setup, &group.test, &group.body})
            addMasks(*list);
    }
    for (Clause& clause : activity.clauses) {
        addMasks(clause.test);
        addMasks(clause.body);
    }
    for (InterruptibleRegion& region : activity.regions)
        addMasks(region.entry);
}

} // namespace fumlvm
