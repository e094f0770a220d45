// Signals, accepted events, the start of behaviors, and simulated time.

#include "vm/actions/actions.h"
#include "vm/compile/activity/compiler.h"
#include "vm/languages/expression/reading.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

/// (time) -> seconds. A bare number is seconds; anything else is a library's to convert.
Native inSeconds(const Routine* convert) {
    const auto function = [convert](Call& call) {
        if (convert && call[0].is(ValueKind::Native))
            convert->native.function(call);
        else
            call.result() = Value::real(call.real(0));
        if (call.result().asReal() < 0)
            throw Error("domain-error",
                        fmt::format("a time cannot be negative, but this is {}", toText(call[0])));
    };
    return {.function = function, .rule = StaticRule::BySpecimen, .total = true};
}

/// Time expressions and durations only wrap the specification that has the value. Null if there is none.
const Element* unwrap(const Element* specification) {
    constexpr int deepest = 8;
    for (int depth = 0; specification && specification->ref("expr") && depth < deepest; ++depth)
        specification = specification->ref("expr");
    const bool isText = specification && (specification->is(Metaclass::LiteralString) ||
                                          specification->is(Metaclass::OpaqueExpression));
    const bool isBlank =
        isText && trim(specification->text("value").value_or(bodyOf(*specification))).empty();
    return isBlank || (specification && specification->is(Metaclass::Duration)) ? nullptr : specification;
}

std::string_view textOf(const Element& specification) {
    return specification.is(Metaclass::LiteralString) ? specification.text("value").value_or("")
                                                      : bodyOf(specification);
}

/// A time's text, taken apart at the unit that Cameo allows after any expression: "100m", "delay ms".
struct TimeText {
    std::string_view amount;
    std::string_view unit; ///< Empty if it ends in none.

    explicit TimeText(std::string_view text) : amount(trim(text)) {
        for (const std::string_view suffix : {"ms", "min", "s", "m", "h", "d"}) {
            if (unit.empty() && amount.size() > suffix.size() && amount.ends_with(suffix)) {
                amount = trim(amount.substr(0, amount.size() - suffix.size()));
                unit = suffix == "m" ? "min" : suffix;
            }
        }
    }
    std::string expression() const { return fmt::format("({}) [{}]", amount, unit); }
};

/// In "1..5 min", the unit is that of both ends.
std::string lowerEndOf(std::string_view lower, std::string_view upper) {
    const std::size_t unit = upper.find_first_not_of("0123456789. ");
    const bool isShared = parseReal(lower) && unit != 0 && unit != std::string_view::npos &&
                          upper.find_first_of("0123456789", unit) == std::string_view::npos;
    return isShared ? fmt::format("{} {}", lower, upper.substr(unit)) : std::string(lower);
}

} // namespace

bool ActivityCompiler::addEventAction(const Element& action) {
    if (action.ref("onPort"))
        throw Error("unsupported", "sending through a port is not supported",
                    "send to the target object directly");
    // An execution does not become an object only to be named as the sender.
    const Index sender = Activity::contextCell;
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
        addStep(isBroadcast ? actions::broadcast() : actions::send(), arguments, {}).spent = {signal};
        break;
    }
    case Metaclass::SendObjectAction:
        addStep(actions::send(), {in(action, "target"), in(action, "request"), sender}, {});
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
                                action.label(), arguments.size(), signal.label(), attributes.size()),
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
    for (const Element* trigger : action.refs("trigger"))
        accept.triggers.push_back(triggerFor(*trigger));
    if (accept.triggers.front().kind == Trigger::Kind::Signal)
        accept.attributes = attributesOf(*accept.triggers.front().subject);
    if (action.ref("returnInformation"))
        accept.returnInformation = in(action, "returnInformation");
    node(current_).table = static_cast<Index>(activity_->accepts.size());
    activity_->accepts.push_back(std::move(accept));
}

Trigger ActivityCompiler::triggerFor(const Element& trigger) {
    if (trigger.ref("port"))
        throw Error("unsupported", "accepting through a port is not supported",
                    "remove the port from the trigger");
    const Element& event = required(trigger, "event");
    if (event.is(Metaclass::ChangeEvent))
        return {Trigger::Kind::Change, &event, addCell()};
    if (event.is(Metaclass::TimeEvent)) {
        const Element* when = unwrap(&required(event, "when"));
        if (!when)
            throw missingReference(event, "time", nullptr);
        const Index cell = addCell();
        addSeconds(textOf(*when), when, cell);
        return {event.flag("isRelative") ? Trigger::Kind::After : Trigger::Kind::At, &event, cell};
    }
    context();
    if (event.is(Metaclass::AnyReceiveEvent))
        return {Trigger::Kind::Any};
    if (event.ref("operation"))
        return {Trigger::Kind::Call, &required(event, "operation")};
    return {Trigger::Kind::Signal, &required(event, "signal")};
}

void ActivityCompiler::addChangeSteps(Index index) {
    for (Trigger& trigger : activity_->accepts[node(index).table].triggers)
        if (trigger.kind == Trigger::Kind::Change)
            trigger.step = addSteps(index, node(index).element, AfterStep::TestChange, [&] {
                const Element& condition = required(*trigger.subject, "changeExpression");
                addText(textOf(condition), &condition, trigger.cell);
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
    const auto compiles = [&](std::string_view expression) {
        Indices cells;
        try {
            return compiler_.expression(expression, scopeAt(*specification, cells)).routine != nullptr;
        } catch (const Error&) {
            return false;
        }
    };
    // Only what is no expression as it stands is read in Cameo's way, and "5m", which is no length here.
    const TimeText time(text);
    const bool isCameos = !time.unit.empty() && (parseReal(time.amount) || !compiles(text)) &&
                          compiles(time.expression()) &&
                          !(compiles(text) && expression::isInForeignLanguage(text, *specification));
    addText(isCameos ? time.expression() : std::string(text), specification, cell);
    addStep(inSeconds(compiler_.overloads("seconds", 1)), {cell}, {{cell, true}});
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
    node(index).delayStep = addSteps(index, *found, AfterStep::Delay, [&] {
        const Element& interval = required(**found, "specification");
        const bool isInterval = interval.is(Metaclass::Interval);
        const Element* shortest = unwrap(isInterval ? interval.ref("min") : &interval);
        const Element* longest = unwrap(isInterval ? interval.ref("max") : nullptr);
        if (!shortest && !longest)
            throw missingReference(**found, "minimum or maximum", nullptr);
        const Element* first = shortest ? shortest : longest;
        // Cameo also takes a whole range, "0.5s..2.5s", in one text.
        const std::vector<std::string_view> range = split(textOf(*first), "..");
        addSeconds(range.size() == 2 ? lowerEndOf(range.front(), range.back()) : std::string(textOf(*first)),
                   first, shortestCell);
        if (range.size() == 2)
            addSeconds(range.back(), first, longestCell);
        else if (shortest && longest)
            addSeconds(textOf(*longest), longest, longestCell);
    });
}

} // namespace fumlvm
