#include "tools/debug/assignment.h"

#include "library/quantities/natives/measurement.h"
#include "tools/session/entries.h"
#include "tools/session/notation.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::debug {
namespace {

/// Without the quotes of `_'top speed'`.
std::string bareName(std::string_view text) {
    if (text.size() > 2 && text.starts_with('`') && text.ends_with('`'))
        return std::string(text.substr(1, text.size() - 2));
    return unquoted(text.substr(text.starts_with('_') ? 1 : 0)).value_or(std::string(text));
}

std::size_t lastDotIn(std::string_view text) {
    std::size_t dot = std::string_view::npos;
    for (const std::size_t at : outermostPositions(text))
        dot = text[at] == '.' ? at : dot;
    return dot;
}

/// Nothing if the item is not of the type. `specimen` is one of its values, if that is a primitive type.
std::optional<Value> asValueOf(const Element& type, const Value& specimen, const Value& item) {
    if (type.is(Metaclass::Enumeration))
        return item.is(ValueKind::Literal) && conformsTo(*item.asLiteral().owner(), type)
                   ? std::optional(item)
                   : std::nullopt;
    const bool isStructured = !type.is(Metaclass::PrimitiveType) && type.is(Metaclass::Classifier) &&
                              (!type.is(Metaclass::DataType) || !attributesOf(type).empty());
    if (isStructured)
        return isInstanceOf(item, type) ? std::optional(item) : std::nullopt;
    if (item.is(ValueKind::Integer) && specimen.is(ValueKind::Real))
        return Value::real(static_cast<double>(item.asInteger()));
    if (item.is(ValueKind::Integer) && specimen.is(ValueKind::Natural) && item.asInteger() >= 0)
        return Value::natural(item.asInteger());
    const bool fits =
        specimen.empty() || item.is(specimen.kind()) || (specimen.is(ValueKind::Real) && urealIn(item));
    return fits ? std::optional(item) : std::nullopt;
}

} // namespace

Assignment::Assignment(Compiler& compiler, Machine& machine, const CallView& frame,
                       const Viewpoint& viewpoint, std::string_view text)
    : compiler_(compiler), machine_(machine), frame_(frame), viewpoint_(viewpoint) {
    const std::vector<std::size_t> positions = outermostPositions(text);
    const auto sign = std::ranges::find(positions, '=', [&](std::size_t at) { return text[at]; });
    if (sign != positions.end()) {
        target_ = trim(text.substr(0, *sign));
        source_ = trim(text.substr(*sign + 1));
    }
    if (target_.empty() || source_.empty())
        throw Error("bad-input", "this is no assignment", "write set NAME = EXPRESSION");
}

void Assignment::perform() const {
    const Place place = placeOf(target_);
    const Expression source(compiler_, source_, viewpoint_, place.element->ref("type"));
    write(place, fitted(source.evaluate(machine_, frame_), *place.element));
}

Assignment::Place Assignment::placeOf(std::string_view text) const {
    const std::size_t dot = lastDotIn(text);
    const bool isBare = dot == std::string_view::npos;
    const std::string name = bareName(trim(isBare ? text : text.substr(dot + 1)));
    std::vector<std::string> known;
    for (const Local& local :
         isBare && !viewpoint_.entry ? localsAt(compiler_, viewpoint_) : std::vector<Local>())
        if (known.emplace_back(local.variable.name) == name)
            return {local.variable.element, local};
    Place place{.holderText = isBare ? "self" : text.substr(0, dot), .holder = frame_.context};
    if (!isBare)
        place.holder = Expression(compiler_, place.holderText, viewpoint_).evaluate(machine_, frame_);
    const Type* type = typeOf(place.holder);
    if (!type && !isBare)
        throw Error("bad-input", fmt::format("'{}' is {}", place.holderText, describeKind(place.holder)),
                    "before the dot, name one object or data value");
    for (const Element* attribute : type ? type->attributes() : Elements())
        if (known.emplace_back(attribute->name()) == name)
            place.element = attribute;
    if (!place.element)
        throw Error("unknown-name", fmt::format("there is no '{}' to set", name),
                    choicesFor(name, known, "names"));
    if (compiler_.isDerived(*place.element))
        throw Error("bad-input", fmt::format("'{}' is derived, so it cannot be set", name),
                    "set what it is computed from");
    return place;
}

Value Assignment::fitted(Value values, const Element& target) const {
    if (const std::uint32_t most = multiplicityOf(target).upper; values.size() > most)
        throw Error("bad-input", fmt::format("'{}' takes at most {} value{}, not {}", target_, most,
                                             most == 1 ? "" : "s", values.size()));
    const Element* type = target.ref("type");
    if (!type)
        return values;
    const bool isBuiltIn =
        type->is(Metaclass::PrimitiveType) && compiler_.registry().type(type->name()) == type;
    const Routine* conversion = compiler_.conversion(type);
    const Routine* placeholder = isBuiltIn ? &compiler_.placeholder(type) : nullptr;
    compiler_.finish();
    if (conversion)
        values = machine_.evaluate(*conversion, {}, {&values, 1});
    if (conversion && !isBuiltIn)
        return values;
    const Value specimen = placeholder ? machine_.evaluate(*placeholder) : Value();
    Value result;
    for (const Value& item : values.items()) {
        const std::optional<Value> fit = asValueOf(*type, specimen, item);
        if (!fit)
            throw Error("bad-input", fmt::format("'{}' has the type {}, but {} is {}", target_, type->label(),
                                                 excerptOf(item), describeKind(item)));
        result.append(machine_.world().heap(), *fit);
    }
    return result;
}

void Assignment::write(const Place& place, const Value& values) const {
    if (place.local) {
        for (const Index cell : {place.local->cell, place.local->outputCell})
            if (cell != noIndex)
                frame_.cells[cell] = values;
        return;
    }
    const Routine& writer = compiler_.writer(*place.element);
    compiler_.finish();
    const Value changed = machine_.evaluate(writer, place.holder, {&values, 1});
    // An object changes where it is, but of a data value there is now a changed copy.
    if (!place.holder.is(ValueKind::Object))
        write(placeOf(place.holderText), changed);
}

} // namespace fumlvm::debug
