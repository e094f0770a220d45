#include "vm/compile/open_choice.h"

#include "vm/compile/answers.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {

OpenChoice::OpenChoice(const Element& decision, const Element* before, Elements branches,
                       const Elements& answers, Order order)
    : decision_(&decision), before_(before), branches_(std::move(branches)), order_(order) {
    for (const Element* answer : answers)
        if (const auto found = std::ranges::find(branches_, answer); found != branches_.end())
            answers_.push_back(static_cast<std::size_t>(found - branches_.begin()));
}

std::size_t OpenChoice::next(World& world) const {
    OpenChoices& choices = world.state<OpenChoices>();
    const std::size_t visits = choices.visits[branches_.front()];
    if (isAnswered())
        return answers_[std::min(visits, answers_.size() - 1)];
    const std::size_t usual = order_ == Order::First    ? 0
                              : order_ == Order::InTurn ? visits % branches_.size()
                                                        : visits;
    if (!choices.ask || branches_.size() == 1)
        return usual;
    if (!choices.replies.contains(branches_.front()))
        choices.replies.emplace(branches_.front(), choices.ask({*decision_, before_, branches_, usual}));
    return choices.replies.at(branches_.front()).value_or(usual);
}

void OpenChoice::take(World& world) const {
    OpenChoices& choices = world.state<OpenChoices>();
    const std::size_t visits = choices.visits[branches_.front()]++;
    const auto reply = choices.replies.extract(branches_.front());
    if (isAnswered() || (reply && reply.mapped()))
        return;
    if (visits == 0)
        warn(world);
    if (visits == 1 && order_ != Order::First && branches_.size() > 1)
        world.warn(branches_[1], "liberty",
                   fmt::format("the run comes back to the choice at '{}', and takes its next branch: '{}'",
                               decisionName(*decision_, before_), branchName(*branches_[1])),
                   {}, Severity::Note);
}

void OpenChoice::warn(World& world) const {
    if (world.hasWarned(decision_, "open-choice"))
        return;
    const std::string name = decisionName(*decision_, before_);
    const std::string first = branchName(*branches_.front());
    if (branches_.size() == 1)
        return world.warn(decision_, "open-choice",
                          fmt::format("nothing says whether '{}' holds, so it is taken", first),
                          "write the guard as a condition");
    const bool follows =
        decision_->name().empty() && !name.starts_with('#') && !decision_->is(Metaclass::Action);
    world.warn(decision_, "open-choice",
               fmt::format("nothing says which branch to take {} '{}', so the first is taken: '{}'",
                           follows ? "after" : "at", name, first),
               fmt::format("give the branches guards, or pick one, as in --choose '{}={}'", name,
                           branchName(*branches_[1])));
}

Native OpenChoice::warning() const {
    return {.function = [choice = *this](Call& call) { choice.warn(call.world()); },
            .rule = StaticRule::Warns};
}

Native OpenChoice::chooser() const {
    auto function = [choice = *this](Call& call) {
        bool isOpen = true;
        for (std::size_t guard = 0; guard < call.size(); ++guard)
            isOpen = isOpen && !call.boolean(guard);
        const std::size_t next = isOpen ? choice.next(call.world()) : 0;
        for (std::size_t branch = 0; branch < choice.branches_.size(); ++branch)
            call.result(branch) = Value::boolean(isOpen && branch == next);
        if (isOpen)
            choice.take(call.world());
    };
    return {.function = std::move(function), .total = true};
}

Native OpenChoice::isNext(std::size_t branch) const {
    auto function = [choice = *this, branch](Call& call) {
        call.result() = Value::boolean(choice.next(call.world()) == branch);
    };
    return {.function = std::move(function), .total = true};
}

Native OpenChoice::advance() const {
    return {[choice = *this](Call& call) { choice.take(call.world()); }};
}

Error idleAnswer(const Element& decision) {
    return {"idle-choice",
            fmt::format("--choose is not heeded at '{}': the model says when that branch is taken",
                        decision.label()),
            "give inputs that make its guard hold"};
}

} // namespace fumlvm
