#include "tools/debug/pass.h"

#include "tools/debug/assignment.h"
#include "tools/session/status.h"

#include <algorithm>

namespace fumlvm::debug {
namespace {

using Phase = Moment::Phase;

std::optional<double> earlier(std::optional<double> a, std::optional<double> b) {
    return a && b ? std::min(a, b) : a ? a : b;
}

/// It lets the run go on, so to come back to its moment is to be before it.
bool isDeparture(const Intervention& intervention) {
    return intervention.kind == Intervention::Kind::Send || intervention.kind == Intervention::Kind::Answer;
}

} // namespace

Pass::Pass(Debuggee& debuggee, Journal& journal, Controller& controller)
    : debuggee_(debuggee), journal_(journal), controller_(controller),
      input_(journal.lines, [&controller] { return controller.readLine(); }),
      machine_(debuggee.launch.program(), connected(debuggee.setup.options)) {
    if (debuggee.compiler.options().asksAtOpenChoices)
        machine_.world().state<OpenChoices>().ask = [this](const auto& question) { return ask(question); };
}

RunOptions Pass::connected(RunOptions options) {
    options.observer = this;
    options.input = &input_.stream();
    if (debuggee_.setup.schedule)
        options.scheduler = &scheduler_.emplace(*debuggee_.setup.schedule);
    return options;
}

void Pass::run() {
    inputs_ = debuggee_.launch.prepare(machine_, this);
    isRunning_ = true;
    result_ = debuggee_.launch.run(machine_, inputs_);
    visit({Stop::Kind::End}, Phase::Over);
}

void Pass::prepare(Machine& machine, std::span<const Value> /*inputs*/) {
    outbox_.addGiven(debuggee_, machine);
}

// Stops.

void Pass::fires(const Element& action) {
    arrive({action.is(Metaclass::StructuredActivityNode) ? Stop::Kind::Node : Stop::Kind::Action, &action});
}

void Pass::accepts(const Element& action, const Value& event) {
    arrive({.kind = Stop::Kind::Accept, .element = &action, .event = event});
}

void Pass::dispatches(const Element& /*machine*/, const Element* cause, const Occurrence& occurrence,
                      const Value& object) {
    dispatch_ = {.object = object, .event = cause || occurrence.request() ? Value() : occurrence.event};
}

void Pass::entersState(const Element& state, const Value& object) {
    arrive({Stop::Kind::Entry, &state, object});
}

void Pass::exitsState(const Element& state, const Value& object) {
    arrive({Stop::Kind::Exit, &state, object});
}

void Pass::takes(const Element& transition, const Value& object) {
    const bool isTriggered = transition.ref("trigger") && equal(dispatch_.object, object);
    arrive({Stop::Kind::Transition, &transition, object, isTriggered ? dispatch_.event : Value()});
}

OpenChoices::Reply Pass::ask(const OpenChoices::Question& question) {
    if (!isRunning_)
        return std::nullopt;
    arrive({.kind = Stop::Kind::Choice, .element = &question.decision, .question = &question});
    const std::size_t taken = reply_.value_or(question.usual);
    branches_.push_back({&question.decision, question.before,
                         taken < question.branches.size() ? question.branches[taken] : nullptr,
                         reply_.has_value()});
    return std::exchange(reply_, std::nullopt);
}

std::optional<double> Pass::atRest(Machine& machine) {
    visit({Stop::Kind::Rest}, Phase::Resting);
    if (hasWorkNow()) {
        ++count_;
        if (std::exchange(hasChanged_, false))
            machine.noteChange();
        else
            outbox_.sendNext(machine);
        return std::nullopt;
    }
    std::optional<double> limit = earlier(outbox_.nextTime(), controller_.deadline(*this));
    if (repeated_ < journal_.interventions.size())
        if (const Moment& next = journal_.interventions[repeated_].moment;
            next.count == count_ && next.phase == Phase::Resting)
            limit = earlier(limit, next.time);
    return limit;
}

void Pass::arrive(Stop stop) {
    if (!isRunning_)
        return;
    ++count_;
    visit(std::move(stop), Phase::Running);
}

void Pass::visit(Stop stop, Phase phase) {
    stop_ = std::move(stop);
    stop_.moment = {count_, phase, machine_.world().now};
    isRunning_ = false;
    machine_.setPaused(true);
    repeatJournal(false);
    controller_.reach(*this);
    repeatJournal(true);
    machine_.setPaused(false);
    isRunning_ = true;
}

std::optional<double> Pass::nextEvent() const {
    return earlier(machine_.nextTimer(), outbox_.nextTime());
}

bool Pass::hasWorkNow() const {
    const std::optional<double> next = outbox_.nextTime();
    return hasChanged_ || (next && !isAfter(*next, stop_.moment.time));
}

bool Pass::isResponsive() const {
    return debuggee_.launch.entry().commissioning || machine_.isListening();
}

// Frames.

std::vector<CallView> Pass::frames(std::size_t most) {
    std::vector<CallView> views = machine_.calls(most);
    if (!views.empty()) {
        views.front().site = stop_.element ? stop_.element : views.front().site;
        return views;
    }
    views = machine_.waitingCalls(most);
    if (views.empty() || views.front().activity != debuggee_.launch.entry().routine->activity.get())
        views.insert(views.begin(), {.context = self()});
    return views;
}

CallView Pass::outside() {
    outsideCells_ = result_ ? result_->outputs : machine_.outputs();
    outsideCells_.insert(outsideCells_.end(), inputs_.begin(), inputs_.end());
    return {.site = &debuggee_.setup.entry, .context = self(), .cells = outsideCells_};
}

Viewpoint Pass::outsideViewpoint() const {
    return {.site = &debuggee_.setup.entry,
            .classOfSelf = debuggee_.classOfSelf(),
            .entry = &debuggee_.launch.entry()};
}

std::pair<CallView, Viewpoint> Pass::scopeOf(std::size_t frame) {
    const std::vector<CallView> views = frames(frame + 1);
    if (frame >= views.size() || (!views[frame].activity && !views[frame].site))
        return {outside(), outsideViewpoint()};
    return {views[frame], viewpointOf(views[frame])};
}

/// Does `action` in that frame, or from outside if the frame lacks one of its names.
template <class Action>
auto Pass::inFrame(std::size_t frame, const Action& action) {
    try {
        const auto [view, viewpoint] = scopeOf(frame);
        return action(view, viewpoint);
    } catch (const Error& inner) {
        if (inner.diagnostic().code != "unknown-name")
            throw;
        try {
            return action(outside(), outsideViewpoint());
        } catch (const Error& outer) {
            throw outer.diagnostic().code == "unknown-name" ? inner : outer;
        }
    }
}

Value Pass::peek(const std::string& text, std::size_t frame) {
    return inFrame(frame, [&](const CallView& view, const Viewpoint& viewpoint) {
        return Expression(debuggee_.compiler, text, viewpoint).evaluate(machine_, view);
    });
}

// Interventions.

Value Pass::evaluate(const std::string& text, std::size_t frame) {
    return inFrame(frame, [&](const CallView& view, const Viewpoint& viewpoint) {
        const Expression expression(debuggee_.compiler, text, viewpoint);
        if (!expression.mayChange())
            return expression.evaluate(machine_, view);
        const Intervention intervention{Intervention::Kind::Evaluation, text, frame};
        try {
            Value value = expression.evaluate(machine_, view);
            record(intervention);
            return value;
        } catch (const Error& error) {
            // What it did until its fault stays done. But a replay would not get past one that never ends.
            if (statusOf(error, ExitStatus::Fault) != ExitStatus::Limit)
                record(intervention);
            throw;
        }
    });
}

std::string Pass::set(const std::string& text, std::size_t frame) {
    std::string target = inFrame(frame, [&](const CallView& view, const Viewpoint& viewpoint) {
        const Assignment assignment(debuggee_.compiler, machine_, view, viewpoint, text);
        assignment.perform();
        return std::string(assignment.target());
    });
    record({Intervention::Kind::Set, text, frame});
    return target;
}

void Pass::send(const std::string& text) {
    outbox_.add(debuggee_, machine_, text, machine_.world().now);
    record({Intervention::Kind::Send, text});
}

void Pass::answer(std::size_t branch) {
    if (stop_.question && branch < stop_.question->branches.size())
        reply_ = branch;
    record({Intervention::Kind::Answer, {}, branch});
}

/// One that is being repeated is in the journal already.
void Pass::record(Intervention intervention) {
    hasChanged_ = hasChanged_ || (stop_.kind == Stop::Kind::Rest && !isDeparture(intervention));
    if (repeated_ < journal_.interventions.size())
        return;
    intervention.moment = stop_.moment;
    journal_.interventions.push_back(std::move(intervention));
    ++repeated_;
}

bool Pass::isAtIntervention() const {
    const std::span all(journal_.interventions);
    const auto isNow = [&](const Intervention& each) {
        return !each.moment.isBefore(stop_.moment) && !stop_.moment.isBefore(each.moment);
    };
    return (repeated_ > 0 && isNow(all[repeated_ - 1])) || (repeated_ < all.size() && isNow(all[repeated_]));
}

void Pass::repeatJournal(bool withDepartures) {
    for (; repeated_ < journal_.interventions.size(); ++repeated_) {
        const Intervention& next = journal_.interventions[repeated_];
        if (stop_.moment.isBefore(next.moment) || (isDeparture(next) && !withDepartures))
            return;
        try {
            perform(next);
        } catch (const Error&) { // NOLINT(bugprone-empty-catch): it was reported when it first happened
        }
    }
}

void Pass::perform(const Intervention& intervention) {
    switch (intervention.kind) {
    case Intervention::Kind::Set: set(intervention.text, intervention.number); break;
    case Intervention::Kind::Evaluation: evaluate(intervention.text, intervention.number); break;
    case Intervention::Kind::Send: send(intervention.text); break;
    case Intervention::Kind::Answer: answer(intervention.number); break;
    }
}

void Pass::forgetFuture() {
    journal_.interventions.resize(repeated_);
    input_.forgetUnread();
}

} // namespace fumlvm::debug
