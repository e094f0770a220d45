#pragma once

#include "vm/program/routine.h"

namespace fumlvm {

/// Finds the method for a call, and remembers it for each type.
class Dispatcher {
public:
    /// Throws Error if no method suits the target.
    const Routine& select(const Routine& dispatch, const Value& target) {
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

    std::array<Choice, 128> recent_{};
    /// By the target's Type, or for a value without one, by its classifier.
    std::map<std::pair<const Routine*, const void*>, const Routine*> known_;
};

} // namespace fumlvm
