#include "vm/compile/triggers.h"

#include "vm/languages/expression/reading.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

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

/// What follows `name =` in a field of a tuple; the whole field if it has no name; else nothing.
std::optional<std::string_view> tupleField(std::string_view field, std::string_view name) {
    const std::size_t equals = field.find('=');
    if (equals == std::string_view::npos)
        return field;
    return trim(field.substr(0, equals)) == name ? std::optional(trim(field.substr(equals + 1)))
                                                 : std::nullopt;
}

/// MARTE's tuples: `{value=50, unit=ms}`, `(unit=ms, value=50)` and `(50, ms)`.
std::optional<std::string> marteTime(std::string_view text) {
    const bool isTuple =
        (text.starts_with('{') && text.ends_with('}')) || (text.starts_with('(') && text.ends_with(')'));
    std::vector<std::string_view> fields = split(isTuple ? text.substr(1, text.size() - 2) : "", ",");
    if (fields.size() != 2)
        return std::nullopt;
    if (!tupleField(fields[0], "value"))
        std::swap(fields[0], fields[1]);
    const std::optional<std::string_view> value = tupleField(fields[0], "value");
    const std::optional<std::string_view> unit = tupleField(fields[1], "unit");
    if (!value || !unit)
        return std::nullopt;
    return fmt::format("({}) [{}]", *value, *unit == "hr" || *unit == "hrs" ? "h" : *unit);
}

Elements portsOf(const Element& trigger) {
    Elements ports = trigger.refs("port");
    for (const Element* port : ports)
        if (port->is(Metaclass::Unresolved))
            throw missingReference(trigger, "port", port);
    return ports;
}

} // namespace

Trigger triggerOf(const Element& trigger) {
    const Element& event = required(trigger, "event");
    if (event.is(Metaclass::ChangeEvent))
        return {Trigger::Kind::Change, &event};
    if (event.is(Metaclass::TimeEvent))
        return {event.flag("isRelative") ? Trigger::Kind::After : Trigger::Kind::At, &event};
    if (event.is(Metaclass::AnyReceiveEvent))
        return {.kind = Trigger::Kind::Any, .ports = portsOf(trigger)};
    if (event.ref("operation"))
        return {
            .kind = Trigger::Kind::Call, .subject = &required(event, "operation"), .ports = portsOf(trigger)};
    return {.kind = Trigger::Kind::Signal, .subject = &required(event, "signal"), .ports = portsOf(trigger)};
}

const Element* unwrapTime(const Element* specification) {
    constexpr int deepest = 8;
    for (int depth = 0; specification && specification->ref("expr") && depth < deepest; ++depth)
        specification = specification->ref("expr");
    const bool isText = specification && (specification->is(Metaclass::LiteralString) ||
                                          specification->is(Metaclass::OpaqueExpression));
    const bool isBlank =
        isText && trim(specification->text("value").value_or(bodyOf(*specification))).empty();
    return isBlank || (specification && specification->is(Metaclass::Duration)) ? nullptr : specification;
}

const Element& timeOf(const Element& event) {
    const Element* when = unwrapTime(&required(event, "when"));
    if (!when)
        throw missingReference(event, "time", nullptr);
    return *when;
}

std::string_view writtenText(const Element& specification) {
    return specification.is(Metaclass::LiteralString) ? specification.text("value").value_or("")
                                                      : bodyOf(specification);
}

std::string timeExpression(Compiler& compiler, std::string_view text, const Scope& scope) {
    const auto compiles = [&](std::string_view expression) {
        try {
            return compiler.expression(expression, scope).routine != nullptr;
        } catch (const Error&) {
            return false;
        }
    };
    if (const std::optional<std::string> marte = marteTime(trim(text)); marte && compiles(*marte))
        return *marte;
    // Only what is no expression as it stands is read in Cameo's way, and "5m", which is no length here.
    const TimeText time(text);
    const bool isCameos = !time.unit.empty() && (parseReal(time.amount) || !compiles(text)) &&
                          compiles(time.expression()) &&
                          !(compiles(text) && expression::isInForeignLanguage(text, *scope.element));
    return isCameos ? time.expression() : std::string(text);
}

Native inSeconds(Compiler& compiler) {
    const auto function = [convert = compiler.overloads("seconds", 1)](Call& call) {
        if (convert && call[0].is(ValueKind::Native))
            convert->native.function(call);
        else
            call.result() = Value::real(call.real(0) * call.world().timeUnit);
        if (call.result().asReal() < 0)
            throw Error("domain-error",
                        fmt::format("a time cannot be negative, but this is {}", toText(call[0])));
    };
    return {.function = function, .rule = StaticRule::BySpecimen, .total = true};
}

} // namespace fumlvm
