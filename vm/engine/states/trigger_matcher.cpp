#include "vm/engine/states/trigger_matcher.h"

#include "vm/runtime/structured.h"

#include <algorithm>

namespace fumlvm::states {

void TriggerMatcher::setEvent(const Occurrence& occurrence) {
    subjects_ = {};
    arrival_.port = occurrence.port;
    if (const Type* type = typeOf(occurrence.event))
        subjects_ = type->ancestors();
    const Request* call = occurrence.request();
    if (call && (operations_.empty() || operations_.front() != call->subject)) {
        operations_ = {call->subject};
        for (std::size_t i = 0; i < operations_.size(); ++i) // NOLINT(modernize-loop-convert): it grows
            for (const Element* redefined : operations_[i]->refs("redefinedOperation"))
                if (std::ranges::count(operations_, redefined) == 0)
                    operations_.push_back(redefined);
    }
    if (call)
        subjects_ = operations_;
}

bool TriggerMatcher::match(const StateMachine::Vertex& state, Indices& transitions) const {
    transitions.clear();
    bool defers = false;
    const auto collect = [&](const Element* subject) {
        for (auto trigger = std::ranges::lower_bound(state.triggers, subject, std::less(),
                                                     &StateMachine::MessageTrigger::subject);
             trigger != state.triggers.end() && trigger->subject == subject; ++trigger) {
            if (!arrival_.cameThrough(trigger->ports))
                continue;
            if (trigger->transition == noIndex)
                defers = true;
            else
                transitions.push_back(trigger->transition);
        }
    };
    for (const Element* subject : subjects_)
        collect(subject);
    if (transitions.empty() && !defers)
        collect(nullptr);
    if (transitions.size() > 1 && subjects_.size() > 1)
        std::ranges::sort(transitions);
    return defers;
}

} // namespace fumlvm::states
