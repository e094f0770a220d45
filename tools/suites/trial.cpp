#include "tools/suites/trial.h"

#include "tools/session/entries.h"
#include "tools/session/model_output.h"
#include "tools/session/values.h"
#include "tools/simulation/experiment.h"
#include "tools/suites/blame.h"
#include "tools/suites/discovery.h"
#include "tools/suites/scenario.h"
#include "tools/suites/snapshot.h"
#include "tools/suites/witness.h"
#include "vm/runtime/active_states.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

namespace fumlvm::suites {
namespace {

class Trial final : Referee {
public:
    Trial(const CompiledTest& compiled, Scheduler* scheduler, TrialOptions wanted)
        : compiled_(compiled), test_(compiled.test), wanted_(wanted), witness_(compiled, wanted.counts),
          input_(test_.standardInput),
          machine_(*compiled.batch.program, connected(compiled.options, scheduler)) {}

    Observation perform() {
        for (const auto& [name, absolute] : compiled_.absoluteTolerances)
            matcher_.setTolerance(name, absolute);
        if (!compiled_.refusals.empty())
            check({}, compiled_.refusals);
        else if (test_.settings.isMonteCarlo)
            drawSamples();
        else
            check(simulation::attempt(compiled_.launch, machine_, director()), machine_.world().diagnostics);
        seen_.standardOutput = printed();
        seen_.endTime = machine_.world().now;
        for (const Scenario::Record& record : scenario_.records())
            seen_.stepTimes.push_back(record.time);
        seen_.wasStopped = !compiled_.steps.empty() || scenario_.hasFailed();
        if (scenario_.hasSent())
            seen_.stepTimes.push_back(seen_.endTime);
        seen_.firings = std::move(witness_.firings);
        if (wanted_.counts)
            seen_.counts = std::move(witness_.counts);
        return std::move(seen_);
    }

private:
    RunOptions connected(RunOptions options, Scheduler* scheduler) {
        const bool isWatched = wanted_.results || wanted_.counts || test_.mustAssert ||
                               test_.expectsNothing() || !compiled_.order.empty() ||
                               !compiled_.fired.empty() || !compiled_.notFired.empty();
        options.observer = isWatched ? &witness_ : nullptr;
        options.scheduler = scheduler;
        options.input = &input_;
        options.output = &output_.stream();
        return options;
    }

    Director* director() {
        return compiled_.steps.empty() && compiled_.claims.empty() ? nullptr : &scenario_;
    }

    std::string_view printed() const { return std::string_view(output_.kept()).substr(printedBefore_); }

    void check(const simulation::Attempt& attempt, const Diagnostics& diagnostics) {
        take(attempt, diagnostics);
        if (wanted_.results)
            seen_.results = results();
        if (scenario_.hasFailed() || !endedAsExpected())
            return;
        checkStart();
        checkActions();
        checkOrder();
        checkText();
        checkStates(compiled_.atEnd);
        checkOutputs(compiled_.atEnd);
        checkValues();
        checkAssertions(compiled_.atEnd);
        if (const CompiledTest::Claim* claim = scenario_.unmet())
            failClaim(*claim,
                      fmt::format("never held until the run ended, at {:.12g} s", machine_.world().now));
    }

    void lookAtRun(std::span<const Value> inputs) {
        inputs_.assign(inputs.begin(), inputs.end());
        result_ = {.outputs = machine_.outputs(), .context = machine_.context()};
    }

    bool holds(const CompiledTest::Claim& claim, std::span<const Value> inputs) override {
        lookAtRun(inputs);
        matcher_.setUnderWay(true);
        const bool isTrue = !objectionsTo(claim.assertion);
        matcher_.setUnderWay(false);
        return isTrue;
    }

    void reject(const CompiledTest::Claim& claim) override {
        const double now = machine_.world().now;
        const std::optional<Datum>& within = claim.written->within;
        matcher_.setUnderWay(true);
        failClaim(claim, claim.written->isAlways ? "must always hold, and does not"
                         : within                ? fmt::format("never held within {}{}", within->text,
                                                within->isNumber() ? " s" : "")
                                                 : "never held during this step");
        matcher_.setUnderWay(false);
        const CompiledTest::Step* step = scenario_.pending();
        seen_.failures.back().diagnostic.message.insert(
            0, (step ? momentOf(*step, now) : fmt::format("at {:.12g} s", now)) + ": ");
    }

    void failClaim(const CompiledTest::Claim& claim, std::string_view how) {
        const CompiledTest::Assertion& assertion = claim.assertion;
        failAssertion(assertion, how, objectionsTo(assertion).value_or(std::vector<Related>()))
            .watches.push_back(assertion.datum->text);
    }

    bool passes(const CompiledTest::Step& step, std::span<const Value> inputs) override {
        lookAtRun(inputs);
        matcher_.setUnderWay(true);
        checkStates(step.expected);
        checkOutputs(step.expected);
        checkAssertions(step.expected);
        matcher_.setUnderWay(false);
        for (Failure& failure : seen_.failures)
            failure.diagnostic.message.insert(0, momentOf(step, machine_.world().now) + ": ");
        return seen_.failures.empty();
    }

    /// They are those of `fumlvm run` with the same seed.
    void drawSamples() {
        const auto checkSample = [this](std::uint64_t number, const simulation::Attempt& sample) {
            check(sample, machine_.world().diagnostics);
            for (Failure& failure : seen_.failures)
                failure.diagnostic.related.push_back(
                    {fmt::format("in sample {0}, which fumlvm run --replay {0} repeats", number + 1)});
            if (!seen_.failures.empty())
                seen_.failedSample = number + 1;
            const bool goesOn = seen_.failures.empty() && number + 1 < test_.settings.samples;
            if (goesOn)
                rewind();
            return goesOn;
        };
        simulation::forEachSample(compiled_.launch, machine_, compiled_.options.seed,
                                  {0, test_.settings.samples}, checkSample, director());
        if (seen_.failures.empty())
            matcher_.matchSamples();
    }

    /// Forgets a sample, before the next.
    void rewind() {
        inputs_.clear();
        result_ = {};
        errors_.clear();
        scenario_.release();
        witness_.restart();
        input_.clear();
        input_.seekg(0);
        printedBefore_ = output_.kept().size();
    }

    void take(const simulation::Attempt& attempt, const Diagnostics& diagnostics) {
        inputs_ = attempt.inputs;
        result_ = attempt.result;
        inputs_.resize(compiled_.entry().inputs.size());
        result_.outputs.resize(compiled_.entry().outputs.size());
        for (const Diagnostic& diagnostic : diagnostics)
            if (diagnostic.severity == Severity::Error)
                errors_.push_back(diagnostic);
            else if (diagnostic.severity == Severity::Warning && !hasWarningLike(diagnostic))
                seen_.warnings.push_back(diagnostic);
    }

    bool hasWarningLike(const Diagnostic& warning) const {
        return std::ranges::any_of(seen_.warnings, [&](const Diagnostic& known) {
            const auto stepOf = [](const Diagnostic& each) {
                return each.message.starts_with("step ") ? each.message.substr(0, each.message.find(','))
                                                         : "";
            };
            return known.code == warning.code && known.location == warning.location &&
                   stepOf(known) == stepOf(warning);
        });
    }

    std::string results() {
        std::vector<std::pair<std::string, Value>> values;
        for (std::size_t i = 0; std::string & name : distinctNames(compiled_.entry().outputs))
            values.emplace_back(std::move(name), result_.outputs[i++]);
        if (!result_.context.empty())
            values.emplace_back(selfName, result_.context);
        World& world = machine_.world();
        std::string text =
            valueSections(values, liveObjects(world, compiled_.subject.workspace().registry()));
        text += section("steps", stepLines());
        text += section("stdout", quotedLines(printed()));
        text += world.now > 0 ? fmt::format("time: {:.12g} s\n", world.now) : "";
        return text + (errors_.empty() ? "" : fmt::format("error: {}\n", errors_.front().code));
    }

    std::vector<std::string> stepLines() const {
        std::vector<std::string> lines;
        for (const auto& [time, states] : scenario_.records())
            lines.push_back(fmt::format("{}: {:.12g} s{}", lines.size() + 1, time,
                                        states.empty() ? "" : ", in " + statesText(states)));
        return lines;
    }

    Failure& fail(std::string code, std::string message, Location location) {
        return seen_.failures.emplace_back(Diagnostic{
            .code = std::move(code), .message = std::move(message), .location = std::move(location)});
    }

    /// After a fault that was not expected, all else would be wrong too, and is not worth saying.
    bool endedAsExpected() {
        const auto isExpected = [&](const Diagnostic& diagnostic) { return diagnostic.code == test_.error; };
        if (std::ranges::any_of(errors_, isExpected))
            return true;
        const bool hasWarned = std::erase_if(seen_.warnings, isExpected) > 0;
        if (!test_.error.empty() && !hasWarned) {
            Failure& failure = fail("missing-error", "the error did not occur", test_.location);
            failure.expected = test_.error;
            failure.actual = errors_.empty() ? "(no error)" : errors_.front().code;
        }
        const CompiledTest::Step* step = scenario_.pending();
        const std::string moment = step ? momentOf(*step, machine_.world().now) : "";
        for (const Diagnostic& error : errors_) {
            seen_.failures.push_back({error});
            if (step)
                seen_.failures.back().diagnostic.related.push_back({"in " + moment, step->location});
        }
        if (step && errors_.empty())
            fail("unfinished-scenario", moment + ": the run ended before this step was over", step->location)
                .diagnostic.remedy = "raise 'until', or leave it out: a scenario ends with its last step";
        return errors_.empty() && !step;
    }

    /// Such a test says that the behavior runs, and one that never begins does not.
    void checkStart() {
        const auto stuck = std::ranges::find(seen_.warnings, "stuck", &Diagnostic::code);
        const auto isAction = [](const Element* fired) {
            return fired->is(Metaclass::Action) || fired->is(Metaclass::State);
        };
        if (stuck == seen_.warnings.end() || !test_.expectsNothing() ||
            std::ranges::any_of(witness_.firings, isAction))
            return;
        Diagnostic& failure = seen_.failures.emplace_back(*stuck).diagnostic;
        failure.severity = Severity::Error;
        failure.message.insert(0, "the run is stuck before any action fires: ");
        seen_.warnings.erase(stuck);
    }

    void checkActions() {
        for (const auto& [name, actions] : compiled_.fired)
            if (witness_.timesOf(actions) == 0)
                fail("unexpected-firing", fmt::format("'{}' never fired", name->text), test_.at(*name))
                    .parting = {foremostOf(actions)};
        for (const auto& [name, actions] : compiled_.notFired)
            if (const std::uint64_t times = witness_.timesOf(actions); times > 0)
                fail("unexpected-firing",
                     fmt::format("'{}' must not fire, but did {}", name->text,
                                 times == 1 ? "once" : fmt::format("{} times", times)),
                     test_.at(*name))
                    .parting = {firstFiredOf(actions), 1};
        const auto asserts = [](const auto& count) { return isAssertion(*count.first); };
        if (test_.mustAssert && std::ranges::none_of(witness_.counts, asserts))
            fail("assertion-failed", "the run ended before it reached any assertion", test_.location);
    }

    const Element* firstFiredOf(const Actions& actions) const {
        const auto first = std::ranges::find_if(witness_.firings,
                                                [&](const Element* each) { return actions.contains(each); });
        return first == witness_.firings.end() ? foremostOf(actions) : *first;
    }

    void checkOrder() {
        const std::size_t reached = witness_.inOrder;
        if (reached == compiled_.order.size())
            return;
        const auto& [name, actions] = compiled_.order[reached];
        const std::string how =
            witness_.timesOf(actions) == 0
                ? "never fired"
                : fmt::format("did not fire after '{}'", compiled_.order[reached - 1].datum->text);
        Failure& failure = fail("unexpected-order", fmt::format("'{}' {}", name->text, how), test_.at(*name));
        failure.parting = {firstFiredOf(actions), Parting::atLastFiring};
        std::vector<std::string> actual;
        for (const Element* action : witness_.firings)
            if (std::ranges::any_of(compiled_.order,
                                    [&](const auto& step) { return step.actions.contains(action); }))
                actual.push_back(labelOf(*action));
        failure.expected = toText({.kind = Datum::Kind::List, .items = test_.order});
        failure.actual = abridged("[" + join(actual, ", ") + "]");
    }

    void checkText() {
        const std::string_view text = printed();
        const auto shown = [](std::string_view lines) { return join(quotedLines(lines), "\n"); };
        if (test_.standardOutput && *test_.standardOutput != text)
            fail("unexpected-text", "the printed text is not as expected (- expected, + actual)",
                 test_.location)
                .details =
                differenceOf(shown(*test_.standardOutput) + (test_.standardOutput->empty() ? "" : "\n"),
                             shown(text) + (text.empty() ? "" : "\n"));
        for (const Datum& part : test_.standardOutputParts)
            if (text.find(part.text) == std::string::npos)
                fail("unexpected-text", fmt::format("the printed text does not contain {}", shown(part.text)),
                     test_.at(part));
    }

    /// The innermost active states must be the named ones, in any order.
    void checkStates(const CompiledTest::Expectations& expected) {
        if (!expected.states)
            return;
        const Elements active = statesOf(result_.context);
        Elements unnamed = active;
        const Datum* missing = nullptr;
        for (const CompiledTest::NamedActions& name : expected.states->names) {
            const auto found = std::ranges::find_if(
                unnamed, [&](const Element* state) { return name.actions.contains(state); });
            if (found != unnamed.end())
                unnamed.erase(found);
            else
                missing = name.datum;
        }
        if (!missing && unnamed.empty())
            return;
        Failure& failure = fail("unexpected-state", "the active states are not as expected",
                                test_.at(*expected.states->datum));
        failure.expected = toText(*expected.states->datum);
        if (!unnamed.empty())
            failure.parting = {unnamed.front(), Parting::atLastFiring};
        failure.actual = hasStates(result_.context) ? abridged(statesText(active)) : "(no state machine)";
        if (missing && isInState(result_.context, split(missing->text, "::")))
            failure.diagnostic.remedy =
                fmt::format("name the innermost states, or assert \"self.inState('{}')\"", missing->text);
    }

    void checkOutputs(const CompiledTest::Expectations& expected) {
        for (const auto& [position, pattern] : expected.outputs) {
            const std::size_t earlier = seen_.failures.size();
            matcher_.match(pattern.datum->key, pattern,
                           position ? result_.outputs[*position] : result_.context);
            for (Failure& failure : std::span(seen_.failures).subspan(earlier))
                failure.parting = position ? partingAtOutput(compiled_.entry(), *position) : partingInState();
        }
    }

    void checkAssertions(const CompiledTest::Expectations& expected) {
        for (const CompiledTest::Assertion& assertion : expected.assertions)
            if (std::optional<std::vector<Related>> notes = objectionsTo(assertion))
                failAssertion(assertion, "does not hold", std::move(*notes));
    }

    void checkValues() {
        for (std::size_t i = 0; i < compiled_.talliedOutputs.size(); ++i)
            matcher_.tally(test_.frequencies.items[i], result_.outputs[compiled_.talliedOutputs[i]]);
        World& world = machine_.world();
        for (const auto& [classifier, pattern] : compiled_.extents) {
            const Value objects = world.locus().extent(classifier);
            if (pattern.datum->is(Datum::Kind::Integer))
                matcher_.matchCount(pattern.datum->key, pattern, objects.size());
            else
                matcher_.match(pattern.datum->key, pattern, objects);
        }
        if (compiled_.time)
            matcher_.match("time", *compiled_.time,
                           test_.time->isNumber() ? Value::real(world.now)
                                                  : compiled_.subject.workspace().quantities().make(
                                                        world, Quantity(world.now, "s")));
    }

    /// For a failure that is about the entry's object as it is now.
    Parting partingInState() const {
        const Elements active = statesOf(result_.context);
        return {active.empty() ? nullptr : active.front()};
    }

    std::vector<Value> argumentsOf(const CompiledTest::Assertion& assertion) const {
        std::vector<Value> arguments;
        for (const std::size_t read : assertion.expression.reads) {
            const std::size_t outputs = result_.outputs.size();
            arguments.push_back(read < outputs ? result_.outputs[read] : inputs_[read - outputs]);
        }
        return arguments;
    }

    /// Nothing if it is true, and no notes if it is simply false.
    std::optional<std::vector<Related>> objectionsTo(const CompiledTest::Assertion& assertion) {
        std::vector<Related> notes;
        try {
            const Value truth =
                matcher_.evaluate(*assertion.expression.routine, result_.context, argumentsOf(assertion));
            if (truth.is(ValueKind::Boolean) && truth.asBoolean())
                return std::nullopt;
            if (!truth.is(ValueKind::Boolean))
                notes.push_back({fmt::format("it gives {}, not a Boolean", describeKind(truth))});
        } catch (const Error& error) {
            notes.push_back({fmt::format("it cannot be evaluated: {}", error.what())});
        }
        return notes;
    }

    Failure& failAssertion(const CompiledTest::Assertion& assertion, std::string_view how,
                           std::vector<Related> notes) {
        std::vector<Value> arguments = argumentsOf(assertion);
        for (std::size_t i = 0; i < arguments.size(); ++i)
            notes.push_back(
                {compiled_.variables[assertion.expression.reads[i]].name + " = " + excerptOf(arguments[i])});
        if (assertion.expression.usesContext)
            arguments.push_back(result_.context);
        constexpr std::size_t mostObjectsShown = 3;
        const std::string& condition = assertion.datum->text;
        Failure& failure =
            fail("assertion-failed", fmt::format("{} {}", condition, how), test_.at(*assertion.datum));
        failure.diagnostic.related = std::move(notes);
        failure.details = objectsText(arguments, mostObjectsShown);
        failure.watches = attributesIn(condition, compiled_.entry());
        failure.parting = partingInState();
        return failure;
    }

    const CompiledTest& compiled_;
    const Test& test_;
    TrialOptions wanted_;
    Witness witness_;
    std::istringstream input_;
    ModelOutput output_;
    std::size_t printedBefore_ = 0; ///< By earlier samples.
    Machine machine_;
    Machine oracle_{*compiled_.batch.program, {.specialises = false}};
    std::vector<Value> inputs_;
    RunResult result_;
    Diagnostics errors_;
    Observation seen_;
    Matcher matcher_{test_, machine_, oracle_, seen_.failures};
    Scenario scenario_{compiled_, *this};
};

} // namespace

Observation observe(const CompiledTest& compiled, Scheduler* scheduler, TrialOptions wanted) {
    return Trial(compiled, scheduler, wanted).perform();
}

} // namespace fumlvm::suites
