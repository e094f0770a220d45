#include "vm/languages/alf/units/namespaces.h"

#include "vm/model/alf.h"
#include "vm/model/templates.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace fumlvm::alf {
namespace {

/// It is written before the members, of which there may be very many.
std::string_view visibilityOf(const Element& member) {
    constexpr std::size_t reach = 8;
    for (const Element::Entry& entry : member.entries().first(std::min(member.entries().size(), reach)))
        if (entry.key == "visibility")
            return isFromAlf(member) ? entry.text : "public";
    return "public";
}

/// A method goes by its operation, and an instance's values by their attributes.
bool hasNameOfItsOwn(const Element& child) {
    const bool isNamed = child.is(Metaclass::Classifier) || child.is(Metaclass::Package) ||
                         child.is(Metaclass::Property) || child.is(Metaclass::Operation) ||
                         child.is(Metaclass::Reception) || child.is(Metaclass::Parameter) ||
                         child.is(Metaclass::InstanceSpecification);
    return isNamed && !child.name().empty() &&
           !(child.role() == "ownedBehavior" && child.ref("specification"));
}

/// Alf's packages of primitive behaviors have fUML's functions, some under the names of their operators.
struct Renaming {
    std::string_view package;
    std::string_view inAlf;
    std::string_view inFuml;
};
constexpr Renaming renamings[] = {{"IntegerFunctions", "/", "Div"},   {"IntegerFunctions", "%", "Mod"},
                                  {"StringFunctions", "+", "Concat"}, {"BooleanFunctions", "!", "Not"},
                                  {"BooleanFunctions", "&", "And"},   {"BooleanFunctions", "|", "Or"},
                                  {"BooleanFunctions", "^", "Xor"}};

void addOnce(Elements& elements, const Element* element) {
    if (std::ranges::count(elements, element) == 0)
        elements.push_back(element);
}

bool hides(const Element& member, const Element& other) {
    if (member.is(Metaclass::Operation))
        return std::ranges::count(member.refs("redefinedOperation"), &other) > 0;
    return member.metaclass() == other.metaclass() && member.owner() != other.owner() && member.owner() &&
           other.owner() && !member.is(Metaclass::Reception) && conformsTo(*member.owner(), *other.owner());
}

Elements suiting(Elements elements, ElementFilter suits) {
    std::erase_if(elements, [&](const Element* element) { return !suits(*element); });
    return elements;
}

} // namespace

bool isVisibleFrom(const Element& member, const Element& scope) {
    const std::string_view visibility = visibilityOf(member);
    if (visibility != "private" && visibility != "protected")
        return true;
    for (const Element* outer = &scope; outer; outer = outer->owner())
        if (outer == member.owner() || (visibility == "protected" && outer->is(Metaclass::Classifier) &&
                                        conformsTo(*outer, *member.owner())))
            return true;
    return false;
}

const Namespaces::Table& Namespaces::tableOf(const Element& space) {
    const auto [entry, isNew] = tables_.try_emplace(&space);
    Table& table = entry->second;
    if (!isNew)
        return table;
    for (const Element* child : space.children()) {
        const Element* imported = child->is(Metaclass::ElementImport)   ? child->ref("importedElement")
                                  : child->is(Metaclass::PackageImport) ? child->ref("importedPackage")
                                                                        : nullptr;
        if (!imported && hasNameOfItsOwn(*child))
            table.owned[child->name()].push_back(child);
        if (!imported || imported->is(Metaclass::Unresolved))
            continue;
        (child->is(Metaclass::PackageImport) ? table.packages
                                             : table.aliases[child->text("alias").value_or(imported->name())])
            .push_back({imported, child->text("visibility") != "private"});
    }
    for (const Element* parameter : ownTypeParametersOf(space))
        table.owned[parameter->name()].push_back(parameter);
    table.generals =
        isTypeParameter(space) ? space.owner()->refs("constrainingClassifier") : generalsOf(space);
    if (space.document().path.empty() && space.is(Metaclass::Package))
        addTwin(space, table);
    return table;
}

void Namespaces::addTwin(const Element& package, Table& table) {
    constexpr std::string_view prefix = "Alf::Library::";
    const std::string name = package.qualifiedName();
    if (!name.starts_with(prefix))
        return;
    const std::string twin = "FoundationalModelLibrary::" + name.substr(prefix.size());
    Elements sources{libraryPackage(package.name() == "PrimitiveTypes" ? "PrimitiveTypes" : twin)};
    if (package.name() == "BasicInputOutput")
        sources.push_back(libraryPackage("FoundationalModelLibrary::Common"));
    std::erase(sources, nullptr);
    for (const Element* source : sources) {
        table.owned.insert(tableOf(*source).owned.begin(), tableOf(*source).owned.end());
        for (const Renaming& renaming : renamings)
            if (renaming.package == package.name())
                table.owned[renaming.inAlf] = ownMembersOf(*source, renaming.inFuml);
    }
}

const Element* Namespaces::libraryPackage(std::string_view qualifiedName) {
    const Element* package = nullptr;
    for (const std::string_view part : split(qualifiedName, "::")) {
        const Elements& candidates =
            package ? ownMembersOf(*package, part) : registry_.library().documents().front().roots;
        const auto found = std::ranges::find(candidates, part, &Element::name);
        if (found == candidates.end())
            return nullptr;
        package = *found;
    }
    return package;
}

const Elements& Namespaces::implicitImports() {
    if (implicitImports_.empty())
        for (const std::string_view name :
             {"Alf::Library::PrimitiveTypes", "Alf::Library::PrimitiveBehaviors",
              "Alf::Library::BasicInputOutput", "Alf::Library::CollectionFunctions",
              "Alf::Library::CollectionClasses", "AssertionLibrary"})
            if (const Element* package = libraryPackage(name))
                implicitImports_.push_back(package);
    return implicitImports_;
}

void Namespaces::noteMember(const Element& space, const Element& member) {
    if (const auto known = tables_.find(&space); known != tables_.end())
        known->second.owned[member.name()].push_back(&member);
}

const Elements& Namespaces::ownMembersOf(const Element& space, std::string_view name) {
    const Table& table = tableOf(space);
    const auto found = table.owned.find(name);
    return found == table.owned.end() ? none_ : found->second;
}

Elements Namespaces::membersOf(const Element& space, std::string_view name, bool isFromInside) {
    Elements found = ownMembersOf(space, name);
    const Table& table = tableOf(space);
    if (!table.generals.empty())
        addInherited(space, name, found);
    if (table.aliases.empty() && table.packages.empty())
        return found;
    Elements imported;
    addImported(space, name, isFromInside, imported);
    // A member hides what is imported under its name, unless one is a feature and the other is not.
    if (std::ranges::none_of(found, [](const Element* own) {
            return own->is(Metaclass::Classifier) || own->is(Metaclass::Package);
        }))
        for (const Element* element : imported)
            addOnce(found, element);
    return found;
}

void Namespaces::addImported(const Element& space, std::string_view name, bool isFromInside,
                             Elements& found) {
    Elements sources{&space};
    std::unordered_set<const Element*> seen{&space};
    for (std::size_t i = 0; i < sources.size(); ++i) {
        const Table& table = tableOf(*sources[i]);
        const auto counts = [&](const Imported& imported) {
            return imported.isPublic || (i == 0 && isFromInside);
        };
        for (const Element* member : i == 0 ? none_ : ownMembersOf(*sources[i], name))
            if (visibilityOf(*member) != "private")
                addOnce(found, member);
        if (const auto aliases = table.aliases.find(name); aliases != table.aliases.end())
            for (const Imported& imported : aliases->second)
                if (counts(imported))
                    addOnce(found, imported.element);
        for (const Imported& imported : table.packages)
            if (counts(imported) && seen.insert(imported.element).second)
                sources.push_back(imported.element);
    }
}

void Namespaces::addInherited(const Element& space, std::string_view name, Elements& found) {
    Elements ancestors{&space};
    std::unordered_set<const Element*> seen{&space};
    for (std::size_t i = 0; i < ancestors.size(); ++i) { // NOLINT(modernize-loop-convert): it grows
        for (const Element* general : tableOf(*ancestors[i]).generals) {
            if (!seen.insert(general).second)
                continue;
            ancestors.push_back(general);
            std::ranges::copy_if(ownMembersOf(*general, name), std::back_inserter(found),
                                 [](const Element* member) { return !isTypeParameter(*member); });
        }
    }
    const Elements all = found;
    std::erase_if(found, [&](const Element* member) {
        return std::ranges::any_of(all, [&](const Element* other) { return hides(*other, *member); });
    });
}

Namespaces::Found Namespaces::findInModel(const Element& scope, std::string_view name, ElementFilter suits) {
    for (const Element* outer = &scope; outer; outer = outer->owner()) {
        if (!outer->is(Metaclass::Classifier) && !outer->is(Metaclass::Package) &&
            !outer->is(Metaclass::Operation))
            continue;
        Elements found = suiting(membersOf(*outer, name, true), suits);
        std::erase_if(found, [&](const Element* member) {
            return member->owner() != outer && member->owner() &&
                   member->owner()->is(Metaclass::Classifier) && !isVisibleFrom(*member, scope);
        });
        if (!found.empty())
            return {std::move(found), outer};
    }
    return {suiting(findAnywhere(name), suits)};
}

/// Drawn models seldom have the imports that Alf asks for, so each of their packages and classifiers is
/// known.
Elements Namespaces::findAnywhere(std::string_view name) {
    const bool hasDrawings = std::ranges::any_of(model_.documents(), [](const Document& document) {
        return !document.roots.empty() && !isFromAlf(*document.roots.front());
    });
    if (!hasDrawings)
        return {};
    for (; indexed_ < model_.elements().size(); ++indexed_)
        if (const Element& element = model_.elements()[indexed_];
            (element.is(Metaclass::Classifier) || element.is(Metaclass::Package)) &&
            hasNameOfItsOwn(element) && (!element.owner() || element.owner()->is(Metaclass::Package)) &&
            !isFromAlf(element))
            drawn_[element.name()].push_back(&element);
    const auto found = drawn_.find(name);
    return found == drawn_.end() ? Elements() : found->second;
}

Namespaces::Found Namespaces::find(const Element& scope, std::string_view name, ElementFilter suits) {
    Found found = findInModel(scope, name, suits);
    // What is merely somewhere in a drawn model does not hide Integer or WriteLine.
    if (found.within)
        return found;
    Elements builtIn;
    for (const Element* package : implicitImports())
        std::ranges::copy(ownMembersOf(*package, name), std::back_inserter(builtIn));
    if (const Element* package = builtIn.empty() ? libraryPackage(name) : nullptr)
        builtIn.push_back(package);
    builtIn = suiting(std::move(builtIn), suits);
    const Element* quantity = registry_.type(name);
    if (builtIn.empty() && found.elements.empty() && quantity && suits(*quantity))
        builtIn.push_back(quantity);
    return builtIn.empty() ? found : Found{std::move(builtIn)};
}

std::vector<std::string> Namespaces::namesIn(const Element& space) {
    std::vector<std::string> names;
    Elements sources = isTypeParameter(space) ? tableOf(space).generals : ancestorsOf(space);
    for (const Imported& imported : tableOf(space).packages)
        sources.push_back(imported.element);
    for (const Element* source : sources)
        for (const auto& [name, members] : tableOf(*source).owned)
            names.emplace_back(name);
    for (const auto& [name, imported] : tableOf(space).aliases)
        names.emplace_back(name);
    std::ranges::sort(names);
    names.erase(std::ranges::unique(names).begin(), names.end());
    return names;
}

std::vector<std::string> Namespaces::namesAround(const Element& scope) {
    Elements spaces = implicitImports();
    for (const Element* outer = &scope; outer; outer = outer->owner())
        spaces.push_back(outer);
    std::vector<std::string> names;
    for (const Element* space : spaces)
        std::ranges::move(namesIn(*space), std::back_inserter(names));
    for (const Element& element : registry_.library().elements())
        if (registry_.type(element.name()) == &element)
            names.emplace_back(element.name());
    std::ranges::sort(names);
    names.erase(std::ranges::unique(names).begin(), names.end());
    return names;
}

} // namespace fumlvm::alf
