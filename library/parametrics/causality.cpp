#include "library/parametrics/causality.h"

#include "vm/support/digraph.h"

#include <algorithm>

namespace fumlvm::parametrics {

Causality::Causality(Variables& variables, const std::vector<Equation>& equations,
                     const std::vector<Flow>& flows)
    : variables_(&variables), equations_(&equations), unknownOf_(equations.size(), noIndex),
      equationOf_(variables.size(), noIndex), isFed_(variables.size()), blockOf_(equations.size()),
      reachedFrom_(variables.size()), seenIn_(variables.size()), isExhausted_{isFed_, isFed_} {
    for (const Flow& flow : flows)
        if (flow.isOneWay)
            isFed_[variables.place(flow.to).variable] = true;
    matchTargets();
    matchTheRest();
    order(flows);
}

void Causality::matchTargets() {
    for (Index index = 0; index < equations_->size(); ++index) {
        const Index place = (*equations_)[index].target;
        const Index target = place == noIndex ? noIndex : variables_->place(place).variable;
        if (target != noIndex && equationOf_[target] == noIndex && !isFed_[target] &&
            (*variables_)[target].provenance != Provenance::Input) {
            equationOf_[target] = index;
            unknownOf_[index] = target;
        }
    }
}

void Causality::matchTheRest() {
    Indices uses(variables_->size());
    for (const Equation& equation : *equations_)
        for (const Index operand : equation.operands)
            ++uses[operand];
    Indices left;
    for (Index index = 0; index < equations_->size(); ++index) {
        const Relation* relation = (*equations_)[index].relation;
        if (!relation || unknownOf_[index] != noIndex)
            continue;
        // If some must stay open, those that few equations have are likelier to be what nobody has filled in.
        if (const Indices found = search(index, Goal::Valueless, 1); !found.empty())
            augment(std::ranges::max(found, {}, [&](Index variable) { return uses[variable]; }));
        else if (relation->kind != Relation::Kind::Equality)
            left.push_back(index);
    }
    // Once one default has given way, another may be the only one that is left.
    constexpr int mostRounds = 8;
    const auto findsOneDefault = [&](Index index) {
        const Indices found = search(index, Goal::Default, 2);
        if (found.size() == 1)
            augment(found.front());
        return found.size() == 1;
    };
    for (int round = 0; round < mostRounds && std::erase_if(left, findsOneDefault) > 0; ++round) {
    }
    surplus_ = left.size();
}

Indices Causality::defaultsBehind(Index equation) {
    return search(equation, Goal::Default, variables_->size());
}

Indices Causality::search(Index equation, Goal goal, std::size_t enough) {
    const Provenance wanted = goal == Goal::Valueless ? Provenance::None : Provenance::Default;
    std::vector<bool>& isExhausted = isExhausted_[static_cast<std::size_t>(goal)];
    ++searches_;
    Indices found;
    Indices seen;
    Indices equations{equation};
    for (std::size_t i = 0; i < equations.size() && found.size() < enough; ++i)
        for (const Index variable : (*equations_)[equations[i]].operands) {
            if (std::exchange(seenIn_[variable], searches_) == searches_ || isExhausted[variable])
                continue;
            reachedFrom_[variable] = equations[i];
            seen.push_back(variable);
            if (equationOf_[variable] != noIndex)
                equations.push_back(equationOf_[variable]);
            else if ((*variables_)[variable].provenance == wanted && !isFed_[variable] &&
                     !(*variables_)[variable].mayBeEmpty)
                found.push_back(variable);
        }
    if (found.empty())
        for (const Index variable : seen)
            isExhausted[variable] = true;
    return found;
}

/// Each equation on the way to the variable takes the next one's unknown.
void Causality::augment(Index variable) {
    while (variable != noIndex) {
        const Index equation = equationOf_[variable] = reachedFrom_[variable];
        variable = std::exchange(unknownOf_[equation], variable);
    }
}

void Causality::order(const std::vector<Flow>& flows) {
    // The vertices are the equations, and after them the variables.
    const auto count = static_cast<Index>(equations_->size());
    Arcs arcs;
    for (Index index = 0; index < count; ++index)
        for (const Index operand : (*equations_)[index].operands)
            operand == unknownOf_[index] ? arcs.emplace_back(index, count + operand)
                                         : arcs.emplace_back(count + operand, index);
    const Digraph graph(arcs, count + variables_->size());
    std::ranges::copy_if(graph.order(), std::back_inserter(order_),
                         [&](Index vertex) { return vertex < count; });
    if (!flows.empty()) {
        for (const Flow& flow : flows)
            arcs.emplace_back(count + variables_->place(flow.from).variable,
                              count + variables_->place(flow.to).variable);
        const Digraph withFlows(arcs, count + variables_->size());
        // A component's number is above those of all that it leads to.
        std::ranges::stable_sort(order_, std::greater(),
                                 [&](Index vertex) { return withFlows.componentOf(vertex); });
    }
    for (Index i = 0; i < count; ++i) {
        if (i == 0 || graph.componentOf(order_[i]) != graph.componentOf(order_[i - 1]))
            starts_.push_back(i);
        blockOf_[order_[i]] = static_cast<Index>(starts_.size() - 1);
    }
    starts_.push_back(count);
}

} // namespace fumlvm::parametrics
