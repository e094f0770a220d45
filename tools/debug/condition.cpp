#include "tools/debug/condition.h"

#include "vm/model/uml.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::debug {
namespace {

/// The places of a routine that differ in what they can name. If `places` has any, only those.
void addViewpoints(std::vector<Viewpoint>& viewpoints, const Routine& routine, const Elements& places) {
    const Element* context = contextOf(*routine.element);
    const auto add = [&](const Element* site) {
        if (site && (places.empty() || std::ranges::count(places, site) > 0))
            viewpoints.push_back({site, routine.activity.get(), context ? context : routine.element});
    };
    add(routine.element);
    if (routine.activity)
        for (const Node& node : routine.activity->nodes)
            add(node.isAction() || !places.empty() ? node.element : nullptr);
    else if (!places.empty())
        viewpoints.push_back({routine.element, nullptr, context ? context : routine.element});
}

} // namespace

Condition::Condition(Debuggee& debuggee, Pass& pass, std::string text, const Elements& places)
    : debuggee_(&debuggee), text_(std::move(text)) {
    for (const Viewpoint& viewpoint : likelyViewpoints(pass, places)) {
        if (compiledFor(viewpoint))
            return;
        // Other names do not mend any other mistake.
        if (refusal_->diagnostic().code != "unknown-name")
            break;
    }
    throw Error(*refusal_);
}

std::vector<Viewpoint> Condition::likelyViewpoints(Pass& pass, const Elements& places) const {
    std::vector<Viewpoint> viewpoints{pass.outsideViewpoint()};
    if (const std::vector<CallView> frames = pass.frames(1); !frames.empty() && places.empty())
        viewpoints.insert(viewpoints.begin(), viewpointOf(frames.front()));
    for (const Routine& routine : debuggee_->launch.program().routines)
        if (routine.activity || routine.machine)
            addViewpoints(viewpoints, routine, places);
    return viewpoints;
}

const Expression* Condition::compiledFor(const Viewpoint& viewpoint) {
    const auto [known, isNew] = compiled_.try_emplace(viewpoint);
    try {
        if (isNew)
            known->second.emplace(debuggee_->compiler, text_, viewpoint);
    } catch (const Error& error) {
        if (!refusal_ || error.diagnostic().code != "unknown-name")
            refusal_ = error;
    }
    return known->second ? &*known->second : nullptr;
}

std::optional<bool> Condition::holds(Pass& pass) {
    std::vector<CallView> frames =
        pass.stop().kind == Stop::Kind::Rest ? std::vector<CallView>() : pass.frames(1);
    const Expression* expression = frames.empty() ? nullptr : compiledFor(viewpointOf(frames.front()));
    if (!expression) {
        expression = compiledFor(pass.outsideViewpoint());
        frames = {pass.outside()};
    }
    if (!expression)
        return std::nullopt;
    try {
        const Value value = expression->evaluate(pass.machine(), frames.front());
        if (!value.empty() && !value.is(ValueKind::Boolean))
            throw Error("type-mismatch", fmt::format("it is {}, and not true or false", describeKind(value)));
        return value.empty() ? std::nullopt : std::optional(value.asBoolean());
    } catch (const Error& error) {
        if (error.diagnostic().code == "no-value" || expression->lacksValue(frames.front()))
            return std::nullopt;
        throw;
    }
}

} // namespace fumlvm::debug
