#include "vm/languages/alf/units/bound_type.h"

#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace fumlvm::alf {
namespace {

void countPart(std::size_t& parts) {
    if (++parts > BoundType::mostParts)
        throw Error("limit", fmt::format("this type has more than {} parts", BoundType::mostParts),
                    "nest its templates less deeply");
}

BoundType boundTypeWithin(const Element* type, std::size_t& parts) {
    countPart(parts);
    if (!type)
        return {};
    if (isTypeParameter(*type))
        return {type};
    const Element* generic = templateOf(*type);
    BoundType bound{generic ? generic : type};
    for (const Element* argument : generic ? typeArgumentsOf(*type) : typeParametersOf(*type))
        bound.arguments.push_back(boundTypeWithin(argument, parts));
    return bound;
}

BoundType substitutedWithin(const BoundType& type, const Bindings& bindings, std::size_t& parts) {
    if (const BoundType* argument = argumentFor(type.classifier, bindings))
        return substitutedWithin(*argument, {}, parts);
    countPart(parts);
    BoundType result{type.classifier};
    for (const BoundType& argument : type.arguments)
        result.arguments.push_back(substitutedWithin(argument, bindings, parts));
    return result;
}

Elements directGeneralsOf(const Element& classifier) {
    if (!isTypeParameter(classifier))
        return generalsOf(classifier);
    return constraintOf(classifier) ? Elements{constraintOf(classifier)} : Elements();
}

} // namespace

std::string BoundType::text() const {
    std::vector<std::string> parts;
    parts.reserve(arguments.size());
    for (const BoundType& argument : arguments)
        parts.push_back(argument.text());
    const std::string name = classifier ? classifier->label() : "any";
    return parts.empty() ? name : fmt::format("{}<{}>", name, join(parts, ", "));
}

BoundType boundTypeOf(const Element* type) {
    std::size_t parts = 0;
    return boundTypeWithin(type, parts);
}

Bindings bindingsOf(const BoundType& type) {
    Bindings bindings;
    const Elements parameters = type.arguments.empty() ? Elements() : typeParametersOf(*type.classifier);
    for (std::size_t i = 0; i < parameters.size(); ++i)
        bindings.emplace_back(parameters[i], type.arguments[i]);
    return bindings;
}

const BoundType* argumentFor(const Element* parameter, const Bindings& bindings) {
    const auto found = std::ranges::find(bindings, parameter, &Bindings::value_type::first);
    return found == bindings.end() ? nullptr : &found->second;
}

BoundType substituted(const BoundType& type, const Bindings& bindings) {
    std::size_t parts = 0;
    return substitutedWithin(type, bindings, parts);
}

std::vector<BoundType> lineageOf(const BoundType& type) {
    std::vector<BoundType> lineage;
    std::unordered_set<const Element*> seen{nullptr};
    for (std::vector<BoundType> pending{type}; !pending.empty();) {
        BoundType next = std::move(pending.back());
        pending.pop_back();
        if (!seen.insert(next.classifier).second)
            continue;
        const Elements generals = directGeneralsOf(*next.classifier);
        const Bindings bindings = bindingsOf(next);
        for (std::size_t i = generals.size(); i-- > 0;)
            pending.push_back(substituted(boundTypeOf(generals[i]), bindings));
        lineage.push_back(std::move(next));
    }
    return lineage;
}

std::optional<BoundType> viewedAs(const BoundType& type, const Element& ancestor) {
    if (type.classifier == &ancestor)
        return type;
    for (BoundType& general : lineageOf(type))
        if (general.classifier == &ancestor)
            return std::move(general);
    return std::nullopt;
}

Bindings bindingsFor(const Element& member, const BoundType& holder) {
    const std::optional<BoundType> owner =
        member.owner() && isInTemplate(*member.owner()) ? viewedAs(holder, *member.owner()) : std::nullopt;
    return owner ? bindingsOf(*owner) : Bindings();
}

bool conforms(const BoundType& type, const BoundType& general) {
    return !general.classifier || type == general || viewedAs(type, *general.classifier) == general;
}

BoundType commonAncestorOf(const BoundType& one, const BoundType& other) {
    if (conforms(one, other) || conforms(other, one))
        return conforms(one, other) ? other : one;
    std::vector<BoundType> common = lineageOf(one);
    const std::vector<BoundType> others = lineageOf(other);
    std::erase_if(common, [&](const BoundType& each) { return std::ranges::count(others, each) == 0; });
    for (const BoundType& candidate : common)
        if (lineageOf(candidate).size() == common.size())
            return candidate;
    return {};
}

} // namespace fumlvm::alf
