#include "tools/suites/coverage.h"

#include "tools/session/entries.h"
#include "tools/suites/names.h"
#include "vm/model/uml.h"

#include <fmt/core.h>

#include <unordered_set>

namespace fumlvm::suites {
namespace {

std::string branchGuardText(const Element& edge) {
    const Element* guard = edge.ref("guard");
    if (!guard)
        return "";
    if (const Element* instance = guard->ref("instance"))
        return instance->label();
    if (guard->is(Metaclass::LiteralBoolean) || guard->is(Metaclass::LiteralInteger))
        return std::string(
            guard->text("value").value_or(guard->is(Metaclass::LiteralBoolean) ? "false" : "0"));
    return std::string(guard->text("value").value_or(guard->text("symbol").value_or(bodyOf(*guard))));
}

template <Metaclass Wanted>
bool isOf(const Element& element) {
    return element.is(Wanted);
}

bool isBranch(const Element& element) {
    const Element* source = element.is(Metaclass::ActivityEdge) ? element.ref("source") : nullptr;
    return source && source->is(Metaclass::DecisionNode);
}

} // namespace

double Coverage::Goals::percent() const {
    return all.empty() ? 100 : 100 * static_cast<double>(reached()) / static_cast<double>(all.size());
}

void Coverage::add(const Model& source, const FiringCounts& counts) {
    const std::deque<Element>& own = model_->elements();
    for (const auto& [element, times] : counts) {
        // Other pathmaps can bring in other files, so the place alone does not settle it.
        const std::size_t position = element->index() - source.elements().front().index();
        if (position < own.size() && own[position].id() == element->id())
            counts_[&own[position]] += times;
    }
}

std::vector<Coverage::Goals> Coverage::goals() const {
    const Elements entries = entriesOf(*model_);
    const std::unordered_set<const Element*> own(entries.begin(), entries.end());
    const auto goalsWhere = [&](Goals goals, bool (*isGoal)(const Element&)) {
        const Metaclass behavior = goals.areOfMachines ? Metaclass::StateMachine : Metaclass::Activity;
        for (const Element& element : model_->elements()) {
            if (!isGoal(element) ||
                (!element.is(Metaclass::Statement) && !own.contains(enclosing(element, behavior))))
                continue;
            goals.all.push_back(&element);
            if (!counts_.contains(&element))
                goals.missed.push_back(&element);
        }
        return goals;
    };
    return {goalsWhere({"actions", "fired"},
                       [](const Element& element) {
                           return element.is(Metaclass::Action) && element.role() != "fromAction";
                       }),
            goalsWhere({"branches", "taken"}, isBranch),
            goalsWhere({"states", "entered", true}, isOf<Metaclass::State>),
            goalsWhere({"transitions", "taken", true}, isOf<Metaclass::Transition>)};
}

std::string goalText(const Element& goal) {
    if (!goal.is(Metaclass::ActivityEdge))
        return actionText(goal);
    const std::string guard = branchGuardText(goal);
    const Element* target = goal.ref("target");
    if (target && target->is(Metaclass::Pin))
        target = target->owner();
    return fmt::format("{}{} to {}", actionText(*goal.ref("source")), guard.empty() ? "" : " [" + guard + "]",
                       target ? target->label() : "nothing");
}

} // namespace fumlvm::suites
