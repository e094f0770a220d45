#include "tools/suites/coverage.h"

#include "tools/session/entries.h"
#include "tools/suites/subject.h"
#include "vm/model/uml.h"

#include <fmt/core.h>

namespace fumlvm::suites {
namespace {

std::string guardText(const Element& edge) {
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

Coverage::Goals Coverage::goals(bool (*isGoal)(const Element&)) const {
    const Elements entries = entriesOf(*model_);
    const std::unordered_set<const Element*> own(entries.begin(), entries.end());
    Goals goals;
    for (const Element& element : model_->elements()) {
        if (!isGoal(element) || !own.contains(enclosing(element, Metaclass::Activity)))
            continue;
        goals.all.push_back(&element);
        if (!counts_.contains(&element))
            goals.missed.push_back(&element);
    }
    return goals;
}

Coverage::Goals Coverage::actions() const {
    return goals([](const Element& element) { return element.is(Metaclass::Action); });
}

Coverage::Goals Coverage::branches() const {
    return goals([](const Element& element) {
        const Element* source = element.is(Metaclass::ActivityEdge) ? element.ref("source") : nullptr;
        return source && source->is(Metaclass::DecisionNode);
    });
}

std::string goalText(const Element& goal) {
    if (!goal.is(Metaclass::ActivityEdge))
        return actionText(goal);
    const std::string guard = guardText(goal);
    const Element* target = goal.ref("target");
    if (target && target->is(Metaclass::Pin))
        target = target->owner();
    return fmt::format("{}{} to {}", actionText(*goal.ref("source")), guard.empty() ? "" : " [" + guard + "]",
                       target ? target->label() : "nothing");
}

} // namespace fumlvm::suites
