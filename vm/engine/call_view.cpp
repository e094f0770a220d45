#include "vm/engine/call_view.h"

#include "vm/engine/event_wait.h"
#include "vm/engine/executions/call_stack.h"
#include "vm/engine/interpreter/coroutine.h"
#include "vm/engine/tokens/leftovers.h"
#include "vm/model/alf.h"

#include <ranges>

namespace fumlvm {
namespace {

CallView viewOf(Frame& frame, const Element* site) {
    return {site, frame.cells[Activity::contextCell], &frame.activity, frame.cells, &frame};
}

CallView viewOfWaiting(Frame& frame) {
    CallView view = viewOf(frame, nullptr);
    if (const Elements waiting = view.waiting(); !waiting.empty())
        view.site = waiting.front();
    return view;
}

/// Expressions and pending calls are only parts of their callers.
void addView(std::vector<CallView>& views, const Execution* execution, const Element* site,
             std::span<Value> registers) {
    // A Caller has its owner only to look at, but the debugger may set that one's variables too.
    if (const auto* frame = dynamic_cast<const Frame*>(execution))
        views.push_back(viewOf(const_cast<Frame&>(*frame), site));
    else if (dynamic_cast<const Accepter*>(execution) && !dynamic_cast<const EventWait*>(execution))
        views.push_back({site, execution->context()});
    else if (site && behaviorWithText(*site) && !registers.empty() &&
             (!execution || dynamic_cast<const Coroutine*>(execution)))
        views.push_back({.site = site, .context = registers.front(), .cells = registers});
}

std::span<Value> savedRegistersOf(const Execution& execution) {
    const auto* code = dynamic_cast<const Coroutine*>(&execution);
    return code ? const_cast<Coroutine*>(code)->registers() : std::span<Value>();
}

} // namespace

Elements CallView::waiting() const {
    Elements nodes;
    if (!frame)
        return nodes;
    for (const Pinned<Wait>& wait : frame->waits)
        if (wait->node != noIndex)
            nodes.push_back(activity->nodes[wait->node].element);
    return nodes;
}

std::vector<TokenView> CallView::tokens() const {
    return frame ? tokensIn(*frame) : std::vector<TokenView>();
}

/// Down the stack to the activation that an event began, then along those who wait for it.
std::vector<CallView> viewsOfCalls(CallStack& calls, std::size_t most) {
    std::vector<CallView> views;
    const Element* site = calls.blamed();
    const Caller* from = nullptr;
    Value* window = calls.window;
    for (const Activation& activation : calls.activations() | std::views::reverse) {
        if (views.size() == most)
            break;
        addView(views, activation.execution, site, calls.registersFrom(window));
        if (!activation.call && !activation.site) {
            from = activation.execution ? activation.execution->caller : nullptr;
            break;
        }
        site = activation.call ? activation.call->site->element : activation.site;
        window -= activation.call ? activation.call->a : 0;
    }
    for (; from && from->owner && views.size() < most; from = from->owner->caller)
        addView(views, from->owner, from->site, savedRegistersOf(*from->owner));
    return views;
}

std::vector<CallView> viewsOfWaiting(FramePool& frames, Executions& others, Frame* entry, std::size_t most) {
    std::vector<CallView> views;
    if (entry)
        views.push_back(viewOfWaiting(*entry));
    for (Frame& frame : frames.all()) {
        if (views.size() >= most)
            break;
        if (&frame != entry && !frame.waits.empty())
            views.push_back(viewOfWaiting(frame));
    }
    for (const BoxedExecution& execution : others.all())
        if (const Caller* code = execution.caller;
            code && code->owner && views.size() < most && dynamic_cast<const EventWait*>(&execution))
            addView(views, code->owner, code->site, savedRegistersOf(*code->owner));
    return views;
}

} // namespace fumlvm
