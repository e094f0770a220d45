#include "tools/session/entries.h"

#include "tools/session/candidates.h"
#include "vm/model/alf.h"
#include "vm/model/simulation_config.h"
#include "vm/model/structure.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace fumlvm {
namespace {

constexpr std::size_t mostCandidatesShown = 20;

bool hasBehavior(const Element& type) {
    return classifierBehaviorOf(type) && !type.is(Metaclass::Behavior);
}

/// A block, instance or configuration that has no behavior of its own.
bool isOnlyBuilt(const Element& element) {
    return isSystemInstance(element) || isSimulationConfig(element) ||
           (isSystem(element) && !hasBehavior(element));
}

bool canRun(const Element& element) {
    if (element.is(Metaclass::Behavior))
        return element.is(Metaclass::Activity) || element.is(Metaclass::StateMachine) ||
               (element.is(Metaclass::OpaqueBehavior) && !bodyOf(element).empty());
    if (element.is(Metaclass::Operation))
        return element.ref("method") || isDefaultConstructor(element) ||
               (element.owner() && hasBehavior(*element.owner()));
    return element.is(Metaclass::Class)
               ? hasBehavior(element) || isOnlyBuilt(element) || isConstructedByAlf(element)
               : element.is(Metaclass::InstanceSpecification) && isOnlyBuilt(element);
}

bool isAlfActivity(const Element& element) {
    return element.is(Metaclass::Behavior) && element.role() != "ownedBehavior" && isFromAlf(element);
}

/// Whether there is anything behind it. To a name, a message about what is lacking is the better answer.
bool isComplete(const Element& entry) {
    // Its class stands for a constructor without parameters.
    if (isConstructor(entry) && isFromAlf(entry) && inputsOf(entry).empty())
        return false;
    if (isConstructedByAlf(entry))
        return true;
    const auto hasVertex = [](const Element* region) { return region->ref("subvertex") != nullptr; };
    if (entry.is(Metaclass::StateMachine))
        return entry.ref("extendedStateMachine") || std::ranges::any_of(entry.refs("region"), hasVertex);
    if (entry.is(Metaclass::Behavior) || entry.is(Metaclass::InstanceSpecification))
        return canRun(entry);
    const Element* behind = entry.is(Metaclass::Operation) ? entry.ref("method")
                            : isSimulationConfig(entry)
                                ? stereotypeOf(entry, "SimulationConfig")->ref("executionTarget")
                                : classifierBehaviorOf(entry);
    if (!behind || isSystem(entry))
        return isDefaultConstructor(entry) || (isSystem(entry) && !isSimulationConfig(entry));
    const bool leadsOn =
        behind->is(Metaclass::Behavior) || (isSimulationConfig(entry) && !isSimulationConfig(*behind));
    return leadsOn && canRun(*behind) && isComplete(*behind);
}

/// Whether a native, or a clear message from the compiler, may come of running it all the same.
bool isCallable(const Element& element) {
    return element.is(Metaclass::Behavior) || element.is(Metaclass::Operation);
}

template <class Predicate>
Elements elementsWhere(const Model& model, Predicate wanted) {
    Elements found;
    for (const Element& element : model.elements())
        if (wanted(element))
            found.push_back(&element);
    return found;
}

/// A method needs its operation, and a classifier behavior its class, to get an object to run on.
void preferCallers(Elements& matches) {
    std::unordered_set<const Element*> called;
    for (const Element* match : matches) {
        for (const Element* method : match->refs("method"))
            called.insert(method);
        if (!match->is(Metaclass::Behavior))
            called.insert(match->ref("classifierBehavior"));
    }
    prefer(matches, [&](const Element& match) { return !called.contains(&match); });
}

bool isMachine(const Element& element) {
    return element.is(Metaclass::StateMachine);
}

bool isOfStructure(const Element& element) {
    return isOnlyBuilt(element) || isDefaultConstructor(element);
}

/// Of the elements that a name fits, those that the user can have meant.
Elements narrow(const Model& model, Elements matches, std::string_view name) {
    std::erase_if(matches, [](const Element* match) { return !isCallable(*match) && !canRun(*match); });
    // State machines and systems come last, so that a name means the same in all releases.
    prefer(matches,
           [](const Element& match) { return canRun(match) && !isMachine(match) && !isOfStructure(match); });
    prefer(matches, [&](const Element& match) { return isOwn(model, match); });
    prefer(matches, [&](const Element& match) {
        return match.document().text.empty() || &match.document() == &model.documents().front();
    });
    prefer(matches, [&](const Element& match) { return match.qualifiedName() == name; });
    prefer(matches, canRun);
    preferCallers(matches);
    // A constructor has the name of its class.
    const std::unordered_set<const Element*> owners(matches.begin(), matches.end());
    prefer(matches, [&](const Element& match) {
        return !match.is(Metaclass::Operation) || !owners.contains(match.owner());
    });
    // Cameo names an instance after its block.
    prefer(matches, [](const Element& match) { return !match.is(Metaclass::InstanceSpecification); });
    return matches;
}

std::string shortestName(const Model& model, const Element& entry, const Elements& namesakes) {
    constexpr std::size_t mostCompared = 200;
    if (namesakes.size() == 1)
        return std::string(entry.name());
    std::string tail;
    for (const Element* part = &entry; part && namesakes.size() <= mostCompared; part = part->owner()) {
        tail = tail.empty() ? part->label() : fmt::format("{}::{}", part->label(), tail);
        Elements matches = namesakes;
        std::erase_if(matches, [&](const Element* match) { return !isNamedBy(*match, tail); });
        if (narrow(model, std::move(matches), tail) == Elements{&entry})
            return tail;
    }
    return fmt::format("#{}", entry.id());
}

Error entryError(const Model& model, std::string message, std::string remedy, Elements candidates = {}) {
    Error error("unknown-entry", std::move(message), std::move(remedy),
                {.file = model.documents().front().path});
    const std::size_t total = candidates.size();
    candidates.resize(std::min(total, mostCandidatesShown));
    const std::vector<std::string> names = shortestNames(model, candidates);
    std::vector<Related>& related = error.diagnostic().related;
    for (std::size_t i = 0; i < candidates.size(); ++i)
        related.push_back(
            {names[i], {.file = candidates[i]->document().path, .line = candidates[i]->line()}});
    if (total > candidates.size())
        related.push_back({fmt::format("and {} more, which 'fumlvm list' shows", total - candidates.size())});
    return error;
}

/// Drops what is there for the sake of a state machine: its behaviors and submachines, the machines that it
/// extends, and the operations and activities of its class.
void preferMachines(const Model& model, Elements& entries) {
    std::unordered_set<const Element*> wholes;
    std::unordered_set<const Element*> used;
    for (const Element& element : model.elements()) {
        if (isMachine(element))
            wholes.insert({&element, contextOf(element)});
        if (const Element* own = element.is(Metaclass::Class) ? element.ref("classifierBehavior") : nullptr;
            own && isMachine(*own))
            wholes.insert(&element);
        if (isMachine(element) || element.is(Metaclass::State))
            used.insert({element.ref("submachine"), element.ref("extendedStateMachine")});
    }
    prefer(entries, [&](const Element& entry) {
        const Element* whole = entry.owner();
        while (whole && !wholes.contains(whole))
            whole = whole->owner();
        const bool isPart =
            whole && isCallable(entry) && (!isMachine(entry) || isMachine(*whole) || hasBehavior(*whole));
        return !isPart && !used.contains(&entry);
    });
}

const Element& onlyEntry(const Model& model, bool isSentEvents) {
    if (const Element* unit = mainUnitOf(model); unit && canRun(*unit))
        return *unit;
    Elements entries = entriesOf(model);
    std::erase_if(entries, [](const Element* entry) { return isOfStructure(*entry); });
    // In an Alf package, classes and private activities are there for the sake of the public activities.
    prefer(entries, [](const Element& entry) {
        return isAlfActivity(entry) && entry.text("visibility") != "private";
    });
    preferCallers(entries);
    // State machines come last here too.
    const auto isOther = [](const Element* entry) { return !isMachine(*entry); };
    if (!isSentEvents && std::ranges::count_if(entries, isOther) == 1)
        return **std::ranges::find_if(entries, isOther);
    preferMachines(model, entries);
    const Elements systems = entries.size() == 1 ? Elements() : outermostSystemsOf(model);
    if (systems.size() == 1)
        return *systems.front();
    for (const Element* system : systems)
        if (std::ranges::count(entries, system) == 0)
            entries.push_back(system);
    if (entries.empty())
        throw entryError(
            model, "the file has no activity, state machine, operation, active class or block to run", "");
    if (entries.size() > 1)
        throw entryError(model, fmt::format("the file has {} entries that can run", entries.size()),
                         "name one of them after the file", entries);
    return *entries.front();
}

Error noSuchEntry(const Model& model, std::string_view name) {
    const Elements entries = entriesOf(model);
    std::vector<std::string> known;
    for (const Element* entry : entries) {
        known.emplace_back(entry->name());
        if (name.starts_with('#'))
            known.push_back(fmt::format("#{}", entry->id()));
    }
    const std::size_t separator = name.rfind("::");
    std::string remedy =
        didYouMean(name.substr(separator == std::string_view::npos ? 0 : separator + 2), known);
    std::string message = fmt::format(
        "there is no activity, state machine, operation, active class, block or instance '{}'", name);
    if (!remedy.empty() || entries.empty())
        return entryError(model, std::move(message), std::move(remedy));
    return entryError(model, std::move(message), "name one of these", entries);
}

Error cannotRun(const Model& model, const Element& element) {
    Elements inside = entriesOf(model);
    std::erase_if(inside, [&](const Element* entry) { return entry->owner() != &element; });
    Error error =
        entryError(model,
                   fmt::format("the {} '{}' cannot run{}", nameOf(element.metaclass()), element.label(),
                               element.is(Metaclass::Class)
                                   ? ": it has no classifier behavior, parts, ports or constraints"
                                   : ""),
                   "name a behavior, an operation, an active class, a block or an instance", inside);
    error.diagnostic().location = element.location();
    return error;
}

std::string parameterText(const Element& parameter, const std::string& name) {
    const std::string type = typeTextOf(parameter);
    const std::string_view direction = parameter.text("direction").value_or("in");
    return fmt::format("{}{}{}{}{}", direction == "in" ? "" : direction, direction == "in" ? "" : " ", name,
                       parameter.ref("type") ? ": " : "", type);
}

} // namespace

Elements entriesOf(const Model& model) {
    return elementsWhere(model, [&](const Element& element) {
        return canRun(element) && isOwn(model, element) &&
               (!element.is(Metaclass::OpaqueBehavior) || isAlfActivity(element)) && isComplete(element);
    });
}

Elements outermostSystemsOf(const Model& model) {
    Elements systems = elementsWhere(model, [&](const Element& element) {
        return (element.is(Metaclass::Class) ? isSystem(element) : isSystemInstance(element)) &&
               isOwn(model, element);
    });
    if (systems.empty())
        return systems;
    std::unordered_set<const Element*> inner;
    for (const Element& element : model.elements())
        if (element.is(Metaclass::Property) && isPart(element) && element.ref("type") != element.owner())
            inner.insert(element.ref("type"));
        else if (element.is(Metaclass::InstanceValue))
            inner.insert(element.ref("instance"));
        else if (element.is(Metaclass::Generalization))
            inner.insert(element.ref("general"));
    prefer(systems, [&](const Element& system) { return !inner.contains(&system); });
    prefer(systems, [](const Element& system) { return !isConstraintBlock(system); });
    return systems;
}

const Element& findEntry(const Model& model, std::string_view name, bool isSentEvents) {
    if (name.empty())
        return onlyEntry(model, isSentEvents);
    const Elements named = elementsWhere(model, [&](const Element& element) {
        if (name.starts_with('#') && name.size() > 1 && element.id() == name.substr(1))
            return true;
        return (element.is(Metaclass::Classifier) || element.is(Metaclass::Operation) ||
                element.is(Metaclass::Package) || element.metaclass() == Metaclass::InstanceSpecification) &&
               isNamedBy(element, name);
    });
    const Elements matches = narrow(model, named, name);
    if (matches.empty())
        throw named.empty() ? noSuchEntry(model, name) : cannotRun(model, *named.front());
    if (matches.size() > 1)
        throw entryError(model, fmt::format("'{}' is ambiguous", name), "name one of these", matches);
    return *matches.front();
}

std::vector<std::string> shortestNames(const Model& model, const Elements& entries) {
    std::unordered_map<std::string_view, Elements> namesakes;
    for (const Element& element : model.elements())
        if (!element.name().empty() && (isCallable(element) || canRun(element)))
            namesakes[element.name()].push_back(&element);
    std::vector<std::string> names;
    for (const Element* entry : entries)
        names.push_back(shortestName(model, *entry, namesakes[entry->name()]));
    return names;
}

const Element& classOfSelf(const Element& entry) {
    if (isSimulationConfig(entry))
        return classOfSelf(*simulationConfigOf(entry).target);
    if (isSystemInstance(entry))
        return mainClassifierOf(entry);
    if (entry.is(Metaclass::Operation))
        return *entry.owner();
    const Element* context = entry.is(Metaclass::Behavior) ? contextOf(entry) : nullptr;
    return context ? *context : entry;
}

std::vector<std::string> distinctNames(const Elements& elements) {
    std::unordered_map<std::string_view, int> uses;
    std::vector<std::string> names;
    for (const Element* element : elements) {
        std::string_view name = element->name();
        if (name.empty())
            name = directionOf(*element) == Direction::Return ? "result" : "unnamed";
        const int use = ++uses[name];
        names.push_back(use == 1 ? std::string(name) : fmt::format("{}#{}", name, use));
    }
    return names;
}

std::string multiplicityTextOf(const Element& typed) {
    try {
        const auto [lower, upper] = multiplicityOf(typed);
        if (upper == Multiplicity::unlimited)
            return lower == 0 ? "*" : fmt::format("{}..*", lower);
        return lower == upper ? std::to_string(upper) : fmt::format("{}..{}", lower, upper);
    } catch (const Error&) {
        return "?"; // A bound in prose is no reason to hide the rest of a signature.
    }
}

std::string typeTextOf(const Element& typed) {
    const Element* type = typed.ref("type");
    const std::string bounds = multiplicityTextOf(typed);
    return (type ? type->label() : "") + (bounds == "1" ? "" : "[" + bounds + "]");
}

Elements parametersOf(const Element& entry) {
    if (isCallable(entry))
        return effectiveParametersOf(entry);
    if (isSimulationConfig(entry))
        return parametersOf(*stereotypeOf(entry, "SimulationConfig")->ref("executionTarget"));
    const Element* behavior = classifierBehaviorOf(classOfSelf(entry));
    return behavior ? behavior->refs("ownedParameter") : Elements();
}

std::string signatureOf(const Element& entry) {
    const Elements parameters = parametersOf(entry);
    std::vector<std::string> parts = distinctNames(parameters);
    for (std::size_t i = 0; i < parts.size(); ++i)
        parts[i] = parameterText(*parameters[i], parts[i]);
    return fmt::format("({})", join(parts, ", "));
}

} // namespace fumlvm
