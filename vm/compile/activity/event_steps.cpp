// Signals, accepted events, the start of behaviors, and simulated time.

#include "vm/actions/actions.h"
#include "vm/assembly/invocations.h"
#include "vm/compile/activity/compiler.h"
#include "vm/compile/sketch.h"
#include "vm/compile/triggers.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

/// In "1..5 min", the unit is that of both ends.
std::string lowerEndOf(std::string_view lower, std::string_view upper) {
    const std::size_t unit = upper.find_first_not_of("0123456789. ");
    const bool isShared = parseReal(lower) && unit != 0 && unit != std::string_view::npos &&
                          upper.find_first_of("0123456789", unit) == std::string_view::npos;
    return isShared ? fmt::format("{} {}", lower, upper.substr(unit)) : std::string(lower);
}

} // namespace

bool ActivityCompiler::addEventAction(const Element& action) {
    // An execution does not become an object only to be named as the sender.
    const Index sender = Activity::contextCell;
    const auto send = [&] {
        return action.ref("onPort") ? assembly::sendOnPort(required(action, "onPort")) : actions::send();
    };
    switch (action.metaclass()) {
    case Metaclass::SendSignalAction:
    case Metaclass::BroadcastSignalAction: {
        const Index signal = addCell();
        addSignal(action, signal);
        const bool isBroadcast = action.is(Metaclass::BroadcastSignalAction);
        // A signal that is drawn without a target goes to the sender itself, as in Cameo.
        const Indices arguments =
            isBroadcast ? Indices{signal, sender}
                        : Indices{action.ref("target") ? in(action, "target") : context(), signal, sender};
        addStep(isBroadcast ? actions::broadcast() : send(), arguments, {}).spent = {signal};
        break;
    }
    case Metaclass::SendObjectAction:
        addStep(send(), {in(action, "target"), in(action, "request"), sender}, {});
        break;
    case Metaclass::ReplyAction: {
        Indices arguments = cellsOf(action, "replyValue");
        arguments.insert(arguments.begin(), in(action, "returnInformation"));
        addStep(actions::reply(), arguments, {});
        break;
    }
    case Metaclass::StartClassifierBehaviorAction:
    case Metaclass::StartObjectBehaviorAction: {
        const Indices arguments = cellsOf(action, "argument");
        const Element* type = required(action, "object").ref("type");
        addStep(compiler_.start(type, static_cast<Index>(arguments.size())), arguments, {},
                in(action, "object"));
        break;
    }
    default: return false;
    }
    return true;
}

void ActivityCompiler::addSignal(const Element& action, Index cell) {
    const Element& signal = required(action, "signal");
    Elements attributes = attributesOf(signal);
    Indices arguments = cellsOf(action, "argument");
    if (arguments.size() > attributes.size())
        throw Error("parameter-mismatch",
                    fmt::format("'{}' has {} argument pins, but the signal '{}' has {} attributes",
                                displayName(action), arguments.size(), signal.label(), attributes.size()),
                    "give it one pin for each attribute");
    attributes.resize(arguments.size());
    for (std::size_t i = 0; i < arguments.size(); ++i)
        addConversion(attributes[i]->ref("type"), arguments[i]);
    addStep(compiler_.constructor({&signal}, attributes), arguments, {{cell, true}});
}

void ActivityCompiler::addAccept(const Element& action) {
    Accept accept{.isUnmarshall = action.flag("isUnmarshall") || action.is(Metaclass::AcceptCallAction),
                  .results = cellsOf(action, "result")};
    required(action, "trigger");
    for (const Element* trigger : action.refs("trigger")) {
        accept.triggers.push_back(triggerFor(*trigger));
        if (const std::optional<std::string_view> note = trigger->text("liberty"))
            addStep(liberty(std::string(*note)), {}, {});
    }
    if (accept.triggers.front().kind == Trigger::Kind::Signal)
        accept.attributes = attributesOf(*accept.triggers.front().subject);
    if (action.ref("returnInformation"))
        accept.returnInformation = in(action, "returnInformation");
    node(current_).table = static_cast<Index>(activity_->accepts.size());
    activity_->accepts.push_back(std::move(accept));
}

Trigger ActivityCompiler::triggerFor(const Element& trigger) {
    Trigger compiled = triggerOf(trigger);
    if (compiled.kind <= Trigger::Kind::Any) {
        context();
        return compiled;
    }
    compiled.cell = addCell();
    if (compiled.kind != Trigger::Kind::Change) {
        const Element& when = timeOf(*compiled.subject);
        addSeconds(writtenText(when), &when, compiled.cell);
    } else if (readsSketch()) {
        // If the condition is prose, that must be known now, while the action can still be passed over.
        const std::size_t before = activity_->steps.size();
        const Element& condition = required(*compiled.subject, "changeExpression");
        addText(writtenText(condition), &condition, compiled.cell);
        activity_->steps.resize(before);
    }
    return compiled;
}

void ActivityCompiler::addChangeSteps(Index index) {
    for (Trigger& trigger : activity_->accepts[node(index).table].triggers)
        if (trigger.kind == Trigger::Kind::Change)
            trigger.step = addSteps(index, node(index).element, AfterStep::TestChange, [&] {
                const Element& condition = required(*trigger.subject, "changeExpression");
                addText(writtenText(condition), &condition, trigger.cell);
            });
}

/// The value of `text`, or if that is empty, of the specification.
void ActivityCompiler::addText(std::string_view text, const Element* specification, Index cell) {
    if (trim(text).empty()) {
        addValue(*specification, {cell, true});
        return;
    }
    Indices cells;
    Scope scope = scopeAt(*specification, cells);
    scope.isCondition = specification->role() == "changeExpression";
    try {
        addExpression(compiler_.expression(text, scope), cells, {cell, true});
    } catch (const Error& error) {
        throw asUnsupported(error, *specification);
    }
}

void ActivityCompiler::addSeconds(std::string_view text, const Element* specification, Index cell) {
    Indices cells;
    addText(timeExpression(compiler_, text, scopeAt(*specification, cells)), specification, cell);
    addStep(inSeconds(compiler_), {cell}, {{cell, true}});
}

void ActivityCompiler::addDuration(Index index) {
    const Element& action = *node(index).element;
    Elements constraints = compiler_.index().constraintsOn(action);
    for (const PropertyName key : PropertyNames{"localPrecondition", "localPostcondition"})
        for (const Element* constraint : action.refs(key))
            constraints.push_back(constraint);
    const auto found = std::ranges::find(constraints, Metaclass::DurationConstraint, &Element::metaclass);
    if (found == constraints.end())
        return;
    const Index shortestCell = node(index).delayCell = addCell();
    const Index longestCell = addCell();
    const auto addBounds = [&] {
        const Element& interval = required(**found, "specification");
        const bool isInterval = interval.is(Metaclass::Interval);
        const Element* shortest = unwrapTime(isInterval ? interval.ref("min") : &interval);
        const Element* longest = unwrapTime(isInterval ? interval.ref("max") : nullptr);
        if (!shortest && !longest)
            throw missingReference(**found, "minimum or maximum", nullptr);
        const Element* first = shortest ? shortest : longest;
        // Cameo also takes a whole range, "0.5s..2.5s", in one text.
        const std::vector<std::string_view> range = split(writtenText(*first), "..");
        addSeconds(range.size() == 2 ? lowerEndOf(range.front(), range.back())
                                     : std::string(writtenText(*first)),
                   first, shortestCell);
        if (range.size() == 2)
            addSeconds(range.back(), first, longestCell);
        else if (shortest && longest)
            addSeconds(writtenText(*longest), longest, longestCell);
    };
    node(index).delayStep = addSteps(index, *found, AfterStep::Delay, [&] {
        if (!attempt(fmt::format("'{}' takes no time", displayName(action)), addBounds))
            addConstant(Value::real(0), {shortestCell, true});
    });
}

} // namespace fumlvm
