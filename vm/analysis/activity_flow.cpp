// Types along an activity's flows. A node is looked at again whenever more can come to it, and a fact
// can grow only a few times, so the work is linear in the size of the activity.

#include "vm/analysis/graph.h"
#include "vm/analysis/inference.h"

#include <algorithm>
#include <queue>

namespace fumlvm::analysis {
namespace {

void addPairs(Arcs& arcs, const Indices& from, const Indices& to) {
    for (std::size_t i = 0; i < std::min(from.size(), to.size()); ++i)
        arcs.emplace_back(from[i], to[i]);
}

void addTransfers(Arcs& arcs, const Activity& activity, const Group& group) {
    addPairs(arcs, group.variableInputs, group.variables);
    addPairs(arcs, group.bodyOutputs, group.variables);
    addPairs(arcs, group.isTestedFirst || group.bodyOutputs.empty() ? group.variables : group.bodyOutputs,
             group.results);
    for (const Index clause : group.clauses)
        addPairs(arcs, activity.clauses[activity.nodes[clause].table].bodyOutputs, group.results);
    for (const std::vector<Transfer>* transfers : {&group.elements, &group.constants})
        for (const Transfer transfer : *transfers)
            arcs.emplace_back(transfer.from, transfer.to);
}

/// Where values go without an edge: into and out of structured nodes, and from exception handlers.
Arcs transfersOf(const Activity& activity) {
    Arcs arcs;
    for (const Group& group : activity.groups)
        addTransfers(arcs, activity, group);
    for (const Handler& handler : activity.handlers)
        addPairs(arcs, activity.nodes[handler.body].outputs, activity.nodes[handler.protectedNode].outputs);
    std::ranges::sort(arcs);
    return arcs;
}

class ActivityFlow {
public:
    ActivityFlow(const Activity& activity, Inference& inference)
        : activity_(activity), nodes_(activity.nodes), inference_(inference), lattice_(inference.lattice()),
          transfers_(transfersOf(activity)), steps_(nodes_.size()), arriving_(nodes_.size()),
          isPending_(nodes_.size()), cells_(activity.cellCount) {
        rankNodes();
        findStepsAndReaders();
    }

    Summary solve(Facts inputs) {
        Summary summary;
        enter(std::move(inputs), summary.notes);
        for (const Handler& handler : activity_.handlers)
            arriving_[handler.input] = Fact::unknown();
        for (Index index = 0; index < nodes_.size(); ++index)
            if (nodes_[index].isAction() || nodes_[index].kind == NodeKind::InputParameter ||
                nodes_[index].kind == NodeKind::Decision)
                schedule(index);
        while (!pending_.empty()) {
            const Index index = order_[pending_.top()];
            pending_.pop();
            isPending_[index] = false;
            visit(index);
        }
        for (auto& [index, notes] : notes_)
            merge(summary.notes, std::move(notes));
        performFrom(activity_.epilogue, summary.notes);
        for (Index cell = activity_.outputCells.begin; cell < activity_.outputCells.end; ++cell)
            summary.outputs.push_back(cells_[cell].lasting);
        return summary;
    }

private:
    struct Cell {
        Fact lasting; ///< All that a variable or parameter ever holds.
        Fact current; ///< What the node in hand has put there.
        bool isCurrent = false;
        bool isOfNode = false;
        Indices readers;
    };

    void rankNodes() {
        Arcs arcs = enablingArcs(activity_);
        arcs.insert(arcs.end(), transfers_.begin(), transfers_.end());
        order_ = Digraph(arcs, nodes_.size()).order();
        rank_.resize(order_.size());
        for (Index rank = 0; rank < order_.size(); ++rank)
            rank_[order_[rank]] = rank;
        isLive_ =
            inference_.includesDeadNodes() ? std::vector<bool>(nodes_.size(), true) : liveNodes(activity_);
    }

    void findStepsAndReaders() {
        for (Index index = 0; index < nodes_.size(); ++index) {
            if (nodes_[index].cell != noIndex)
                cells_[nodes_[index].cell].isOfNode = true;
            if (nodes_[index].kind == NodeKind::InputParameter)
                cells_[nodes_[index].parameterCell].readers.push_back(index);
        }
        for (Index i = 0; i < activity_.steps.size(); ++i) {
            const Step& step = activity_.steps[i];
            if (step.node == noIndex)
                continue;
            Range& range = steps_[step.node];
            range = {range.begin == range.end ? i : range.begin, i + 1};
            for (const Index cell : step.inputs)
                if (cell >= Activity::firstInputCell && !cells_[cell].isOfNode)
                    cells_[cell].readers.push_back(step.node);
        }
    }

    void enter(Facts inputs, Notes& notes) {
        cells_[Activity::contextCell].lasting = std::move(inputs.front());
        for (Index i = 1; i < inputs.size(); ++i)
            put(activity_.inputCells.begin + i - 1, std::move(inputs[i]));
        performFrom(activity_.prologue, notes);
        for (const Index cell : std::exchange(touched_, {})) {
            cells_[cell].lasting = std::move(cells_[cell].current);
            cells_[cell].isCurrent = false;
        }
    }

    void schedule(Index index) {
        if (isPending_[index] || !isLive_[index])
            return;
        isPending_[index] = true;
        pending_.push(rank_[index]);
    }

    void receive(Index index, const Fact& fact) {
        if (lattice_.join(arriving_[index], fact))
            schedule(nodes_[index].kind == NodeKind::InputPin ? nodes_[index].owner : index);
    }

    void offer(Index index, const Fact& fact) {
        for (const Index edge : nodes_[index].outgoing) {
            const Index target = activity_.edges[edge].target;
            const Node& node = nodes_[target];
            if (node.kind == NodeKind::Decision && activity_.decisions[node.table].inputFlow == edge) {
                if (lattice_.join(cells_[activity_.decisions[node.table].input].lasting, fact))
                    schedule(target);
            } else if (!node.isAction()) {
                receive(target, fact);
            }
        }
        for (const auto& [from, to] :
             std::ranges::equal_range(transfers_, index, {}, &Arcs::value_type::first))
            receive(to, fact);
    }

    void visit(Index index) {
        const Node& node = nodes_[index];
        Notes notes;
        node.isAction() ? visitAction(index, notes) : visitOther(index, notes);
        for (const Index touched : touched_) {
            Cell& cell = cells_[touched];
            cell.isCurrent = false;
            if (!cell.isOfNode && lattice_.widen(cell.lasting, cell.current))
                wakeReaders(cell);
        }
        touched_.clear();
        if (!notes.findings.empty() || notes.inspectsValues || notes_.contains(index))
            notes_[index] = std::move(notes);
    }

    void wakeReaders(const Cell& cell) {
        for (const Index reader : cell.readers)
            schedule(reader);
    }

    void visitOther(Index index, Notes& notes) {
        const Node& node = nodes_[index];
        Fact fact =
            node.kind == NodeKind::InputParameter ? cells_[node.parameterCell].lasting : arriving_[index];
        if (node.kind == NodeKind::OutputParameter) {
            put(node.cell, std::move(fact));
            performSteps(index, notes);
            if (lattice_.join(cells_[node.parameterCell].lasting, read(node.cell)))
                wakeReaders(cells_[node.parameterCell]);
            return;
        }
        if (node.kind == NodeKind::Decision && node.firstStep != noIndex) {
            put(activity_.decisions[node.table].subject, fact);
            performSteps(index, notes);
        }
        // Values stay in these, and those that are read later need not be of every type that came.
        if (node.kind == NodeKind::DataStore)
            lattice_.collapse(fact);
        if (node.kind != NodeKind::OutputPin)
            inference_.trails().extend(fact, *node.element);
        offer(index, fact);
    }

    void visitAction(Index index, Notes& notes) {
        const Node& node = nodes_[index];
        for (const Index pin : node.inputs)
            put(nodes_[pin].cell, arriving_[pin]);
        performSteps(index, notes);
        if (node.kind == NodeKind::Accept && node.table != noIndex)
            accept(activity_.accepts[node.table]);
        for (const Index pin : node.inputs)
            if (node.isGroup())
                offer(pin, read(nodes_[pin].cell));
        for (const Index pin : node.outputs) {
            Fact fact = read(nodes_[pin].cell);
            inference_.trails().extend(fact, *node.element);
            receive(pin, fact);
        }
    }

    void accept(const Accept& accept) {
        const Trigger& trigger = accept.triggers.front();
        const bool isSure = accept.triggers.size() == 1;
        const Elements parts =
            trigger.kind == Trigger::Kind::Call ? inputsOf(*trigger.subject) : accept.attributes;
        for (std::size_t i = 0; i < accept.results.size(); ++i) {
            const Element* type = nullptr;
            if (accept.isUnmarshall && i < parts.size())
                type = parts[i]->ref("type");
            else if (!accept.isUnmarshall && isSure && trigger.kind == Trigger::Kind::Signal)
                type = trigger.subject;
            if (accept.results[i] != Activity::emptyCell)
                put(accept.results[i], inference_.trials().declared(type));
        }
    }

    void performSteps(Index index, Notes& notes) {
        const Node& node = nodes_[index];
        const bool reduces = node.kind == NodeKind::Reduce && node.table != noIndex;
        for (Index i = steps_[index].begin; i < steps_[index].end; ++i)
            if (reduces && activity_.reductions[node.table].step == i)
                reduce(activity_.reductions[node.table], notes);
            else
                perform(activity_.steps[i], notes);
    }

    void reduce(const Reduction& reduction, Notes& notes) {
        Fact total = read(reduction.collection);
        put(reduction.item, total);
        lattice_.widen(total, read(reduction.accumulator));
        put(reduction.accumulator, total);
        perform(activity_.steps[reduction.step], notes);
        lattice_.widen(total, read(reduction.accumulator));
        put(reduction.result, total);
    }

    void performFrom(Index first, Notes& notes) {
        for (Index i = first; i != noIndex;
             i = activity_.steps[i].after == AfterStep::NextStep ? i + 1 : noIndex)
            perform(activity_.steps[i], notes);
    }

    void perform(const Step& step, Notes& notes) {
        Facts inputs;
        inputs.reserve(step.inputs.size());
        for (const Index cell : step.inputs)
            inputs.push_back(read(cell));
        Facts outputs = step.routine ? inference_.call(*step.routine, std::move(inputs), step.element, notes)
                                     : Facts{lattice_.ofConstant(step.constant)};
        for (std::size_t i = 0; i < std::min(outputs.size(), step.outputs.size()); ++i) {
            const auto [cell, replaces] = step.outputs[i];
            if (cell == noIndex)
                continue;
            if (!replaces && cells_[cell].isCurrent)
                lattice_.join(outputs[i], read(cell));
            put(cell, std::move(outputs[i]));
        }
    }

    const Fact& read(Index cell) const {
        return cells_[cell].isCurrent ? cells_[cell].current : cells_[cell].lasting;
    }

    void put(Index cell, Fact fact) {
        cells_[cell].current = std::move(fact);
        if (!std::exchange(cells_[cell].isCurrent, true))
            touched_.push_back(cell);
    }

    const Activity& activity_;
    const std::vector<Node>& nodes_;
    Inference& inference_;
    Lattice& lattice_;
    Arcs transfers_;
    std::vector<Range> steps_;
    Facts arriving_;
    Indices order_;
    Indices rank_;
    std::vector<bool> isLive_;
    std::priority_queue<Index, Indices, std::greater<>> pending_; ///< Ranks.
    std::vector<bool> isPending_;
    std::vector<Cell> cells_;
    Indices touched_;
    std::map<Index, Notes> notes_; ///< From each node's last visit, which is at the fixed point.
};

} // namespace

Summary flowThrough(const Activity& activity, Facts inputs, Inference& inference) {
    return ActivityFlow(activity, inference).solve(std::move(inputs));
}

} // namespace fumlvm::analysis
