#include "tools/debug/debugger.h"

#include <fmt/core.h>

namespace fumlvm::debug {
namespace {

/// Ctrl-C that the engine has seen first ends the run, as it does within a long expression.
bool wasCutShort(Pass& pass) {
    const Diagnostics& diagnostics = pass.machine().world().diagnostics;
    return pass.result() && std::ranges::count(diagnostics, "interrupted", &Diagnostic::code) > 0;
}

bool isIdle(const Pass& pass) {
    return pass.stop().kind == Stop::Kind::Rest && !pass.hasWorkNow() && !pass.nextEvent() &&
           pass.isResponsive();
}

} // namespace

Debugger::Debugger(Debuggee& debuggee, const Terminal& terminal, User& user)
    : debuggee_(debuggee), terminal_(terminal), user_(user), output_(&terminal.out) {}

void Debugger::run() {
    while (goal_.kind != Goal::Kind::Quit) {
        Pass pass(debuggee_, journal_, *this);
        pass_ = &pass;
        pass.machine().world().output = isReplaying() ? nullptr : &output_.stream();
        breakpoints_.restart();
        found_.clear();
        last_ = {};
        reported_ = 0;
        needsNewPass_ = isSpoilt_ = false;
        try {
            pass.run();
        } catch (const Abandoned&) {
            pass_ = nullptr;
        }
    }
}

// What happens at a stop.

void Debugger::reach(Pass& pass) {
    if (terminal_.isInterrupted()) [[unlikely]]
        interrupt();
    else if (goal_.kind == Goal::Kind::Arrive)
        arrive();
    else if (isReplaying())
        search();
    else
        advance();
    if (needsNewPass_)
        throw Abandoned();
    last_ = {pass.stop().moment, pass.stop().element};
}

void Debugger::advance() {
    reportDiagnostics();
    const Stop::Kind kind = pass_->stop().kind;
    if (kind == Stop::Kind::End)
        return halt({});
    std::optional<Hit> hit = breakpoints_.check(*pass_);
    if (hit && terminal_.isInterrupted())
        return interrupt();
    if (hit || kind == Stop::Kind::Choice || hasReachedGoal())
        halt({std::move(hit)});
}

bool Debugger::hasReachedGoal() {
    const Stop& stop = pass_->stop();
    const bool isQuiet = stop.kind == Stop::Kind::Rest && !pass_->hasWorkNow();
    const auto goesOn = [&] { return pass_->nextEvent() || pass_->isResponsive(); };
    switch (goal_.kind) {
    case Goal::Kind::Delivery: return isQuiet && !pass_->outbox().holdsLatest() && goesOn();
    case Goal::Kind::Time: return isQuiet && !isAfter(goal_.time, stop.moment.time) && goesOn();
    case Goal::Kind::Steps:
        if (!goal_.stepping.counts(*pass_))
            return isIdle(*pass_);
        if (--goal_.times == 0)
            return true;
        goal_.stepping = {*pass_, goal_.stepping.kind()};
        [[fallthrough]];
    default: return isIdle(*pass_);
    }
}

void Debugger::search() {
    const Stop& stop = pass_->stop();
    if (!stop.moment.isBefore(goal_.mark.moment) || stop.kind == Stop::Kind::End) {
        if (found_.size() == goal_.times)
            return goBackwards({.kind = Goal::Kind::Arrive, .mark = found_.front()});
        return goBackwards(
            {.kind = Goal::Kind::Arrive, .mark = *first_, .remark = "This is the start of the run."});
    }
    Mark mark{stop.moment, stop.element};
    if (goal_.kind == Goal::Kind::FindHit)
        mark.hit = breakpoints_.check(*pass_);
    const bool isStep =
        goal_.kind == Goal::Kind::FindSteps && (goal_.stepping.counts(*pass_) || pass_->isAtIntervention());
    if ((!mark.hit && !isStep) || (!found_.empty() && !found_.back().moment.isBefore(mark.moment)))
        return;
    found_.push_back(std::move(mark));
    if (found_.size() > goal_.times)
        found_.pop_front();
}

void Debugger::arrive() {
    const Stop& stop = pass_->stop();
    if (stop.moment.isBefore(goal_.mark.moment) && stop.kind != Stop::Kind::End)
        return;
    Halt reason{goal_.mark.hit, goal_.remark};
    if (goal_.mark.element && stop.element != goal_.mark.element)
        reason = {
            .remark =
                "The run has gone another way this time: a condition, a watch or a plug-in changes it."};
    halt(reason);
}

void Debugger::interrupt() {
    if (terminal_.kind == Terminal::Kind::Script)
        return quit();
    terminal_.forgetInterrupt();
    terminal_.out << '\n';
    if (isSpoilt_ || wasCutShort(*pass_))
        return goBackwards({.kind = Goal::Kind::Arrive, .mark = last_, .remark = "Interrupted."});
    halt({.remark = isReplaying() ? "Interrupted while replaying: the run is now here." : "Interrupted."});
}

void Debugger::halt(const Halt& reason) {
    if (isReplaying()) {
        pass_->forgetFuture();
        pass_->machine().world().output = &output_.stream();
        reported_ = pass_->machine().world().diagnostics.size();
        // So that a condition or a time that is past already is not hit at once.
        breakpoints_.check(*pass_);
        goal_ = {Goal::Kind::Steps};
    }
    if (!first_)
        first_ = Mark{pass_->stop().moment, pass_->stop().element};
    reportDiagnostics();
    if (output_.endsInsideLine())
        output_.stream() << '\n';
    isResuming_ = false;
    user_.takeOver(reason);
}

void Debugger::reportDiagnostics() {
    const Diagnostics& diagnostics = pass_->machine().world().diagnostics;
    for (; reported_ < diagnostics.size(); ++reported_)
        terminal_.report(diagnostics[reported_]);
}

std::optional<double> Debugger::deadline(Pass& pass) {
    // The clock must not outrun a model that has ended.
    const bool mayMove =
        isReplaying() || pass.nextEvent() || (goal_.kind == Goal::Kind::Time && pass.isResponsive());
    if (!mayMove)
        return std::nullopt;
    const bool seesBreakpoints = !isReplaying() || goal_.kind == Goal::Kind::FindHit;
    std::optional<double> time = seesBreakpoints && pass.nextEvent() ? breakpoints_.nextTime() : std::nullopt;
    const Moment& mark = goal_.mark.moment;
    if (goal_.kind == Goal::Kind::Time)
        time = std::min(time.value_or(goal_.time), goal_.time);
    if (isReplaying() && mark.count == pass.stop().moment.count && mark.phase == Moment::Phase::Resting)
        time = std::min(time.value_or(mark.time), mark.time);
    return time;
}

std::optional<std::string> Debugger::readLine() {
    std::optional<std::string> line = user_.readForModel();
    isSpoilt_ = isSpoilt_ || (!line && terminal_.isInterrupted());
    return line;
}

// The ways to go on.

void Debugger::goForwards(Goal goal) {
    requireRunning();
    goal_ = std::move(goal);
    isResuming_ = true;
}

void Debugger::requireRunning() const {
    if (pass_->result())
        throw Error("bad-input", "the run is over", "go 'back', or 'restart'");
}

void Debugger::goBackwards(Goal goal) {
    goal_ = std::move(goal);
    isResuming_ = needsNewPass_ = true;
}

void Debugger::resume() {
    goForwards({});
}

void Debugger::step(Stepping::Kind kind, std::uint64_t times) {
    if (isIdle(*pass_))
        throw Error("bad-input", "there is no next step: the model waits for an event",
                    "'send' one, or 'continue' to end the run");
    goForwards({Goal::Kind::Steps, times, {*pass_, kind}});
}

void Debugger::send(const std::string& text) {
    requireRunning();
    pass_->send(text);
    goForwards({Goal::Kind::Delivery});
}

void Debugger::wait(double seconds) {
    goForwards({.kind = Goal::Kind::Time, .time = pass_->stop().moment.time + seconds});
}

void Debugger::choose(std::size_t branch) {
    pass_->answer(branch);
    if (goal_.kind == Goal::Kind::Steps && goal_.times == 0)
        goal_ = {Goal::Kind::Steps};
    isResuming_ = true;
}

void Debugger::back(std::uint64_t times) {
    Stepping stepping(*pass_, Stepping::Kind::Over);
    stepping.restart();
    goBackwards({.kind = Goal::Kind::FindSteps,
                 .times = times,
                 .stepping = stepping,
                 .mark = {pass_->stop().moment}});
}

void Debugger::reverse() {
    goBackwards({.kind = Goal::Kind::FindHit, .mark = {pass_->stop().moment}});
}

void Debugger::restart() {
    journal_ = {};
    goBackwards({Goal::Kind::Steps});
}

void Debugger::quit() {
    goBackwards({Goal::Kind::Quit});
}

} // namespace fumlvm::debug
