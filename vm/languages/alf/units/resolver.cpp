#include "vm/languages/alf/units/resolver.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {

const Wanted wanted::anything{"name", [](const Element& /*element*/) { return true; }};
const Wanted wanted::type{"type", [](const Element& element) {
                              return element.is(Metaclass::Classifier) && !element.is(Metaclass::Behavior);
                          }};
const Wanted wanted::space{"package or classifier", [](const Element& element) {
                               return element.is(Metaclass::Classifier) || element.is(Metaclass::Package) ||
                                      element.is(Metaclass::Operation);
                           }};
const Wanted wanted::signal{"signal", [](const Element& element) { return element.is(Metaclass::Signal); }};

namespace {

Referent onlyOf(Referents referents, const QualifiedName::Part& part) {
    if (referents.size() > 1)
        throw Mistake{part.offset, "ambiguous-name",
                      fmt::format("'{}' could be {} or {}", part.text, referents[0].element->qualifiedName(),
                                  referents[1].element->qualifiedName()),
                      "write the qualified name"};
    return std::move(referents.front());
}

std::string habitualTypeFor(std::string_view name) {
    constexpr std::pair<std::string_view, std::string_view> habits[] = {
        {"int", "Integer"}, {"long", "Integer"}, {"double", "Real"}, {"float", "Real"}, {"bool", "Boolean"}};
    for (const auto& [habit, type] : habits)
        if (name == habit)
            return fmt::format("write {}", type);
    return {};
}

bool liesWithin(const Element& inner, const Element& outer) {
    const Element* scope = &inner;
    while (scope && scope != &outer)
        scope = scope->owner();
    return scope != nullptr;
}

} // namespace

Referents Resolver::findPart(const QualifiedName::Part& part, const Referent* qualifier,
                             ElementFilter suits) {
    Namespaces::Found found =
        qualifier ? Namespaces::Found{namespaces_.membersOf(*qualifier->element, part.text,
                                                            liesWithin(scope_, *qualifier->element)),
                                      qualifier->element}
                  : namespaces_.find(scope_, part.text, suits);
    std::erase_if(found.elements, [&](const Element* element) { return !suits(*element); });
    Referents referents;
    for (const Element* element : found.elements) {
        if (qualifier && element->owner() == qualifier->element && !isVisibleFrom(*element, scope_))
            continue;
        Referent& referent =
            referents.emplace_back(Referent{element, qualifier ? qualifier->bindings : Bindings()});
        if (found.within && found.within != element->owner() && found.within->is(Metaclass::Classifier))
            std::ranges::move(
                bindingsFor(*element, substituted(boundTypeOf(found.within), referent.bindings)),
                std::back_inserter(referent.bindings));
    }
    if (referents.empty() && !found.elements.empty())
        requireVisible(*found.elements.front(), part.offset);
    for (Referent& referent : referents)
        bind(referent, part);
    return referents;
}

void Resolver::bind(Referent& referent, const QualifiedName::Part& part) {
    if (part.arguments.empty())
        return;
    const Elements parameters = ownTypeParametersOf(*referent.element);
    if (parameters.size() != part.arguments.size())
        throw Mistake{part.offset, "type-mismatch",
                      parameters.empty() ? fmt::format("'{}' is no template", part.text)
                                         : fmt::format("'{}' takes {} template argument{}, not {}", part.text,
                                                       parameters.size(), parameters.size() == 1 ? "" : "s",
                                                       part.arguments.size()),
                      "give one type for each of its parameters"};
    Bindings bindings;
    for (const QualifiedName& argument : part.arguments) {
        const auto formal = argument.formal.empty()
                                ? parameters.begin() + std::ssize(bindings)
                                : std::ranges::find(parameters, argument.formal, &Element::name);
        if (formal == parameters.end() || argumentFor(*formal, bindings))
            throw Mistake{
                part.offset, "unknown-name",
                fmt::format("'{}' has no further template parameter '{}'", part.text, argument.formal),
                "name each of its parameters once"};
        bindings.emplace_back(*formal, type(argument));
    }
    if (!isEarly)
        checkConstraints(bindings, part.offset);
    referent.bindings.insert(referent.bindings.begin(), bindings.begin(), bindings.end());
}

void Resolver::checkConstraints(const Bindings& bindings, Offset offset) {
    for (const auto& [parameter, argument] : bindings)
        if (const BoundType constraint = substituted(boundTypeOf(constraintOf(*parameter)), bindings);
            !conforms(argument, constraint))
            throw Mistake{offset, "type-mismatch",
                          fmt::format("{} cannot stand for {}, as it does not specialize {}", argument.text(),
                                      parameter->label(), constraint.text()),
                          "use a type that does"};
}

std::optional<Referent> Resolver::qualifierOf(const QualifiedName& name) {
    std::optional<Referent> qualifier;
    for (std::size_t i = 0; i + 1 < name.parts.size(); ++i) {
        const Referent* outer = qualifier ? &*qualifier : nullptr;
        Referents found = findPart(name.parts[i], outer, [](const Element& element) {
            return element.is(Metaclass::Classifier) || element.is(Metaclass::Package);
        });
        if (found.empty())
            found = findPart(name.parts[i], outer, wanted::space.suits);
        if (found.empty())
            unknown({{name.parts.begin(), name.parts.begin() + static_cast<std::ptrdiff_t>(i + 1)}},
                    wanted::space);
        qualifier = onlyOf(std::move(found), name.parts[i]);
    }
    return qualifier;
}

Referents Resolver::find(const QualifiedName& name, const Wanted& wanted) {
    const std::optional<Referent> qualifier = qualifierOf(name);
    return findPart(name.parts.back(), qualifier ? &*qualifier : nullptr, wanted.suits);
}

Referents Resolver::all(const QualifiedName& name, const Wanted& wanted) {
    Referents found = find(name, wanted);
    if (found.empty())
        unknown(name, wanted);
    return found;
}

Referent Resolver::one(const QualifiedName& name, const Wanted& wanted) {
    return onlyOf(all(name, wanted), name.parts.back());
}

void Resolver::unknown(const QualifiedName& name, const Wanted& wanted, std::vector<std::string> alsoKnown) {
    const QualifiedName::Part& part = name.parts.back();
    if (isEarly)
        throw Mistake{part.offset};
    const std::optional<Referent> qualifier = qualifierOf(name);
    if (!findPart({part.text, part.offset}, qualifier ? &*qualifier : nullptr, wanted::anything.suits)
             .empty())
        throw Mistake{part.offset, "unknown-name", fmt::format("'{}' is no {}", part.text, wanted.noun),
                      "name one that is"};
    std::ranges::move(qualifier ? namespaces_.namesIn(*qualifier->element) : namespaces_.namesAround(scope_),
                      std::back_inserter(alsoKnown));
    std::string remedy = habitualTypeFor(part.text);
    if (remedy.empty())
        remedy = didYouMean(part.text, alsoKnown);
    if (remedy.empty())
        remedy = qualifier
                     ? "check its spelling"
                     : fmt::format("define it, import it, or put it beside this file as {}.alf", part.text);
    throw Mistake{part.offset, "unknown-name",
                  qualifier ? fmt::format("{} has no {} '{}'", qualifier->element->label(),
                                          wanted.noun == "name" ? "member" : wanted.noun, part.text)
                            : fmt::format("there is no {} '{}'", wanted.noun, part.text),
                  std::move(remedy)};
}

void Resolver::requireVisible(const Element& member, Offset offset) const {
    if (!isVisibleFrom(member, scope_))
        throw Mistake{offset, "not-visible",
                      fmt::format("'{}' is {} in {}", member.label(), *member.text("visibility"),
                                  member.owner()->label()),
                      "make it public"};
}

BoundType Resolver::type(const QualifiedName& name) {
    return name.parts.empty() ? BoundType() : typeOf(one(name, wanted::type), name.parts.back().offset);
}

BoundType Resolver::typeOf(const Referent& classifier, Offset offset) const {
    const Element& element = *classifier.element;
    for (const Element* parameter : isTypeParameter(element) ? Elements() : typeParametersOf(element))
        if (const Element& generic = *parameter->owner()->owner()->owner();
            !argumentFor(parameter, classifier.bindings) && !liesWithin(scope_, generic))
            throw Mistake{
                offset, "type-mismatch",
                fmt::format("'{}' is a template, and needs its arguments", generic.label()),
                fmt::format("write {}, with a type for each parameter", boundTypeOf(&generic).text())};
    return substituted(boundTypeOf(&element), classifier.bindings);
}

Diagnostic diagnosticOf(Mistake mistake, const Document& document) {
    return {.code = std::move(mistake.code),
            .message = std::move(mistake.message),
            .remedy = std::move(mistake.remedy),
            .location = document.locate(mistake.offset)};
}

} // namespace fumlvm::alf
