#include "vm/native/registry.h"

#include "vm/model/templates.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <stdexcept>

namespace fumlvm {
namespace {

/// Removes from `text` what follows the marker, and gives it.
std::string_view cutAfter(std::string_view& text, char marker) {
    const std::size_t at = text.find(marker);
    if (at == std::string_view::npos)
        return {};
    const std::string_view tail = trim(text.substr(at + 1));
    text = trim(text.substr(0, at));
    return tail;
}

/// `bounds` is "0..1]", "*]" or "8]".
void addBounds(Model& model, Element& element, std::string_view bounds) {
    const std::vector<std::string_view> parts = split(bounds.substr(0, bounds.size() - 1), "..");
    model.addText(model.add(element, "lowerValue", Metaclass::LiteralInteger), "value",
                  parts.front() == "*" ? "0" : parts.front());
    model.addText(model.add(element, "upperValue", Metaclass::LiteralUnlimitedNatural), "value",
                  parts.back());
    if (parts.back() != "1") {
        model.addText(element, "isOrdered", "true");
        model.addText(element, "isUnique", "false");
    }
}

/// The hooks that were added last are asked first, so that they can refine what earlier ones do.
template <class Ask>
std::optional<Native> firstAnswer(const std::vector<std::shared_ptr<const NativeTypes>>& all, Ask ask) {
    for (auto hooks = all.rbegin(); hooks != all.rend(); ++hooks) // NOLINT(modernize-loop-convert)
        if (std::optional<Native> answer = ask(**hooks))
            return answer;
    return std::nullopt;
}

} // namespace

Registry::Registry() : document_(library_.addDocument("")) {
    const auto addPrimitive = [&](std::string_view name, Sorts accepts) {
        addType({"PrimitiveTypes", name, Metaclass::PrimitiveType, name, {}, {}, accepts});
    };
    addPrimitive("Boolean", sortOf(ValueKind::Boolean));
    addPrimitive("Integer", sortOf(ValueKind::Integer));
    addPrimitive("Real", sortOf(ValueKind::Real) | sortOf(ValueKind::Integer));
    addPrimitive("String", sortOf(ValueKind::String));
    addPrimitive("UnlimitedNatural", sortOf(ValueKind::Natural) | sortOf(ValueKind::Integer));
}

Element& Registry::addMember(Element& owner, PropertyName role, Metaclass metaclass, std::string_view name,
                             std::string_view ids) {
    Element& member = library_.add(owner, role, metaclass, name);
    const std::string derived = ids.empty() ? std::string(owner.id()).append("-").append(name) : "";
    const std::vector<std::string_view> all = split(ids.empty() ? derived : ids, " ");
    library_.identify(member, all.front());
    for (const std::string_view id : all)
        library_.publish(id, member);
    return member;
}

Element& Registry::namespaceNamed(std::string_view qualifiedName, std::string_view ids) {
    if (const auto found = namespaces_.find(qualifiedName); found != namespaces_.end())
        return *found->second;
    Element* package = nullptr;
    if (const std::size_t last = qualifiedName.rfind("::"); last != std::string_view::npos) {
        package = &addMember(namespaceNamed(qualifiedName.substr(0, last)), "packagedElement",
                             Metaclass::Package, qualifiedName.substr(last + 2), ids);
    } else {
        package = &library_.addRoot(document_, Metaclass::Package, qualifiedName);
        library_.identify(*package, ids.empty() ? qualifiedName : ids);
        library_.publish(package->id(), *package);
    }
    namespaces_.emplace(qualifiedName, package);
    return *package;
}

const Element& Registry::addPackage(std::string_view qualifiedName, std::string_view ids) {
    return namespaceNamed(qualifiedName, ids);
}

const Element& Registry::declaredType(std::string_view name, Element& user) {
    if (const Element* found = type(name))
        return *found;
    if (const std::string_view argument = cutAfter(name, '<'); !argument.empty()) {
        Element& scope = user.is(Metaclass::Classifier) ? user : *library_.edit(*user.owner());
        return addBinding(library_, scope, declaredType(name, user),
                          {&declaredType(argument.substr(0, argument.size() - 1), user)});
    }
    for (const Element* scope = &user; scope; scope = scope->owner()) {
        for (const Element* parameter : ownTypeParametersOf(*scope))
            if (parameter->name() == name)
                return *parameter;
        for (const Element::Entry& member : scope->entries())
            if (member.element && member.element->is(Metaclass::Classifier) && member.element->name() == name)
                return *member.element;
    }
    throw std::logic_error(fmt::format("the type {} is used before it is declared", name));
}

void Registry::addTypedElements(Element& owner, PropertyName role, Metaclass metaclass,
                                std::string_view list) {
    for (std::string_view text : split(list, ",")) {
        const std::string_view id = cutAfter(text, '#');
        const std::string_view bounds = cutAfter(text, '[');
        const std::string_view typeName = cutAfter(text, ':');
        const std::string_view afterDirection = cutAfter(text, ' ');
        Element& element =
            addMember(owner, role, metaclass, afterDirection.empty() ? text : afterDirection, id);
        if (!afterDirection.empty())
            library_.addText(element, "direction", text);
        if (!typeName.empty())
            library_.addRef(element, "type", declaredType(typeName, owner));
        if (!bounds.empty())
            addBounds(library_, element, bounds);
    }
}

const Element& Registry::addType(const TypeDeclaration& declaration) {
    Element& owner = namespaceNamed(declaration.owner);
    Element& type =
        addMember(owner, roleOfClassifierIn(owner), declaration.metaclass, declaration.name, declaration.ids);
    namespaces_.emplace(fmt::format("{}::{}", declaration.owner, declaration.name), &type);
    for (const std::string_view parameter : split(declaration.typeParameters, " "))
        addTypeParameter(library_, type, parameter);
    if (!isInTemplate(type))
        types_.emplace(type.name(), &type);
    if (declaration.accepts != 0)
        accepted_.emplace(&type, declaration.accepts);
    for (const std::string_view general : split(declaration.generals, " "))
        library_.addRef(library_.add(type, "generalization", Metaclass::Generalization), "general",
                        declaredType(general, type));
    addTypedElements(type, "ownedAttribute", Metaclass::Property, declaration.attributes);
    return type;
}

const Element& Registry::addFunction(FunctionDeclaration declaration) {
    Element& owner = namespaceNamed(declaration.owner);
    const bool isOperation = owner.is(Metaclass::Classifier);
    Element& function = addMember(owner, isOperation ? PropertyName("ownedOperation") : "packagedElement",
                                  isOperation ? Metaclass::Operation : Metaclass::FunctionBehavior,
                                  declaration.name, declaration.ids);
    for (const std::string_view parameter : split(declaration.typeParameters, " "))
        addTypeParameter(library_, function, parameter);
    addTypedElements(function, "ownedParameter", Metaclass::Parameter, declaration.signature);
    library_.addText(function, "spellings", declaration.spellings);
    if (!declaration.summary.empty())
        library_.addText(library_.add(function, "ownedComment", Metaclass::Comment), "body",
                         declaration.summary);
    bind(function, std::move(declaration.native), declaration.spellings);
    return function;
}

void Registry::addInstance(std::string_view owner, std::string_view name, const Element& type) {
    library_.addRef(
        addMember(namespaceNamed(owner), "packagedElement", Metaclass::InstanceSpecification, name, {}),
        "classifier", type);
}

Sorts Registry::sortsOf(const Element* type) const {
    if (!type)
        return anySort;
    if (const auto found = accepted_.find(type); found != accepted_.end())
        return found->second;
    for (const Element* ancestor : ancestorsOf(*type))
        if (const auto found = accepted_.find(ancestor); found != accepted_.end())
            return found->second;
    return anySort;
}

void Registry::bind(const Element& behavior, Native native, std::string_view spellings) {
    const auto [entry, isNew] =
        behaviors_.try_emplace(&behavior, NativeBehavior{&behavior, std::move(native), {}});
    if (!isNew)
        throw Error("native-clash", fmt::format("'{}' already has a native implementation", behavior.label()),
                    "load only one implementation of it", behavior.location());
    if (spellings.empty())
        return;
    for (const Element* parameter : inputsOf(behavior)) {
        const Multiplicity bounds = multiplicityOf(*parameter);
        const Sorts counts = sortOf(ValueKind::None) | sortOf(ValueKind::List);
        entry->second.accepts.push_back((sortsOf(parameter->ref("type")) & ~counts) |
                                        (bounds.lower == 0 ? sortOf(ValueKind::None) : 0) |
                                        (bounds.upper > 1 ? sortOf(ValueKind::List) : 0));
    }
    for (const std::string_view spelling : split(spellings, " "))
        spellings_[std::string(spelling)].push_back(&entry->second);
}

const Element* Registry::type(std::string_view name) const {
    const auto found = types_.find(name);
    return found == types_.end() ? nullptr : found->second;
}

const NativeBehavior* Registry::find(const Element& behavior) const {
    const auto found = behaviors_.find(&behavior);
    return found == behaviors_.end() ? nullptr : &found->second;
}

std::vector<const NativeBehavior*> Registry::spelt(std::string_view spelling) const {
    const auto found = spellings_.find(spelling);
    return found == spellings_.end() ? std::vector<const NativeBehavior*>() : found->second;
}

std::vector<std::string> Registry::spellings() const {
    std::vector<std::string> all;
    all.reserve(spellings_.size());
    for (const auto& [spelling, functions] : spellings_)
        all.push_back(spelling);
    return all;
}

std::optional<Native> Registry::conversionTo(const Element& type) const {
    return firstAnswer(nativeTypes_, [&](const NativeTypes& hooks) { return hooks.conversionTo(type); });
}

std::optional<Native> Registry::constructorOf(const Element& type, const Elements& attributes) const {
    return firstAnswer(nativeTypes_,
                       [&](const NativeTypes& hooks) { return hooks.constructorOf(type, attributes); });
}

std::optional<Native> Registry::suffix(std::string_view text) const {
    return firstAnswer(nativeTypes_, [&](const NativeTypes& hooks) { return hooks.suffix(text); });
}

} // namespace fumlvm
