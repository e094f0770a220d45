#pragma once

#include "vm/engine/executions/options.h"

namespace fumlvm {

class CallStack;
class Executions;
class Frame;
class FramePool;

/// An execution of an activity, a state machine or an Alf body, as a debugger sees it. It is valid until the
/// run goes on.
struct CallView {
    /// The elements that wait for an event, a time or a call.
    Elements waiting() const;
    std::vector<TokenView> tokens() const;

    const Element* site = nullptr; ///< Where it is: at a call, unless it is the innermost. It may be null.
    Value context;
    // A state machine has none of these, and an Alf body only cells, which are its registers.
    const Activity* activity = nullptr;
    std::span<Value> cells;
    const Frame* frame = nullptr;
};

// See Machine::calls and Machine::waitingCalls.
std::vector<CallView> viewsOfCalls(CallStack& calls, std::size_t most);
std::vector<CallView> viewsOfWaiting(FramePool& frames, Executions& others, Frame* entry, std::size_t most);

} // namespace fumlvm
