#include "vm/engine/events/lost_events.h"

#include "vm/runtime/placement.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

const Element* subjectOf(const Occurrence& occurrence) {
    if (const Request* request = occurrence.request())
        return request->subject;
    const Type* type = typeOf(occurrence.event);
    return type && !type->classifiers().empty() ? type->classifiers().front() : nullptr;
}

std::string describe(const Occurrence& occurrence, const World& world) {
    return fmt::format("{}'{}'{}", occurrence.request() ? "the call of " : "", occurrence.name(),
                       world.now > 0 ? fmt::format(" at {:.15g} s", world.now) : "");
}

std::string nameOfTarget(const Value& target) {
    const std::string path = pathTo(target);
    return path.empty() ? toText(target) : fmt::format("the part '{}'", path);
}

std::string reasonForLoss(const Value& target) {
    ObjectActivation* activation = activationOf(target);
    if (!activation || activation->accepters.empty())
        return fmt::format("{} has no behavior that waits for an event", nameOfTarget(target));
    std::string reasons;
    for (const Accepter& accepter : activation->accepters)
        if (const std::string reason = accepter.explainRefusal(); !reason.empty())
            reasons += (reasons.empty() ? "" : "; ") + reason;
    return reasons.empty() ? fmt::format("no action of {} waits for it", nameOfTarget(target)) : reasons;
}

} // namespace

void reportDiscarded(const Occurrence& occurrence, const Value& target, World& world) {
    const Element* subject = subjectOf(occurrence);
    if (!occurrence.isFromOutside() && world.hasWarned(subject, "discarded"))
        return;
    std::string message =
        fmt::format("{} triggered nothing: {}", describe(occurrence, world), reasonForLoss(target));
    std::string remedy = "send it at another moment, or let a state defer it";
    if (!occurrence.isFromOutside())
        return world.warn(subject, "discarded", std::move(message), std::move(remedy));
    world.diagnostics.push_back({.severity = Severity::Warning,
                                 .code = "discarded",
                                 .message = std::move(message),
                                 .remedy = std::move(remedy),
                                 .location = subject ? subject->location() : Location()});
}

void reportStillDeferred(ObjectActivation& activation, World& world) {
    activation.pool.forEachDeferred([&](const Occurrence& occurrence) {
        if (occurrence.isFromOutside())
            world.warn(subjectOf(occurrence), "waiting",
                       fmt::format("'{}' was sent to {}, and is still deferred", occurrence.name(),
                                   toText(activation.object)),
                       {}, Severity::Note);
    });
}

} // namespace fumlvm
