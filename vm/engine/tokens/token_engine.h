#pragma once

#include "vm/engine/tracing/specialiser.h"

namespace fumlvm {

class Engine;

/// fUML's token semantics, and their only definition: specialised code is a recording of this class
/// at work. It runs the tasks of one frame until that frame calls, is left or turns into code.
///
/// It must never look at a value except through the functions under "Values", which tell the
/// recorder, and a task must ask all its questions before it changes the marking.
class TokenEngine {
public:
    explicit TokenEngine(Engine& engine);

    /// Runs the frame, which is on top of the call stack; with `once`, only one of its tasks.
    void run(Frame& frame, bool once);

    // These push the tasks with which a frame that has just been entered goes on.
    void start(Frame& frame);
    /// `event` is a signal or an accepted call, or empty for a time or change event.
    void accept(Frame& frame, Index node, const Value& event);
    void endDelay(Frame& frame, Index node);

    /// Terminates an execution that nobody wants any more, and all that it is waiting for.
    void abandon(Frame& frame);
    /// Forgets what a fault left half done.
    void clear() {
        abandoned_.clear();
        items_.clear();
    }

private:
    // token_flow.cpp: offers, control nodes, object nodes and the life of an action.
    bool prepareCarefully(bool once);
    void execute(TaskKind kind, Index index, Token* tokens);
    void tryNode(Index index);

    void tryControlNode(Index index);
    void tryObjectNode(Index index);
    void fork(Index index, Token* tokens);
    void deliver(Index edge, Token* tokens);
    void deliverPending(Index edge, Token* tokens);
    void offer(Index index, Token* tokens);
    void share(Index index, Token* tokens);
    void offerCell(Index index);
    void offerCells(std::span<const Index> pins);
    /// Whether an offer on this queue could make its target do anything.
    bool wakes(Index edge) const { return is(edges_[edge].gate, Running); }
    void offerControl(Index index);
    bool hasOffers(const Node& node) const;
    bool allOffer(const Indices& edges) const;
    Token* takeAll(const Indices& edges);
    void consume(Token* token, Value* into);
    void consumeAll(const Indices& edges, Value* into);
    void takeAllOffers(const Indices& edges, Value* into);
    void fill(const Node& pin);
    bool isSupplied(const Node& pin, std::uint32_t wanted);
    bool isReady(Index index);
    bool isReadyToStream(const Node& node);
    void fire(Index index);
    void begin(Index index);
    void perform(Index step);
    void feedStreams(Index index);
    void storeResults(const Step& step);
    void takeResults(const Step& step);
    void finish(Index index);
    void offerOutputs(Index index);
    void recheck(Index index);

    // token_shortcuts.h: quicker ways to the same markings.
    void tryPlainly(Index index);
    Token* loneToken(Index edge) const;
    Index pass(Token* token, Index edge);
    Index passOn(Index index);
    Index compute(Index index);
    Index tryPlainAction(Index index);
    Index applyFunction(Index index);
    Index forkOne(Index index);
    Index switchOne(Index index);
    Index holdOne(Index index, Index cell);

    // token_engine.cpp
    void executeRarer(TaskKind kind, Index index);
    void follow(const Step& step);
    void act(Index index);
    void checkRecordable(Index step);
    void settle(const Node& pin);
    void takePart(Token& token, std::uint32_t count, Value& cell);
    void withdraw(Claim claim, const Value* rest);

    // token_decisions.cpp
    void decide(Index index);
    void choose(Index index);
    void separate(Queue& queue);
    void route(Index index);
    bool passes(const Branch& branch, const Decision& decision, const Token& token);
    void store(Index index);
    void reduce(Index index);

    // token_groups.cpp: structured nodes, termination and exceptions.
    void startNodes(const StartList& list);
    void actOnGroup(Index index);
    void continueGroup(TaskKind phase, Index index);
    bool parks(TaskKind phase, Index index);
    void iterate(Index index);
    void continueLoop(TaskKind phase, Index index);
    void endLoop(Index index);
    void nextElement(Index index);
    void openConditional(Index index);
    void tryClause(Index index);
    void decideClause(Index index);
    void selectClause(Index index);
    void closeConditional(Index index);
    std::optional<bool> decisionAt(Index pin);
    Value valuesAt(Index pin);
    void resumeGroups(Index index);

    // token_termination.cpp
    void fireFinal(Index index);
    void dropTokens(Index edge, Range holders);
    void cancelWaits(Frame& frame, Range nodes);
    void terminate(Range nodes);
    void terminateGroup(const Group& group);
    void terminateNode(Index index);
    void terminateActivity(Frame& frame);
    void abandonCallees();
    void interrupt(Index index, Token* tokens);
    void raise(Index index, Value exception);
    void transferOutputs(const Handler& handler);

    // token_calls.cpp: calls, streams, waiting, and the start and end of an activity.
    void call(Index step);
    void evaluate(const Step& step, const Leaf& leaf);
    void returned(Index step);
    void suspendCall(Index step, Frame& callee);
    void post(Index index, const Node& pin);
    void publish(Index index);
    Wait& addWait(Index index, Frame* callee = nullptr);
    void waitForEvent(Index index);
    void waitForDuration(Index index);
    void testChange(const Step& step);
    void rearm(Index index);
    void startActivity();
    void endActivity(bool wasResumed);
    void stay(bool wasResumed);
    void returnFromActivity();
    void returnToSuspendedCaller(Frame& frame);

    // Values.
    void append(Value& to, Value from);
    /// The number of values, or `cap` if there are more.
    std::uint32_t sizeOf(const Value& value, std::uint32_t cap);
    bool isTrue(const Value& value);
    Value operate(Opcode opcode, const Value& b, const Value& c = {});
    Value constant(Value value);
    void increment(Value& counter);

    // Tasks.
    void focus(Frame& frame);
    [[gnu::always_inline]] void push(TaskKind kind, Index index, Token* tokens = nullptr) {
        frame_->tasks.push({kind, index, tokens});
    }
    /// Pushes a task that a loop comes back to.
    void pushAnchored(TaskKind kind, Index index);
    /// Where paths meet, stops them from being recorded apart for ever. Says whether the task was put off.
    bool joinsPaths(const Task& task);
    /// The tasks pushed since the stack was that high may run in any order.
    void allowAnyOrder(std::size_t height) {
        if (scheduler_) [[unlikely]]
            shuffle(height);
    }
    void shuffle(std::size_t height);
    /// Counts the firing of a node that is no action.
    void count(const Node& node);
    void report(const Node& node);
    bool isRecording() const { return recorder_.isActive(); }
    bool is(Index index, int state) const { return (states_[index] & state) != 0; }
    void set(Index index, int state) { states_[index] = static_cast<NodeState>(states_[index] | state); }
    void unset(Index index, int state) { states_[index] = static_cast<NodeState>(states_[index] & ~state); }
    const Group& groupOf(Index index) const { return activity_->groups[nodes_[index].detail]; }

    Engine& engine_;
    World& world_;
    Budget& budget_;
    FramePool& pool_;
    Specialiser& specialiser_;
    Recorder& recorder_;
    Scheduler* scheduler_;
    Observer* observer_;
    Observer* tokenObserver_;
    std::uint64_t waitSerial_ = 0;
    std::vector<Frame*> abandoned_;
    std::vector<std::uint8_t> passed_;
    std::vector<Value> items_;

    /// Null once the frame has to give way. The rest are its tables, kept close at hand.
    Frame* frame_ = nullptr;
    const Activity* activity_ = nullptr;
    const Node* nodes_ = nullptr;
    const Edge* edges_ = nullptr;
    Value* cells_ = nullptr;
    Queue* queues_ = nullptr;
    NodeState* states_ = nullptr;
    /// Nobody records, watches, steps or reorders the run, so shortcuts may be taken.
    bool isPlain_ = false;
    /// The task that a guard's exit would start again from.
    Task& current_;
};

inline void TokenEngine::focus(Frame& frame) {
    frame_ = &frame;
    activity_ = &frame.activity;
    nodes_ = activity_->nodes.data();
    edges_ = activity_->edges.data();
    cells_ = frame.cells.data();
    queues_ = frame.queues.data();
    states_ = frame.states.data();
}

inline void TokenEngine::count(const Node& node) {
    if (!isPlain_ || budget_.isLow()) [[unlikely]]
        report(node);
    budget_.step();
}

inline void TokenEngine::append(Value& to, Value from) {
    if (to.isVacant()) [[likely]] {
        to = std::move(from);
    } else if (!from.isVacant()) {
        const std::uint16_t label = to.label();
        to.append(world_.heap(), from);
        if (isRecording())
            recorder_.append(to, label, from.label());
    }
}

inline std::uint32_t TokenEngine::sizeOf(const Value& value, std::uint32_t cap) {
    if (isRecording() && !value.is(ValueKind::Control)) [[unlikely]] {
        if (cap > 2 && value.is(ValueKind::List))
            specialiser_.stop();
        else
            recorder_.guardCount(value, cap == 1 ? NoValue : countsOf(value));
    }
    if (value.isSingle())
        return value.is(ValueKind::Control) ? 0 : 1;
    return static_cast<std::uint32_t>(std::min<std::size_t>(value.size(), cap));
}

} // namespace fumlvm
