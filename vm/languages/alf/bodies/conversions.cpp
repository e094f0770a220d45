#include "vm/languages/alf/bodies/conversions.h"

#include "vm/actions/actions.h"
#include "vm/languages/alf/bodies/natives.h"
#include "vm/languages/expression/natives.h"

#include <fmt/core.h>

namespace fumlvm::alf {
namespace {

bool unpacks(Library& library, const Typing& from, const Typing& to) {
    return to.isMany() && !from.isMany() && library.toSequenceOf(from.type) &&
           (!to.type.classifier || !conforms(from.type, to.type));
}

std::string remedyFor(Library& library, const Typing& from, const Typing& to) {
    if (isAssignable(library, from.type, to.type))
        return "take one of them, as with [1] or ->first(), or declare a sequence with []";
    if (conforms(to.type, library.string))
        return "make a String of it with toString(...)";
    if (library.isMeasured(from.type) && library.isNumber(to.type))
        return "declare it with a quantity's type, such as Length, or take a number with toReal(...)";
    if (library.isNumber(from.type) && library.isNumber(to.type))
        return fmt::format("declare it as {}, or cut the value with ({})", from.type.text(), to.type.text());
    if (conforms(to.type, from.type))
        return fmt::format("test it with instanceof first, or keep only what fits with ({})", to.type.text());
    return "change the value, or the type";
}

/// Between Alf's kinds of number, a cast converts.
std::optional<Typed> numericCast(Translation& t, Typed value, const BoundType& to) {
    Library& library = t.library;
    const auto isWhole = [&](const BoundType& type) {
        return conforms(type, library.integer) || type == library.bitString;
    };
    const bool isUnlimited = value.type == library.unlimitedNatural;
    const bool isToUnlimited = to == library.unlimitedNatural;
    if ((!isWhole(value.type) && !isUnlimited && value.type != library.real) ||
        (to != library.integer && to != library.natural && to != library.bitString && to != library.real &&
         !isToUnlimited))
        return std::nullopt;
    if (!isWhole(value.type))
        value.held = t.code.apply(value.offset, library.shared("wholeParts", 1, wholeParts), {value.held});
    value.type = library.integer;
    if (isToUnlimited)
        value.held = t.code.apply(value.offset, library.shared("asUnlimitedNaturals", 1, asUnlimitedNaturals),
                                  {value.held});
    else if (to == library.natural)
        value.held = t.code.apply(value.offset, library.filter(*to.classifier), {value.held});
    else
        value = converted(t, value, to);
    if (isUnlimited || isToUnlimited || to == library.natural)
        value.bounds.lower = 0;
    value.type = to;
    return value;
}

} // namespace

Typing typingOf(const Element& typed, const Bindings& bindings) {
    return {substituted(boundTypeOf(typed.ref("type")), bindings), multiplicityOf(typed)};
}

std::string describe(const Typing& typing) {
    if (typing.isNull())
        return "null";
    const std::string name = typing.type.text();
    if (typing.isMany())
        return "a sequence of " + name;
    if (!typing.type.classifier)
        return "a value of any type";
    return (std::string_view("AEIOaeio").find(name.front()) == std::string_view::npos ? "a " : "an ") + name;
}

std::string describeValue(const Library& library, const Typing& typing) {
    return describe({typing.type == library.natural ? library.integer : typing.type, typing.bounds});
}

bool isAssignable(Library& library, const BoundType& from, const BoundType& to) {
    if (conforms(from, to))
        return true;
    // Which kinds of quantity go together is for the check of units to say.
    if (library.isMeasured(to))
        return library.isNumber(from) && (library.isQuantity(to) || !library.isQuantity(from));
    if (conforms(from, library.integer))
        return conforms(to, library.real) || to == library.bitString;
    // A model's own name for a primitive type has the same values.
    return (to == library.unit && from == library.string) ||
           (to.is(Metaclass::PrimitiveType) && !isBuiltIn(*to.classifier) &&
            from.is(Metaclass::PrimitiveType) && conforms(to, from));
}

bool isAssignable(Library& library, const Typing& from, const Typing& to) {
    if (unpacks(library, from, to))
        return isAssignable(library, contentsOf(library, from).type, to.type);
    return from.isNull() || (isAssignable(library, from.type, to.type) && (!from.isMany() || to.isMany()));
}

BoundType commonTypeOf(Library& library, const Typing& one, const Typing& other) {
    if (one.isNull() || other.isNull() || one.type == other.type)
        return one.isNull() ? other.type : one.type;
    if (library.isNumber(one.type) && library.isNumber(other.type)) {
        if (library.isQuantity(one.type) || library.isQuantity(other.type))
            return library.quantity;
        if (library.isMeasured(one.type) || library.isMeasured(other.type))
            return library.ureal;
        return conforms(one.type, library.integer) && conforms(other.type, library.integer) ? library.integer
                                                                                            : library.real;
    }
    return commonAncestorOf(one.type, other.type);
}

Typing contentsOf(Library& library, const Typing& typing) {
    const Element* operation = typing.isMany() ? nullptr : library.toSequenceOf(typing.type);
    if (!operation)
        return typing;
    return {typingOf(*outputsOf(*operation).front(), bindingsFor(*operation, typing.type)).type, anyNumber};
}

Typed asSequence(Translation& t, const Typed& value) {
    const Element* operation = value.isMany() ? nullptr : t.library.toSequenceOf(value.type);
    if (!operation)
        return value;
    const Register values = t.code.unlessEmpty({value.held}, [&] {
        return t.code.callAt(value.offset, t.compiler.operation(*operation), {value.held});
    });
    return {contentsOf(t.library, value), values, value.offset};
}

Typed converted(Translation& t, Typed value, const BoundType& to) {
    Library& library = t.library;
    const bool isAsItIs =
        value.isNull() || value.type == to || (to == library.quantity && library.isQuantity(value.type));
    const Routine* conversion = isAsItIs ? nullptr : t.compiler.conversion(to.classifier);
    if (!isAsItIs && !conversion && conforms(value.type, library.integer)) {
        if (to == library.unlimitedNatural)
            conversion = &library.shared("asUnlimitedNaturals", 1, asUnlimitedNaturals);
        else if (to.classifier && conforms(to, library.real))
            conversion = &library.shared("toReals", 1, expression::toReals);
    }
    if (conversion)
        value.held = t.code.apply(value.offset, *conversion, {value.held});
    if (conversion || !conforms(value.type, to))
        value.type = to;
    return value;
}

Mistake mismatchOf(Library& library, const Typed& value, const Typing& to, std::string_view place) {
    const bool isOfCount = isAssignable(library, value.type, to.type);
    return {value.offset, isOfCount ? "multiplicity-mismatch" : "type-mismatch",
            isOfCount
                ? fmt::format("{} takes one value, but this is {}", place, describe(value))
                : fmt::format("{} is {}, but this is {}", place, describe(to), describeValue(library, value)),
            remedyFor(library, value, to)};
}

Typed fitted(Translation& t, const Typed& value, const Typing& to, std::string_view place) {
    if (!isAssignable(t.library, value, to))
        throw mismatchOf(t.library, value, to, place);
    return converted(t, unpacks(t.library, value, to) ? asSequence(t, value) : value, to.type);
}

void requireValue(const Translation& t, const Typed& value, const Typing& to, std::string_view place) {
    // Modelling tools give everything the multiplicity 1, whatever its author meant.
    if (value.isOptional() && !to.isOptional() && !t.isDrawn)
        throw Mistake{
            value.offset, "multiplicity-mismatch",
            fmt::format("{} needs a value, but this {}", place, value.isNull() ? "is null" : "may have none"),
            value.isNull() ? "give it one, or declare it with [0..1]"
                           : "give a default with ??, test it for null first, or declare it with [0..1]"};
}

bool isTestable(const BoundType& type, const BoundType& known) {
    if (conforms(known, type))
        return true;
    return !isTypeParameter(*type.classifier) &&
           (type.arguments.empty() || (known.arguments == type.arguments && conforms(type, known)));
}

Typed cast(Translation& t, const Typed& value, const BoundType& to) {
    const bool converts =
        t.library.isMeasured(to) ? isAssignable(t.library, value.type, to) : conforms(value.type, to);
    if (converts || value.isNull()) {
        Typed same = converted(t, value, to);
        same.type = to;
        return same;
    }
    if (const std::optional<Typed> number = numericCast(t, value, to))
        return *number;
    if (t.library.isMeasured(value.type) && t.library.isNumber(to))
        throw Mistake{value.offset, "type-mismatch",
                      fmt::format("a cast would drop {}, as it is no {}", describe(value), to.text()),
                      "take its number with toReal(...)"};
    if (!isTestable(to, value.type))
        t.code.apply(
            value.offset,
            actions::warn(
                "unchecked-cast",
                fmt::format("this cast cannot tell whether a value is {}, and lets it pass", describe({to})),
                "a template's arguments are not kept for the run; keep the values in names of that type"),
            {});
    const Element* tested = isTypeParameter(*to.classifier)
                                ? boundTypeOf(constraintOf(*to.classifier)).classifier
                                : to.classifier;
    const Register kept =
        tested ? t.code.apply(value.offset, t.library.filter(*tested), {value.held}) : value.held;
    return {{to, {0, value.bounds.upper}}, kept, value.offset};
}

} // namespace fumlvm::alf
