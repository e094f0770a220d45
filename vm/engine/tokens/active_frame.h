#pragma once

#include "vm/engine/tracing/specialiser.h"

namespace fumlvm {

/// The frame that the token engine is running, with its tables close at hand. Every part of the token
/// engine reads and changes the marking through it.
class ActiveFrame {
public:
    ActiveFrame(RunContext& run, Specialiser& specialiser)
        : run_(run), specialiser_(specialiser), recorder_(specialiser.recorder()),
          scheduler_(run.options.scheduler),
          tokenObserver_(run.options.observer && run.options.observer->wantsTokens() ? run.options.observer
                                                                                     : nullptr) {}

    void focus(Frame& frame) {
        frame_ = &frame;
        activity_ = &frame.activity;
        nodes_ = activity_->nodes.data();
        edges_ = activity_->edges.data();
        cells_ = frame.cells.data();
        queues_ = frame.queues.data();
        states_ = frame.states.data();
    }
    Frame& operator*() const { return *frame_; }
    Frame* operator->() const { return frame_; }
    /// Null unless someone watches the tokens.
    Observer* tokenObserver() const { return tokenObserver_; }

    // The activity.
    const Activity& activity() const { return *activity_; }
    const Node& node(Index index) const { return nodes_[index]; }
    const Edge& edge(Index index) const { return edges_[index]; }
    const Group& groupOf(Index index) const { return activity_->groups[nodes_[index].table]; }

    // The marking.
    Value& cell(Index index) const { return cells_[index]; }
    Value& cellOf(Index node) const { return cells_[nodes_[node].cell]; }
    Queue& queue(Index edge) const { return queues_[edge]; }
    int state(Index node) const { return states_[node]; }
    bool is(Index node, int state) const { return (states_[node] & state) != 0; }
    void set(Index node, int state) { states_[node] = static_cast<NodeState>(states_[node] | state); }
    void unset(Index node, int state) { states_[node] = static_cast<NodeState>(states_[node] & ~state); }
    /// Whether an offer on this queue could make its target do anything.
    bool wakes(Index edge) const { return is(edges_[edge].gate, Running); }
    void startNodes(const StartList& list);

    // Tasks.
    [[gnu::always_inline]] void push(TaskKind kind, Index index, Token* tokens = nullptr) {
        frame_->tasks.push({kind, index, tokens});
    }
    /// Pushes a task that a loop comes back to.
    void pushAnchored(TaskKind kind, Index index);
    std::size_t height() const { return frame_->tasks.size(); }
    /// The tasks pushed since the stack was that high may run in any order.
    void allowAnyOrder(std::size_t height) {
        if (scheduler_) [[unlikely]]
            shuffle(height);
    }
    bool hasScheduler() const { return scheduler_ != nullptr; }
    /// Counts the firing of a node that is no action.
    void count(const Node& node) {
        if (tokenObserver_ || run_.budget.isLow()) [[unlikely]]
            report(node);
        run_.budget.step();
    }

    // Recording.
    bool isRecording() const { return recorder_.isActive(); }
    /// A task goes straight on to do what that one would. See Recorder::checkpoint.
    void checkpoint(TaskKind kind, Index index) {
        if (isRecording()) [[unlikely]]
            recorder_.checkpoint({kind, index});
    }
    /// What comes next is more than code can do.
    void stopRecording() { specialiser_.stop(); }
    /// Where paths meet, stops them from being recorded apart for ever. Says whether the task was put off.
    bool joinsPaths(TaskKind kind, Index index);

    /// The current task is the last for now: another activation is, or will be, on top of the call stack.
    void handOver(const Handover& next) { handover_ = next; }
    bool hasHandedOver() const { return handover_.has_value(); }
    Handover takeHandover() { return std::exchange(handover_, std::nullopt).value_or(Proceed()); }

private:
    void shuffle(std::size_t height);
    void report(const Node& node);

    Frame* frame_ = nullptr;
    const Activity* activity_ = nullptr;
    const Node* nodes_ = nullptr;
    const Edge* edges_ = nullptr;
    Value* cells_ = nullptr;
    Queue* queues_ = nullptr;
    NodeState* states_ = nullptr;
    std::optional<Handover> handover_;

    RunContext& run_;
    Specialiser& specialiser_;
    Recorder& recorder_;
    Scheduler* scheduler_;
    Observer* tokenObserver_;
};

} // namespace fumlvm
