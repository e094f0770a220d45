#pragma once

#include "vm/engine/executions/options.h"
#include "vm/runtime/placement.h"

namespace fumlvm {

/// Finds the method for a call, and remembers it for each type.
class Dispatcher {
public:
    Dispatcher(World& world, const RunOptions& options) : world_(world), options_(options) {}

    /// Throws Error if no method suits the target. A call through a port gets a new target: the object whose
    /// method it is, or for a call event the interaction point at which that arrives.
    const Routine& select(const Routine& dispatch, Value& target) {
        if (dispatch.delegation && (dispatch.delegation == &dispatch || isInteractionPoint(target)))
            [[unlikely]]
            return delegate(*dispatch.delegation, target);
        const Type* type = typeOf(target);
        Choice& recent = recent_[dispatch.index % recent_.size()];
        if (type && recent.dispatch == &dispatch && recent.type == type) [[likely]]
            return *recent.method;
        recent = {&dispatch, type, &lookUp(dispatch, target)};
        return *recent.method;
    }

private:
    struct Choice {
        const Routine* dispatch = nullptr;
        const Type* type = nullptr;
        const Routine* method = nullptr;
    };

    const Routine& lookUp(const Routine& dispatch, const Value& target);
    const Routine& delegate(const Routine& delegation, Value& target);

    World& world_;
    const RunOptions& options_;
    std::array<Choice, 128> recent_{};
    /// By the target's Type, or for a value without one, by its classifier.
    std::map<std::pair<const Routine*, const void*>, const Routine*> known_;
};

} // namespace fumlvm
