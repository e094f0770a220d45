#include "vm/languages/alf/units/linker.h"

#include "vm/model/alf.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

const Wanted importedPackage{"package", [](const Element& element) {
                                 return element.is(Metaclass::Package) || element.is(Metaclass::Enumeration);
                             }};
const Wanted redefinable{"operation",
                         [](const Element& element) { return element.is(Metaclass::Operation); }};

/// How well an operation's parameters suit those of one that its class inherits.
enum class Likeness : std::uint8_t { Different, NarrowerResult, Same };

Likeness likenessOf(const Element& operation, const Element& inherited) {
    const Elements own = operation.refs("ownedParameter");
    const Elements others = inherited.refs("ownedParameter");
    const Bindings bindings = bindingsFor(inherited, boundTypeOf(operation.owner()));
    Likeness likeness = own.size() == others.size() ? Likeness::Same : Likeness::Different;
    for (std::size_t i = 0; i < own.size() && likeness != Likeness::Different; ++i) {
        const BoundType type = boundTypeOf(own[i]->ref("type"));
        const BoundType other = substituted(boundTypeOf(others[i]->ref("type")), bindings);
        if (directionOf(*own[i]) != directionOf(*others[i]))
            likeness = Likeness::Different;
        else if (type != other)
            likeness = directionOf(*own[i]) == Direction::Return && conforms(type, other)
                           ? Likeness::NarrowerResult
                           : Likeness::Different;
    }
    return likeness;
}

bool areIndistinguishable(const Element& one, const Element& other) {
    if (one.is(Metaclass::Operation) || one.is(Metaclass::Behavior))
        return one.metaclass() == other.metaclass() && likenessOf(one, other) == Likeness::Same;
    const auto isType = [](const Element& element) {
        return element.is(Metaclass::Classifier) || element.is(Metaclass::Package);
    };
    if (one.is(Metaclass::Reception))
        return other.is(Metaclass::Reception) && one.ref("signal") == other.ref("signal");
    return one.metaclass() == other.metaclass() || (isType(one) && isType(other));
}

} // namespace

void UnitLinker::schedule(const Declared& declared) {
    if (declared.unit)
        for (const Import& import : declared.unit->imports)
            pending_.push_back({.element = declared.element, .import = &import});
    if (declared.element->is(Metaclass::Classifier) && !declared.element->is(Metaclass::Behavior))
        for (const QualifiedName& general : declared.definition->related)
            pending_.push_back({.element = declared.element, .general = &general});
}

void UnitLinker::advance() {
    const auto succeeds = [&](const Dependency& dependency) {
        try {
            resolve(dependency, true);
            return true;
        } catch (const Mistake&) {
            return false;
        } catch (const Error&) {
            return false;
        }
    };
    // An import that is still to come could hide what a general's name means by now, so imports go first.
    while (
        std::erase_if(pending_, [&](const Dependency& each) { return each.import && succeeds(each); }) > 0 ||
        std::erase_if(pending_, [&](const Dependency& each) { return each.general && succeeds(each); }) > 0) {
    }
}

void UnitLinker::resolve(const Dependency& dependency, bool isEarly) {
    dependency.import ? addImport(*dependency.element, *dependency.import, isEarly)
                      : addGeneral(*dependency.element, *dependency.general, isEarly);
    namespaces_.forget(*dependency.element);
}

void UnitLinker::addImport(Element& space, const Import& import, bool isEarly) {
    Resolver resolver(namespaces_, root_);
    resolver.isEarly = isEarly;
    const bool isOfPackage = import.isOfPackage;
    for (const Referent& referent :
         resolver.all(import.name, isOfPackage ? importedPackage : wanted::anything)) {
        Element& relation = model_.add(space, isOfPackage ? PropertyName("packageImport") : "elementImport",
                                       isOfPackage ? Metaclass::PackageImport : Metaclass::ElementImport);
        if (!import.isPublic)
            model_.addText(relation, "visibility", "private");
        // The name that it was imported by may itself be an alias.
        if (const std::string& alias = import.alias.empty() ? import.name.last() : import.alias;
            !isOfPackage && alias != referent.element->name())
            model_.addText(relation, "alias", alias);
        model_.addRef(relation, isOfPackage ? PropertyName("importedPackage") : "importedElement",
                      *referent.element);
    }
}

void UnitLinker::addGeneral(Element& classifier, const QualifiedName& name, bool isEarly) {
    Resolver resolver(namespaces_, classifier);
    resolver.isEarly = isEarly;
    const BoundType general = resolver.type(name);
    const Element& named = *general.classifier;
    const bool isAlike = classifier.is(Metaclass::DataType)
                             ? named.is(Metaclass::DataType) && !isTypeParameter(named)
                             : named.is(classifier.metaclass()) || named.is(Metaclass::Interface);
    if (!isAlike)
        throw Mistake{name.offset(), "type-mismatch",
                      fmt::format("the {} {} cannot specialize the {} {}", nameOf(classifier.metaclass()),
                                  classifier.label(), nameOf(named.metaclass()), named.label()),
                      "make them the same kind of thing, or give it an attribute of that type"};
    if (conformsTo(named, classifier))
        throw Mistake{name.offset(), "cycle", fmt::format("{} would specialize itself", classifier.label()),
                      "break the cycle"};
    if (named.flag("isActive") && !classifier.flag("isActive"))
        throw Mistake{name.offset(), "type-mismatch",
                      fmt::format("{} is active, so {} must be too", named.label(), classifier.label()),
                      "write 'active class'"};
    const bool realizes = named.is(Metaclass::Interface);
    Element& relation = realizes
                            ? model_.add(classifier, "interfaceRealization", Metaclass::InterfaceRealization)
                            : model_.add(classifier, "generalization", Metaclass::Generalization);
    model_.addRef(relation, realizes ? PropertyName("contract") : "general", *elementFor(general));
}

const Element* UnitLinker::elementFor(const BoundType& type) {
    if (type == boundTypeOf(type.classifier))
        return type.classifier;
    Elements key{type.classifier};
    for (const BoundType& argument : type.arguments)
        key.push_back(elementFor(argument));
    const Element*& binding = bindings_[key];
    if (!binding)
        binding = &addBinding(model_, root_, *type.classifier, {key.begin() + 1, key.end()});
    return binding;
}

void UnitLinker::finish(const std::deque<Declared>& declared) {
    for (const Dependency& dependency : pending_)
        sources_.attempt(*dependency.element, [&] { resolve(dependency, false); });
    const auto forEachDeclared = [&](void (UnitLinker::*step)(const Declared&)) {
        for (const Declared& each : declared)
            sources_.attempt(*each.element, [&] { (this->*step)(each); });
    };
    forEachDeclared(&UnitLinker::addConstraints);
    forEachDeclared(&UnitLinker::addTypes);
    // Signatures that lack a type would seem to be the same.
    if (!sources_.mistakes().empty())
        return;
    forEachDeclared(&UnitLinker::addRedefinitions);
    forEachDeclared(&UnitLinker::checkDistinct);
    forEachDeclared(&UnitLinker::checkClassifier);
}

void UnitLinker::addConstraints(const Declared& declared) {
    const std::vector<Definition::TypeParameter>& written = declared.definition->typeParameters;
    const Elements parameters = written.empty() ? Elements() : ownTypeParametersOf(*declared.element);
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        if (!written[i].constraint)
            continue;
        const BoundType constraint = Resolver(namespaces_, *declared.element).type(*written[i].constraint);
        model_.addRef(*model_.edit(*parameters[i]->owner()), "constrainingClassifier",
                      *elementFor(constraint));
        namespaces_.forget(*parameters[i]);
    }
}

void UnitLinker::addTypes(const Declared& declared) {
    Element& element = *declared.element;
    const Definition& definition = *declared.definition;
    Resolver resolver(namespaces_, *element.owner());
    if (definition.is(Definition::Kind::Reception))
        model_.addRef(element, "signal", *resolver.one(definition.related.front(), wanted::signal).element);
    else if (const Element* type = elementFor(resolver.type(definition.type)))
        model_.addRef(element, "type", *type);
}

void UnitLinker::addRedefinitions(const Declared& declared) {
    Element& operation = *declared.element;
    if (!operation.is(Metaclass::Operation) || isConstructor(operation))
        return;
    Elements redefined;
    Likeness best = Likeness::NarrowerResult;
    const auto consider = [&](std::string_view name) {
        for (const Element* ancestor : ancestorsOf(*operation.owner()))
            for (const Element* other :
                 ancestor == operation.owner() ? Elements() : namespaces_.ownMembersOf(*ancestor, name)) {
                const bool isInherited = other->is(Metaclass::Operation) && !isConstructor(*other) &&
                                         isVisibleFrom(*other, operation);
                const Likeness likeness = isInherited ? likenessOf(operation, *other) : Likeness::Different;
                if (likeness > best)
                    redefined.clear();
                if (likeness >= best)
                    redefined.push_back(other);
                best = std::max(best, likeness);
            }
    };
    consider(operation.name());
    for (const QualifiedName& name : declared.definition->related) {
        const std::size_t known = redefined.size();
        if (name.parts.size() > 1)
            Resolver(namespaces_, operation).all(name, redefinable);
        best = Likeness::NarrowerResult;
        consider(name.last());
        if (redefined.size() == known && name.last() != operation.name())
            throw Mistake{name.offset(), "unknown-name",
                          fmt::format("{} inherits no operation '{}' with these parameters",
                                      operation.owner()->label(), name.last()),
                          "give it the parameters of the one that it redefines"};
    }
    for (const Element* other : redefined)
        if (std::ranges::count(operation.refs("redefinedOperation"), other) == 0)
            model_.addRef(operation, "redefinedOperation", *other);
}

void UnitLinker::checkDistinct(const Declared& declared) {
    const Element& element = *declared.element;
    if (const Element* operation = element.is(Metaclass::Behavior) ? element.ref("specification") : nullptr) {
        if (likenessOf(element, *operation) == Likeness::Different)
            throw Mistake{declared.definition->offset, "parameter-mismatch",
                          fmt::format("'{}' has other parameters than its stub", element.label()),
                          "give both the same"};
        return;
    }
    for (const Element* other : namespaces_.ownMembersOf(*element.owner(), element.name()))
        if (other->index() < element.index() && areIndistinguishable(element, *other))
            throw Mistake{declared.definition->offset, "duplicate-name",
                          fmt::format("'{}' is defined already, in line {}", element.label(), other->line()),
                          "rename one of the two"};
}

void UnitLinker::checkClassifier(const Declared& declared) {
    const Element& type = *declared.element;
    const Offset offset = declared.definition->offset;
    if (type.is(Metaclass::Association) && !type.flag("isAbstract") && type.refs("memberEnd").size() < 2)
        throw Mistake{offset, "missing-reference",
                      fmt::format("the association {} needs two ends or more", type.label()), "add an end"};
    if (type.metaclass() != Metaclass::Class || !type.ref("generalization"))
        return;
    for (const QualifiedName& general : declared.definition->related)
        Resolver(namespaces_, type).type(general);
    Elements operations;
    std::set<const Element*> redefined;
    for (const Element* ancestor : type.flag("isAbstract") ? Elements() : ancestorsOf(type))
        for (const Element* operation : ancestor->refs("ownedOperation")) {
            operations.push_back(operation);
            for (const Element* other : operation->refs("redefinedOperation"))
                redefined.insert(other);
        }
    for (const Element* operation : operations)
        if (operation->flag("isAbstract") && isFromAlf(*operation) && !redefined.contains(operation))
            throw Mistake{offset, "missing-reference",
                          fmt::format("{} has no method for the abstract operation {}", type.label(),
                                      operation->qualifiedName()),
                          "define one with the same parameters, or make the class abstract"};
}

} // namespace fumlvm::alf
