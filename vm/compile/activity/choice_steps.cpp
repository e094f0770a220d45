// Decisions that their guards do not settle.

#include "vm/actions/actions.h"
#include "vm/compile/activity/compiler.h"
#include "vm/compile/activity/probabilities.h"
#include "vm/compile/cycles.h"
#include "vm/compile/open_choice.h"
#include "vm/compile/sketch.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

bool hasProbabilities(const Elements& edges) {
    return std::ranges::any_of(edges, [](const Element* edge) { return !probabilityOf(*edge).empty(); });
}

/// The pin, parameter or action from which an edge's tokens come, as far back as that is one.
const Node& originOf(const Activity& activity, Index edge) {
    constexpr int farthest = 16;
    const Node* source = &activity.nodes[activity.edges[edge].source];
    for (int i = 0;
         i < farthest && !source->isAction() && source->incoming.size() == 1 && !source->element->ref("type");
         ++i)
        source = &activity.nodes[activity.edges[source->incoming.front()].source];
    return *source;
}

const Element* typeGivenBy(const Element& holder) {
    const Elements outputs = outputsOf(holder);
    const Element* declared = outputs.empty() ? holder.ref("parameter") : outputs.front();
    return declared && declared->ref("type") ? declared->ref("type") : holder.ref("type");
}

} // namespace

DrawnDecision ActivityCompiler::drawnDecision() {
    const Node& drawn = node(current_);
    const Index inputFlow = inputFlowOf(current_);
    const Element* input = drawn.element->ref("decisionInput");
    DrawnDecision decision{.element = drawn.element->is(Metaclass::DecisionNode) ? drawn.element : nullptr,
                           .hasInput = input || inputFlow != noIndex,
                           .seesValues = seesValues(),
                           .isSketch = readsSketch()};
    for (const Index edge : drawn.outgoing)
        decision.edges.push_back(activity_->edges[edge].element);
    if (decision.seesValues && !drawn.incoming.empty()) {
        const Node& origin = originOf(*activity_, inputFlow == noIndex ? drawn.incoming.front() : inputFlow);
        decision.seesBooleans =
            typeGivenBy(input ? *input : *origin.element) == compiler_.registry().type("Boolean");
        const Node& maker = origin.kind == NodeKind::OutputPin ? node(origin.owner) : origin;
        decision.seesPlaceholders =
            readsSketch() && !input &&
            (isSketch(*maker.element) || (maker.kind == NodeKind::Buffer && maker.incoming.empty()));
    }
    decision.toleratesProse =
        readsSketch() || hasProbabilities(decision.edges) ||
        (!drawn.outgoing.empty() && !compiler_.answers().to(*decision.edges.front()->ref("source")).empty());
    const auto trialScope = [this](const Element& text) {
        Indices cells;
        return guardScope(text, {}, cells);
    };
    decision.isCondition = [=, this](std::string_view text) {
        const std::optional<CompiledExpression> trial =
            compiler_.tryExpression(withSubject(text), trialScope(*node(current_).element));
        return trial && trial->isCondition;
    };
    decision.isProse = [=, this](const Element& guard) {
        try {
            if (guard.ref("behavior") || !literalsOf(guard).empty() || guard.is(Metaclass::InstanceValue))
                return false;
        } catch (const Error&) {
            return true;
        }
        return !compiler_.tryExpression(withSubject(guardText(guard)), trialScope(guard));
    };
    return decision;
}

void ActivityCompiler::readDecisions() {
    Indices open;
    for (current_ = 0; current_ < activity_->nodes.size(); ++current_) {
        if (node(current_).kind != NodeKind::Decision)
            continue;
        const DrawnDecision decision = drawnDecision();
        const DecisionReading& reading = readings_[current_] = readDecision(decision);
        if (reading.isOpen() && !hasProbabilities(decision.edges) &&
            compiler_.answers().to(*decision.edges.front()->ref("source")).empty())
            open.push_back(current_);
    }
    current_ = noIndex;
    for (const Index index : findChoicesInEndlessCycles(*activity_, open))
        readings_[index].takesTurns = true;
}

void ActivityCompiler::addChoice(const DecisionReading& reading, Decision& decision) {
    if (decision.branches.empty())
        return;
    const auto edgeOf = [&](const Branch* branch) { return activity_->edges[branch->edge].element; };
    const Element& place = *edgeOf(&decision.branches.front())->ref("source");
    std::vector<Branch*> open;
    Indices guards;
    for (std::size_t i = 0; i < decision.branches.size() && reading.has(BranchMeaning::Open); ++i)
        reading.meanings[i] == BranchMeaning::Open
            ? open.push_back(&decision.branches[i])
            : guards.push_back(truthOf(decision.branches[i], decision));
    // In fUML, an edge without a guard goes before one with the guard else.
    const auto isFirstResort = [&](const Branch* branch) {
        return readsSketch() || !isElse(edgeOf(branch)->ref("guard"));
    };
    const bool hasLastResort = !std::ranges::stable_partition(open, isFirstResort).empty();
    Elements edges;
    std::ranges::transform(open, std::back_inserter(edges), edgeOf);
    const Elements answers = compiler_.answers().to(place);
    if (std::ranges::any_of(answers,
                            [&](const Element* answer) { return std::ranges::count(edges, answer) == 0; })) {
        const Diagnostic idle = idleAnswer(place).diagnostic();
        addStep(actions::warn(idle.code, idle.message, idle.remedy), {}, {});
    }
    if (open.empty())
        return;

    const Element* before =
        node(current_).incoming.empty() ? nullptr : flowOf(node(current_).incoming.front())->ref("source");
    const bool takesTurns = readsSketch() || reading.takesTurns;
    const OpenChoice choice(place, before, edges, answers,
                            takesTurns ? OpenChoice::Order::InTurn : OpenChoice::Order::First);
    const bool isUnsettled = guards.empty() && !choice.isAnswered();
    decision.isOpen = guards.empty();
    if (isUnsettled && !takesTurns && !hasLastResort && !hasProbabilities(edges)) {
        // Pins may compete for a value, as fUML has it: it goes to the action that is ready first.
        decision.takesOne = !std::ranges::all_of(open, [&](const Branch* branch) {
            return node(activity_->edges[branch->edge].target).kind == NodeKind::InputPin;
        });
        if (!decision.takesOne || !compiler_.options().asksAtOpenChoices) {
            addStep(choice.warning(), {}, {});
            return;
        }
        decision.takesOne = false;
    }
    std::vector<Step::Output> outputs;
    for (Branch* branch : open) {
        branch->guard = Branch::Guard::Computed;
        outputs.push_back({branch->cell = addCell(), true});
    }
    if (isUnsettled && hasProbabilities(edges) && addDraw(edges, outputs, decision))
        return;
    if (reading.proseEdge && readsSketch())
        addStep(liberty(fmt::format("the guard '{}' is prose, so the choice is open",
                                    branchName(*reading.proseEdge))),
                {}, {})
            .element = reading.proseEdge->ref("guard");
    if (isUnsettled && !compiler_.options().asksAtOpenChoices)
        addStep(choice.warning(), {}, {});
    addStep(choice.chooser(), guards, outputs);
}

/// False if a sketch's probabilities are prose.
bool ActivityCompiler::addDraw(const Elements& edges, const std::vector<Step::Output>& outputs,
                               const Decision& decision) {
    return attempt("the probabilities are left out", [&] {
        Indices cells;
        std::vector<std::optional<double>> known;
        for (const Element* edge : edges) {
            const std::string_view text = probabilityOf(*edge);
            cells.push_back(text.empty() ? Activity::emptyCell : addCell());
            known.push_back(plainProbability(text));
            if (known.back())
                addConstant(Value::real(*known.back()), {cells.back(), true});
            else if (!text.empty())
                addGuardText(text, *edge, decision, cells.back());
        }
        sharesOf(known);
        addStep(drawBranch(), cells, outputs);
    });
}

/// The cell that says whether a guard holds. The engine would compare literals only after the steps.
Index ActivityCompiler::truthOf(Branch& branch, const Decision& decision) {
    if (branch.guard == Branch::Guard::Computed)
        return branch.cell;
    branch.guard = Branch::Guard::Computed;
    branch.cell = addCell();
    for (Value& literal : std::exchange(branch.literals, {}))
        addConstant(std::move(literal), {branch.cell});
    const Index tested = seesValues() ? decision.value : addCell();
    if (!seesValues())
        addConstant(Value::boolean(true), {tested, true});
    addStep(actions::includes(), {branch.cell, tested}, {{branch.cell, true}});
    return branch.cell;
}

} // namespace fumlvm
