// The token engine's inner loop: offers, control nodes, object nodes and the life of an action.

#include "vm/engine/engine.h"
#include "vm/engine/tokens/shortcuts.h"

#include <algorithm>
#include <ranges>

namespace fumlvm {

void TokenEngine::run(Frame& frame, bool once) {
    focus(frame);
    isPlain_ = false;
    do {
        const bool isLast = !isPlain_ && prepareCarefully(once);
        const Task& task = frame.tasks.pop();
        execute(task.kind, task.index, task.tokens);
        if (isLast) [[unlikely]]
            return;
    } while (frame_ == &frame);
}

/// Says whether the task that comes next is the only one to run.
[[gnu::always_inline]] inline bool TokenEngine::prepareCarefully(bool once) {
    isPlain_ = !once && !isRecording() && !observer_ && !scheduler_;
    if (isRecording()) {
        if (recorder_.isLong() && frame_->tasks.end()[-1].kind != TaskKind::Anchor)
            push(TaskKind::Anchor, overflowPlace);
        current_ = frame_->tasks.end()[-1];
    }
    return once;
}

[[gnu::always_inline]] inline void TokenEngine::execute(TaskKind kind, Index index, Token* tokens) {
    if (kind <= TaskKind::Refire) [[likely]]
        return isPlain_ ? tryPlainly(index) : tryNode(index);
    switch (kind) {
    case TaskKind::Deliver: return deliverPending(index, tokens);
    case TaskKind::OfferCell: return offerCell(index);
    case TaskKind::OfferControl: return offerControl(index);
    case TaskKind::Restock: return offer(index, tokens);
    case TaskKind::Begin: return begin(index);
    case TaskKind::Perform: return perform(index);
    case TaskKind::Act: return act(index);
    case TaskKind::Finish: return finish(index);
    case TaskKind::Offer: return offerOutputs(index);
    case TaskKind::Recheck: return recheck(index);
    default:
        return kind >= TaskKind::Open && kind <= TaskKind::EndElement ? continueGroup(kind, index)
                                                                      : executeRarer(kind, index);
    }
}

// Offers.

[[gnu::always_inline]] inline void TokenEngine::deliver(Index edge, Token* tokens) {
    if (tokenObserver_ && edges_[edge].element) [[unlikely]]
        for (const Token* token = tokens; token; token = token->next)
            tokenObserver_->offers(*edges_[edge].element, token->value);
    queues_[edge].pushAll(tokens);
    if (wakes(edge))
        push(TaskKind::Try, edges_[edge].receiver);
}

/// While the offer waited for its turn, the nodes that held its tokens may have been terminated.
[[gnu::always_inline]] inline void TokenEngine::deliverPending(Index edge, Token* tokens) {
    if (tokens && !tokens->next && is(tokens->holder, Running)) [[likely]]
        return deliver(edge, tokens);
    Queue alive;
    while (tokens) {
        Token* token = std::exchange(tokens, tokens->next);
        is(token->holder, Running) ? alive.push(token) : pool_.free(token);
    }
    alive.empty() ? push(TaskKind::Try, edges_[edge].receiver) : deliver(edge, alive.head);
}

void TokenEngine::offer(Index index, Token* tokens) {
    const Node& node = nodes_[index];
    if (node.exit != noIndex && (node.kept == noIndex || !tokens->value.isVacant())) [[likely]]
        deliver(node.exit, tokens);
    else if (!node.outgoing.empty())
        share(index, tokens);
    else
        pool_.freeAll(tokens);
}

/// Offers the same tokens on several edges, which compete for them.
void TokenEngine::share(Index index, Token* tokens) {
    const Node& node = nodes_[index];
    for (Token* token = tokens; token; token = token->next)
        token->claim = token->claim != 0 ? token->claim : ++frame_->lastClaim;
    const std::size_t height = frame_->tasks.size();
    for (const Index edge : node.outgoing | std::views::reverse) {
        Queue copies;
        for (const Token* token = tokens; token; token = token->next)
            copies.push(pool_.newToken(token->value, token->holder, token->claim, token->base));
        push(TaskKind::Deliver, edge, copies.head);
    }
    allowAnyOrder(height);
    node.kept != noIndex && !tokens->value.isVacant() ? queues_[node.kept].pushAll(tokens)
                                                      : pool_.freeAll(tokens);
}

/// An object node that holds nothing offers a null token.
void TokenEngine::offerCell(Index index) {
    const Node& node = nodes_[index];
    Value& cell = cells_[node.cell];
    if (node.exit != noIndex && is(index, Running) && !cell.isVacant()) [[likely]]
        deliver(node.exit, pool_.newToken(std::move(cell), index));
    else if (is(index, Running) && !node.outgoing.empty())
        offer(index, pool_.newToken(std::move(cell), index));
    else
        cell = {};
}

/// The pins make their offers one after another; those that wake nobody, at once.
void TokenEngine::offerCells(std::span<const Index> pins) {
    for (; !pins.empty() && nodes_[pins.front()].exit != noIndex && !wakes(nodes_[pins.front()].exit);
         pins = pins.subspan(1))
        offerCell(pins.front());
    for (std::size_t i = pins.size(); i > 1; --i)
        push(TaskKind::OfferCell, pins[i - 1]);
    if (!pins.empty())
        offerCell(pins.front());
}

void TokenEngine::offerControl(Index index) {
    if (!is(index, Running))
        return;
    const std::size_t height = frame_->tasks.size();
    for (const Index edge : nodes_[index].outgoing | std::views::reverse)
        push(TaskKind::Deliver, edge, pool_.newToken(Value::control(), index));
    allowAnyOrder(height);
}

// Taking.

bool TokenEngine::allOffer(const Indices& edges) const {
    return std::ranges::none_of(edges, [&](Index edge) { return queues_[edge].empty(); });
}

[[gnu::always_inline]] inline bool TokenEngine::hasOffers(const Node& node) const {
    for (const Index edge : node.incoming)
        if (!queues_[edge].empty())
            return true;
    for (const Index pin : node.inputs)
        for (const Index edge : nodes_[pin].incoming)
            if (!queues_[edge].empty())
                return true;
    return false;
}

/// Takes the offers, not the tokens: they are still their holders' until somebody consumes them.
Token* TokenEngine::takeAll(const Indices& edges) {
    Queue all;
    for (const Index edge : edges) {
        if (queues_[edge].empty())
            continue;
        (all.empty() ? all.head : all.tail->next) = queues_[edge].popAll();
        all.tail = queues_[edge].tail;
    }
    return all.head;
}

[[gnu::always_inline]] inline void TokenEngine::consume(Token* token, Value* into) {
    if ((token->claim | token->base) != 0) [[unlikely]] {
        withdraw(token->claim, nullptr);
        withdraw(token->base, nullptr);
    }
    if (into && !token->value.is(ValueKind::Control))
        append(*into, std::move(token->value));
    pool_.free(token);
}

[[gnu::always_inline]] inline void TokenEngine::consumeAll(const Indices& edges, Value* into) {
    for (const Index edge : edges)
        while (!queues_[edge].empty())
            consume(queues_[edge].pop(), into);
}

/// Moves offered values into a pin, up to its upper bound.
[[gnu::always_inline]] inline void TokenEngine::fill(const Node& pin) {
    Value& cell = cells_[pin.cell];
    if (pin.bounds.upper == Multiplicity::unlimited)
        return consumeAll(pin.incoming, &cell);
    std::uint32_t room = pin.bounds.upper - (cell.isVacant() ? 0 : sizeOf(cell, pin.bounds.upper));
    for (const Index edge : pin.incoming) {
        Queue& queue = queues_[edge];
        while (room > 0 && !queue.empty()) {
            const std::uint32_t size = sizeOf(queue.head->value, room + 1);
            if (size > room) [[unlikely]]
                return takePart(*queue.head, room, cell);
            room -= size;
            consume(queue.pop(), &cell);
        }
    }
}

// Nodes.

void TokenEngine::tryNode(Index index) {
    const Node& node = nodes_[index];
    if (!node.isAction())
        return node.kind < NodeKind::InputParameter ? tryControlNode(index) : tryObjectNode(index);

    if (isReady(index))
        fire(index);
    else if (is(index, Streaming)) [[unlikely]]
        feedStreams(index);
}

void TokenEngine::tryControlNode(Index index) {
    const Node& node = nodes_[index];
    const bool needsAll = node.kind == NodeKind::Join || node.kind == NodeKind::Decision;
    if (needsAll ? !allOffer(node.incoming) : !is(index, Running))
        return;
    if (node.kind == NodeKind::Decision)
        return decide(index);
    if (node.kind == NodeKind::Merge && isRecording() && joinsPaths({TaskKind::Try, index}))
        return;
    if (node.kind == NodeKind::FlowFinal && hasOffers(node)) {
        count(node);
        return consumeAll(node.incoming, nullptr);
    }
    Token* tokens = takeAll(node.incoming);
    const bool startsItself =
        node.kind == NodeKind::Initial || (node.kind == NodeKind::ActivityFinal && node.incoming.empty());
    if (!tokens && !startsItself)
        return;
    count(node);
    switch (node.kind) {
    case NodeKind::Fork: return fork(index, tokens);
    case NodeKind::Initial:
        pool_.freeAll(tokens);
        return offer(index, pool_.newToken(Value::control(), index));
    case NodeKind::ActivityFinal: pool_.freeAll(tokens); return fireFinal(index);
    case NodeKind::Interrupt: return interrupt(index, tokens);
    case NodeKind::RegionEntry:
        push(TaskKind::Deliver, node.exit, tokens);
        return startNodes(activity_->regions[node.detail].entry);
    default: return offer(index, tokens);
    }
}

void TokenEngine::fork(Index index, Token* tokens) {
    const std::size_t height = frame_->tasks.size();
    for (const Index edge : nodes_[index].outgoing | std::views::reverse) {
        Queue copies;
        for (const Token* token = tokens; token; token = token->next)
            copies.push(
                pool_.newToken(token->value, index, 0, token->claim != 0 ? token->claim : token->base));
        push(TaskKind::Deliver, edge, copies.head);
    }
    allowAnyOrder(height);
    pool_.freeAll(tokens);
}

void TokenEngine::tryObjectNode(Index index) {
    const Node& node = nodes_[index];
    if (!is(index, Running))
        return;
    if (node.kind == NodeKind::OutputPin) {
        if (isRecording())
            settle(node);
        return fill(node);
    }
    if (node.kind == NodeKind::DataStore)
        return store(index);
    count(node);
    Value& cell = cells_[node.cell];
    consumeAll(node.incoming, &cell);
    if (node.kind == NodeKind::OutputParameter)
        return node.firstStep == noIndex ? act(index) : perform(node.firstStep);
    if (node.kind == NodeKind::InputParameter && node.detail != Activity::emptyCell) {
        Value& input = cells_[node.detail];
        cell = activity_->keepsInput[node.detail - activity_->inputCells.begin] ? input : std::move(input);
    }
    offerCell(index);
}

void TokenEngine::takeAllOffers(const Indices& edges, Value* into) {
    consumeAll(edges, into);
}

// Actions.

[[gnu::always_inline]] inline bool TokenEngine::isSupplied(const Node& pin, std::uint32_t wanted) {
    if (const Value& held = cells_[pin.cell]; !held.isVacant() && wanted > 0) [[unlikely]]
        wanted -= sizeOf(held, wanted);
    for (const Index edge : pin.incoming)
        for (const Token* token = queues_[edge].head; token && wanted > 0; token = token->next)
            wanted -= sizeOf(token->value, wanted);
    return wanted == 0;
}

[[gnu::always_inline]] inline bool TokenEngine::isReady(Index index) {
    const Node& node = nodes_[index];
    if ((states_[index] & (Running | Firing | Waiting | Streaming)) != Running)
        return false;
    for (const Index edge : node.incoming)
        if (queues_[edge].empty())
            return false;
    if (node.isStream) [[unlikely]]
        return isReadyToStream(node);
    for (const Index pin : node.inputs)
        if (!isSupplied(nodes_[pin], nodes_[pin].bounds.lower))
            return false;
    return true;
}

/// The pins that do not stream must be ready; if all do, one of them must have a value to start with.
bool TokenEngine::isReadyToStream(const Node& node) {
    bool hasReason = node.inputs.empty();
    for (const Index index : node.inputs) {
        const Node& pin = nodes_[index];
        const bool supplied =
            isSupplied(pin, pin.isStream ? std::min(pin.bounds.lower, 1U) : pin.bounds.lower);
        if (!supplied && !pin.isStream)
            return false;
        hasReason = hasReason || supplied;
    }
    return hasReason;
}

void TokenEngine::fire(Index index) {
    const Node& node = nodes_[index];
    if (isRecording()) [[unlikely]]
        for (const Index pin : node.inputs)
            settle(nodes_[pin]);
    engine_.site = node.element;
    budget_.step();
    if (!node.isReentrant)
        set(index, Firing);
    const std::size_t height = frame_->tasks.size();
    if (!node.incoming.empty())
        consumeAll(node.incoming, nullptr);
    for (const Index pin : node.inputs)
        fill(nodes_[pin]);
    if (frame_->tasks.size() == height) [[likely]]
        return begin(index);
    // Data stores that it took from offer their values again first.
    push(TaskKind::Begin, index);
    std::reverse(frame_->tasks.begin() + height, frame_->tasks.end());
}

void TokenEngine::feedStreams(Index index) {
    specialiser_.stop();
    for (const Index pinIndex : nodes_[index].inputs) {
        const Node& pin = nodes_[pinIndex];
        if (!pin.isStream)
            continue;
        fill(pin);
        if (!cells_[pin.cell].empty())
            return post(index, pin);
    }
}

[[gnu::always_inline]] inline void TokenEngine::begin(Index index) {
    const Node& node = nodes_[index];
    if (observer_ && node.kind != NodeKind::Accept) [[unlikely]] {
        observer_->fires(*node.element);
        if (isRecording())
            recorder_.fire(*node.element);
    }
    node.firstStep == noIndex ? act(index) : perform(node.firstStep);
}

[[gnu::always_inline]] inline void TokenEngine::storeResults(const Step& step) {
    Value* result = cells_ + activity_->resultCells.begin;
    for (const Step::Output output : step.outputs) {
        if (output.cell == noIndex)
            *result = {};
        else if (output.replaces)
            cells_[output.cell] = std::move(*result);
        else
            append(cells_[output.cell], std::move(*result));
        ++result;
    }
}

void TokenEngine::takeResults(const Step& step) {
    storeResults(step);
    step.after == AfterStep::NextStep ? perform(static_cast<Index>(&step - activity_->steps.data()) + 1)
                                      : follow(step);
}

void TokenEngine::perform(Index index) {
    for (;; ++index) {
        const Step& step = activity_->steps[index];
        if (isRecording()) [[unlikely]]
            checkRecordable(index);
        Value* results = cells_ + activity_->resultCells.begin;
        if (!step.routine) {
            *results = step.constant;
            if (isRecording()) [[unlikely]]
                recorder_.constant(*results);
        } else if (step.routine->kind == Routine::Kind::Native) {
            engine_.site = step.element;
            Call call(world_, step.element, cells_,
                      std::span(step.inputs).subspan(step.routine->takesContext ? 0 : 1), results);
            step.routine->native.function(call);
            if (isRecording()) [[unlikely]]
                recorder_.invoke(step, results);
        } else if (const Leaf* leaf = specialiser_.leaf(*step.routine)) {
            evaluate(step, *leaf);
        } else {
            return call(index);
        }
        for (const Index cell : step.spent)
            cells_[cell] = {};
        storeResults(step);
        if (step.after == AfterStep::Act && nodes_[step.node].kind == NodeKind::Primitive) [[likely]]
            return finish(step.node);
        if (step.after != AfterStep::NextStep)
            return follow(step);
    }
}

void TokenEngine::finish(Index index) {
    const Index delay = nodes_[index].delayStep;
    delay != noIndex&& is(index, Running) ? push(TaskKind::Perform, delay) : offerOutputs(index);
}

void TokenEngine::offerOutputs(Index index) {
    const Node& node = nodes_[index];
    // Off a cycle, no offer can reach the action while its own go out, so it need not wait to be asked again.
    if (node.kind == NodeKind::Accept) {
        push(TaskKind::Rearm, index);
    } else if ((node.isCyclic && !node.isReentrant) || hasOffers(node)) {
        push(TaskKind::Recheck, index);
    } else {
        unset(index, Firing);
        if (node.outputs.size() == 1 && node.outgoing.empty() && !node.isStream) [[likely]]
            return offerCell(node.outputs.front());
    }
    const std::size_t height = frame_->tasks.size();
    if (!node.outgoing.empty())
        push(TaskKind::OfferControl, index);
    for (const Index pin : node.outputs | std::views::reverse)
        if (!nodes_[pin].isStream)
            push(TaskKind::OfferCell, pin);
    allowAnyOrder(height);
}

void TokenEngine::recheck(Index index) {
    const bool mayRefire = (states_[index] & (Running | Halted)) == Running;
    unset(index, Firing | Halted);
    if (mayRefire && hasOffers(nodes_[index]))
        pushAnchored(TaskKind::Refire, index);
}

} // namespace fumlvm
