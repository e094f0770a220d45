#include "tools/session/watches.h"

#include "tools/session/attribute_path.h"
#include "tools/session/entries.h"
#include "tools/session/inputs.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

Scope scopeAround(const Entry& entry) {
    Scope scope{.element = entry.element,
                .context = entry.context ? &classOfSelf(*entry.element) : nullptr,
                .isTyped = true};
    for (const Elements* parameters : {&entry.outputs, &entry.inputs})
        for (std::size_t i = 0; std::string & name : distinctNames(*parameters))
            scope.variables.push_back({std::move(name), (*parameters)[i++]->ref("type")});
    return scope;
}

/// A path such as `main tank.level`, which --in and --send take as it is, with its names in quotes.
std::optional<std::string> quotedPath(const Element& self, std::string_view text) try {
    const AttributePath path(self, text);
    std::string quoted = "self";
    for (const Element* attribute : path.attributes())
        quoted += fmt::format("._'{}'", attribute->name());
    return quoted;
} catch (const Error&) {
    return std::nullopt;
}

std::string convertedTo(std::string_view unit, std::string_view text) {
    std::string escaped;
    for (const char c : unit)
        escaped.append(c == '\'' || c == '\\' ? "\\" : "") += c;
    return unit.empty() ? std::string(text) : fmt::format("({}).convertTo('{}')", text, escaped);
}

CompiledExpression compileWatch(Compiler& compiler, std::string_view text, std::string_view unit,
                                const Scope& scope) {
    if (trim(text).empty())
        throw Error("bad-input", "it is empty", "name an attribute, or write an expression");
    try {
        return compiler.expression(convertedTo(unit, text), scope);
    } catch (const Error&) {
        if (const std::optional<std::string> path =
                scope.context ? quotedPath(*scope.context, text) : std::nullopt)
            return compiler.expression(convertedTo(unit, *path), scope);
        throw;
    }
}

std::size_t roomFor(const Value& values) {
    constexpr std::size_t bytesOfValue = 100;
    std::size_t room = std::max<std::size_t>(1, values.size());
    for (const Value& value : values.items())
        room += value.is(ValueKind::String) ? value.asString().size() / bytesOfValue : 0;
    return room;
}

} // namespace

Watch::Watch(Compiler& compiler, const Entry& entry, std::string text, std::string_view unit)
    : text_(std::move(text)) {
    try {
        expression_ = compileWatch(compiler, text_, unit, scopeAround(entry));
    } catch (Error& error) {
        blameUser(error.diagnostic(), fmt::format("cannot watch '{}'", text_));
        throw;
    }
}

std::vector<Value> Watch::argumentsIn(const RunView& run) const {
    std::vector<Value> arguments;
    arguments.reserve(expression_.reads.size());
    for (const std::size_t read : expression_.reads)
        arguments.push_back(read < run.outputs.size() ? run.outputs[read]
                                                      : run.inputs[read - run.outputs.size()]);
    return arguments;
}

void TimeSeries::note(double time, Value value) {
    if (!points_.empty() && points_.back().time == time) {
        room_ += roomFor(points_.back().value);
        points_.pop_back();
    }
    if (cutOffAt_ || (!points_.empty() && equal(points_.back().value, value)))
        return;
    if (const std::size_t needed = roomFor(value); needed <= room_) {
        room_ -= needed;
        points_.push_back({time, std::move(value)});
    } else {
        cutOffAt_ = time;
    }
}

void TimeSeries::keepOnlyLast() {
    if (!points_.empty())
        points_.erase(points_.begin(), points_.end() - 1);
    roomBefore_ = room_;
}

} // namespace fumlvm
