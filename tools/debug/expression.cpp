#include "tools/debug/expression.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace fumlvm::debug {
namespace {

std::size_t endOfQuotation(std::string_view text, std::size_t start) {
    std::size_t at = start + 1;
    while (at < text.size() && text[at] != text[start])
        at += text[at] == '\\' ? 2 : 1;
    return std::min(at + 1, text.size());
}

/// Writes each `Tank#3` as the name `_'#3'`, and lists the numbers.
std::string withObjectsQuoted(std::string_view text, std::vector<std::uint64_t>& serials) {
    std::string quoted;
    for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
        const bool opensQuotation = text[at] == '"' || text[at] == '\'' || text[at] == '`';
        end = opensQuotation ? endOfQuotation(text, at) : at + 1;
        while (text[at] == '#' && end < text.size() && isDigit(text[end]))
            ++end;
        const auto serial = text[at] == '#' ? parseInteger(text.substr(at + 1, end - at - 1)) : std::nullopt;
        if (!serial) {
            quoted += text.substr(at, end - at);
            continue;
        }
        while (!quoted.empty() && isInName(quoted.back()))
            quoted.pop_back();
        quoted += fmt::format("_'#{}'", serials.emplace_back(*serial));
    }
    return quoted;
}

} // namespace

Expression::Expression(Compiler& compiler, std::string_view text, const Viewpoint& viewpoint,
                       const Element* type) {
    const Element* home = viewpoint.activity ? viewpoint.activity->element : viewpoint.site;
    Scope scope{.element = home, .context = viewpoint.classOfSelf, .resultType = type, .isTyped = true};
    std::vector<Argument> all;
    for (Local& local : localsAt(compiler, viewpoint)) {
        scope.variables.push_back(std::move(local.variable));
        all.push_back({.cell = local.cell});
    }
    std::vector<std::uint64_t> serials;
    const std::string quoted = withObjectsQuoted(text, serials);
    for (const std::uint64_t serial : serials) {
        scope.variables.push_back({fmt::format("#{}", serial)});
        all.push_back({.serial = serial});
    }
    const CompiledExpression compiled = compiler.expression(quoted, scope);
    compiler.finish();
    routine_ = compiled.routine;
    for (const std::size_t read : compiled.reads)
        arguments_.push_back(all[read]);
    effects_ = effectsOf(*routine_);
    if (effects_ == Effects::Events)
        throw Error("unsupported",
                    "what this calls may wait, destroy an object, or start or call an active one",
                    "let the run do that: 'send' calls an operation");
}

bool Expression::lacksValue(const CallView& frame) const {
    return std::ranges::any_of(arguments_, [&](const Argument& argument) {
        return argument.cell != noIndex && frame.cells[argument.cell].empty();
    });
}

Value Expression::evaluate(Machine& machine, const CallView& frame) const {
    std::vector<Value> values;
    values.reserve(arguments_.size());
    for (const auto& [cell, serial] : arguments_)
        values.push_back(cell != noIndex ? frame.cells[cell] : objectNumbered(machine.world(), serial));
    // What it draws must not change the run.
    Random& random = machine.world().random;
    const Random before = random;
    try {
        Value value = machine.inspect(*routine_, frame.context, values);
        random = before;
        return value;
    } catch (const Error&) {
        random = before;
        throw;
    }
}

bool isInName(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' ||
           static_cast<unsigned char>(c) > 127;
}

Value objectNumbered(World& world, std::uint64_t serial) {
    const Value all = world.locus().extent(nullptr);
    for (const Value& object : all.items())
        if (object.as<Object>().serial() == serial)
            return object;
    throw Error("bad-input", fmt::format("there is no live object #{}", serial), "'objects' lists them");
}

} // namespace fumlvm::debug
