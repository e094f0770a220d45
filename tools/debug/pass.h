#pragma once

#include "tools/debug/expression.h"
#include "tools/debug/journal.h"
#include "tools/debug/model_input.h"
#include "tools/debug/outbox.h"

namespace fumlvm::debug {

class Pass;

/// Decides where a pass halts. It halts by not returning.
class Controller {
public:
    /// The machine is paused at Pass::stop(). An Error must not leave this, as the run would take it for a
    /// fault. Any other exception abandons the pass.
    virtual void reach(Pass& pass) = 0;
    /// The pass is at rest: a time that the clock must not skip.
    virtual std::optional<double> deadline(Pass& pass) = 0;
    /// A new line for the model's standard input.
    virtual std::optional<std::string> readLine() = 0;

protected:
    ~Controller() = default;
};

/// The branch that an open choice took at one visit.
struct TakenBranch {
    const Element* decision = nullptr;
    const Element* before = nullptr;
    const Element* branch = nullptr; ///< Null for none.
    bool isAnswered = false;         ///< By the user.
};

/// One run from the start. It repeats what the journal holds, and adds what the user does after that.
class Pass final : private Observer, private Director {
public:
    Pass(Debuggee& debuggee, Journal& journal, Controller& controller);

    /// Throws the user's Errors, before it reaches anything. The last stop is the End.
    void run();

    Machine& machine() { return machine_; }
    Compiler& compiler() const { return debuggee_.compiler; }
    const Stop& stop() const { return stop_; }
    const Outbox& outbox() const { return outbox_; }
    const std::vector<TakenBranch>& branches() const { return branches_; }
    /// Once it is over.
    const std::optional<WatchedResult>& result() const { return result_; }
    const Value& self() const { return result_ ? result_->context : machine_.context(); }

    /// The time of the next timer or event of the user's, if there is one.
    std::optional<double> nextEvent() const;
    /// At rest: whether there is more to do before the clock moves.
    bool hasWorkNow() const;
    /// Whether anything could still come of an event or a value from outside.
    bool isResponsive() const;
    /// Whether the journal has something for this very moment.
    bool isAtIntervention() const;

    /// The calls that led here, innermost first. At rest or when done, the entry and then the activities that
    /// wait. An entry that is no running activity has only its context.
    std::vector<CallView> frames(std::size_t most);
    /// The entry's object, outputs and inputs, valid until the next call.
    CallView outside();
    Viewpoint outsideViewpoint() const;
    /// Where an expression is read if that frame is selected.
    std::pair<CallView, Viewpoint> scopeOf(std::size_t frame);

    /// As evaluate(), for what is taken to change nothing.
    Value peek(const std::string& text, std::size_t frame);

    // These are the user's doing. They throw the user's Errors.

    /// A name that the frame does not have is looked for from outside.
    Value evaluate(const std::string& text, std::size_t frame);
    /// Gives the target's text.
    std::string set(const std::string& text, std::size_t frame);
    void send(const std::string& text);
    void answer(std::size_t branch);

    /// It will not repeat the rest of the journal. What was sent or answered at this moment is undone too.
    void forgetFuture();

private:
    void prepare(Machine& machine, std::span<const Value> inputs) override;
    std::optional<double> atRest(Machine& machine) override;

    bool wantsTokens() const override { return true; }
    void starts(const Element& activity) override { arrive({Stop::Kind::Start, &activity}); }
    void passes(const Element& node) override { arrive({Stop::Kind::Node, &node}); }
    void fires(const Element& action) override;
    void accepts(const Element& action, const Value& event) override;
    void dispatches(const Element& machine, const Element* cause, const Occurrence& occurrence,
                    const Value& object) override;
    void entersState(const Element& state, const Value& object) override;
    void exitsState(const Element& state, const Value& object) override;
    void takes(const Element& transition, const Value& object) override;
    OpenChoices::Reply ask(const OpenChoices::Question& question);

    RunOptions connected(RunOptions options);
    void arrive(Stop stop);
    void visit(Stop stop, Moment::Phase phase);
    void repeatJournal(bool withDepartures);
    void perform(const Intervention& intervention);
    void record(Intervention intervention);
    template <class Action>
    auto inFrame(std::size_t frame, const Action& action);

    Debuggee& debuggee_;
    Journal& journal_;
    Controller& controller_;
    ModelInput input_;
    std::optional<RandomScheduler> scheduler_;
    Machine machine_;

    // These hold the machine's values, so they go before it does.
    std::vector<Value> inputs_;
    std::vector<Value> outsideCells_;
    Outbox outbox_;
    Stop stop_;
    Stop dispatch_; ///< The object and the signal of the latest run-to-completion step.
    std::optional<WatchedResult> result_;

    std::uint64_t count_ = 0;
    std::size_t repeated_ = 0; ///< How many of the journal's interventions have been done.
    OpenChoices::Reply reply_;
    std::vector<TakenBranch> branches_;
    bool isRunning_ = false;  ///< Neither being prepared nor paused.
    bool hasChanged_ = false; ///< At this rest, in a way that change events have yet to see.
};

} // namespace fumlvm::debug
