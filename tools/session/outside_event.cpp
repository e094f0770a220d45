#include "tools/session/outside_event.h"

#include "library/quantities/natives/measurement.h"
#include "tools/session/entries.h"
#include "tools/session/event_names.h"
#include "tools/session/notation.h"
#include "vm/compile/triggers.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

/// The name and the value of `level = 2 m` or `level: 2 m`. The name is empty if the text is only a value.
std::pair<std::string, std::string_view> splitArgument(std::string_view text) {
    for (const std::size_t at : outermostPositions(text)) {
        const std::string_view rest = text.substr(at);
        if (rest.starts_with("==") || rest.starts_with("::") || rest.find_first_of("<>!?") == 0)
            break;
        if (rest.starts_with('=') || rest.starts_with(':')) {
            const std::string_view name = trim(text.substr(0, at));
            return {unquoted(name).value_or(std::string(name)), trim(rest.substr(1))};
        }
    }
    return {"", text};
}

/// For each of an event's attributes or parameters, the text that is given for it, by name or by position.
std::vector<std::optional<std::string_view>> textsFor(const std::vector<std::string>& names,
                                                      const EventText& event, const std::string& what) {
    std::vector<std::optional<std::string_view>> texts(names.size());
    for (std::size_t i = 0; i < event.arguments.size(); ++i) {
        const auto [name, value] = splitArgument(event.arguments[i]);
        const auto position =
            name.empty() ? i : static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
        if (position >= names.size())
            throw Error("bad-input",
                        name.empty() ? fmt::format("it has more values than '{}' has {}s", event.name, what)
                                     : fmt::format("'{}' has no {} '{}'", event.name, what, name),
                        choicesFor(name, names, what + "s"));
        if (std::exchange(texts[position], value))
            throw Error("bad-input", fmt::format("the {} '{}' is given twice", what, names[position]));
    }
    return texts;
}

} // namespace

OutsideEvent::OutsideEvent(Compiler& compiler, const Element& self, std::string text, bool usesPlaceholders)
    : text_(std::move(text)) {
    try {
        compile(compiler, self, usesPlaceholders);
    } catch (const Error& error) {
        throw blamed(error);
    }
}

void OutsideEvent::compile(Compiler& compiler, const Element& self, bool usesPlaceholders) {
    const EventText parts =
        readEventText(text_, [&](std::string_view name) { return namesAnEvent(compiler, name); });
    const AttributePath path(self, parts.target.empty() ? "self" : parts.target);
    target_.emplace(compiler, path, PathAccess::Use::Reading);
    const Element* receiver = path.type();
    if (receiver && receiver->is(Metaclass::DataType))
        throw Error("bad-input",
                    fmt::format("{} is a {}, which is no object", path.text(), receiver->label()),
                    "after 'to', name an attribute whose type is a class");
    subject_ = &findEvent(compiler, parts, receiver);
    const bool isSignal = subject_->is(Metaclass::Signal);
    if (isSignal && subject_->flag("isAbstract"))
        throw Error("bad-input", fmt::format("{} is abstract", subject_->label()),
                    "send one of its specializations");
    routine_ = isSignal ? &compiler.instance(*subject_, true) : &compiler.operation(*subject_);
    addArguments(compiler, parts, usesPlaceholders);
    if (!parts.time.empty())
        addTime(compiler, parts.time);
}

void OutsideEvent::addArguments(Compiler& compiler, const EventText& parts, bool usesPlaceholders) {
    const bool isSignal = subject_->is(Metaclass::Signal);
    const Elements targets = isSignal ? attributesOf(*subject_) : inputsOf(*subject_);
    const std::vector<std::string> names = distinctNames(targets);
    const auto texts = textsFor(names, parts, isSignal ? "attribute" : "parameter");
    for (std::size_t i = 0; i < targets.size(); ++i) {
        const Element& target = *targets[i];
        // A new signal has its default values, and like any input may go without the rest.
        if (isSignal && !texts[i] && (!usesPlaceholders || Compiler::derivationOf(target)))
            continue;
        const std::string name = fmt::format("{}.{}", subject_->label(), names[i]);
        std::optional<Input> argument = texts[i] ? Input::nested(compiler, target, name, *texts[i])
                                                 : Input::omitted(compiler, target, name, usesPlaceholders);
        if (!argument)
            throw Error("missing-input", fmt::format("no value is given for the parameter '{}'", names[i]),
                        fmt::format("it is {}{}", subject_->label(), signatureOf(*subject_)),
                        target.location());
        arguments_.push_back(std::move(*argument));
        if (isSignal)
            writers_.push_back(&compiler.writer(target));
    }
}

void OutsideEvent::addTime(Compiler& compiler, std::string_view text) {
    time_ = compiler.expression(text, {.element = subject_, .site = subject_, .isTyped = true}).routine;
    inSeconds_ = &compiler.addNative(inSeconds(compiler), 1, 1);
}

Error OutsideEvent::blamed(Error error) const {
    Diagnostic& diagnostic = error.diagnostic();
    blameUser(diagnostic, fmt::format("cannot send '{}'", text_));
    if (subject_ && diagnostic.location.file.empty())
        diagnostic.location = subject_->location();
    return error;
}

OutsideEvent::Prepared OutsideEvent::prepare(Machine& machine, const Quantities& quantities) const try {
    Prepared prepared;
    for (const Input& argument : arguments_)
        prepared.values.push_back(argument.evaluateByName(machine, quantities));
    if (subject_->is(Metaclass::Signal)) {
        Value signal = machine.evaluate(*routine_);
        for (std::size_t i = 0; i < writers_.size(); ++i)
            signal = machine.evaluate(*writers_[i], signal, {&prepared.values[i], 1});
        prepared.values = {signal};
    }
    if (time_)
        prepared.time = secondsFor(machine);
    return prepared;
} catch (const Error& error) {
    throw blamed(error);
}

double OutsideEvent::secondsFor(Machine& machine) const {
    const Value time = machine.evaluate(*time_);
    const double seconds = machine.evaluate(*inSeconds_, {}, {&time, 1}).asReal();
    if (const UReal* number = numberIn(time); number && !number->isExact())
        machine.world().warn(
            subject_, "hidden-uncertainty",
            fmt::format("'{}' is sent at {:.15g} s, and no result shows how uncertain that is", text_,
                        seconds),
            "use --uncertainty montecarlo");
    return seconds;
}

bool OutsideEvent::send(Machine& machine, const Prepared& prepared) const {
    const Value targets = target_->read(machine, machine.context());
    bool isSent = false;
    for (const Value& target : targets.items()) {
        if (!target.is(ValueKind::Object) || target.as<Object>().isDestroyed())
            continue;
        if (subject_->is(Metaclass::Signal))
            machine.send(target, prepared.values.front());
        else
            machine.call(*routine_, target, prepared.values);
        isSent = true;
    }
    if (!isSent)
        machine.world().diagnostics.push_back(
            {Severity::Warning, "discarded",
             fmt::format("'{}' reached nothing: {} is no live object", text_, target_->path().text()),
             "send it at a moment when there is one", subject_->location()});
    return isSent;
}

} // namespace fumlvm
