#include "vm/xmi/completion.h"

#include "vm/model/uml.h"
#include "vm/xmi/load_limits.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace fumlvm::xmi {
namespace {

/// If an element of `metaclass` has a target under `key`, the target has it under `opposite`.
struct Opposition {
    Metaclass metaclass;
    PropertyName key;
    Metaclass target;
    PropertyName opposite;
};

constexpr Opposition oppositions[] = {
    {Metaclass::Operation, "method", Metaclass::Behavior, "specification"},
    {Metaclass::Reception, "method", Metaclass::Behavior, "specification"},
    {Metaclass::Behavior, "specification", Metaclass::Operation, "method"},
    {Metaclass::Behavior, "specification", Metaclass::Reception, "method"},
    {Metaclass::Association, "memberEnd", Metaclass::Property, "association"},
    {Metaclass::Association, "ownedEnd", Metaclass::Property, "association"},
    {Metaclass::Property, "association", Metaclass::Association, "memberEnd"},
    {Metaclass::ExpansionRegion, "inputElement", Metaclass::ExpansionNode, "regionAsInput"},
    {Metaclass::ExpansionRegion, "outputElement", Metaclass::ExpansionNode, "regionAsOutput"},
    {Metaclass::ExpansionNode, "regionAsInput", Metaclass::ExpansionRegion, "inputElement"},
    {Metaclass::ExpansionNode, "regionAsOutput", Metaclass::ExpansionRegion, "outputElement"},
    {Metaclass::Clause, "predecessorClause", Metaclass::Clause, "successorClause"},
    {Metaclass::Clause, "successorClause", Metaclass::Clause, "predecessorClause"},
    {Metaclass::InterruptibleActivityRegion, "node", Metaclass::ActivityNode, "inInterruptibleRegion"},
    {Metaclass::InterruptibleActivityRegion, "interruptingEdge", Metaclass::ActivityEdge, "interrupts"},
    {Metaclass::ActivityNode, "inInterruptibleRegion", Metaclass::InterruptibleActivityRegion, "node"},
    {Metaclass::ActivityEdge, "interrupts", Metaclass::InterruptibleActivityRegion, "interruptingEdge"},
    {Metaclass::ActivityNode, "incoming", Metaclass::ActivityEdge, "target"},
    {Metaclass::ActivityNode, "outgoing", Metaclass::ActivityEdge, "source"},
};

struct Fact {
    const Element* from;
    PropertyName key;
    const Element* to;

    auto operator<=>(const Fact&) const = default;
};

/// The elements that must be fully defined before this one is.
Elements basesOf(const Element& element) {
    Elements bases;
    for (const Element::Entry& entry : element.entries()) {
        if (!entry.element)
            continue;
        if (entry.key.view().starts_with("redefined"))
            bases.push_back(entry.element);
        else if (const Element* general =
                     entry.key == "generalization" ? entry.element->ref("general") : nullptr)
            bases.push_back(general);
    }
    return bases;
}

struct Visit {
    const Element* element;
    Elements bases;
};

Error cycleError(const std::vector<Visit>& path, const Element& again) {
    constexpr std::size_t mostRelated = 10;
    const std::string_view verb = again.is(Metaclass::Classifier) ? "specializes" : "redefines";
    Error error("cycle", fmt::format("'{}' {} itself", again.label(), verb),
                "remove one of the generalizations or redefinitions in the cycle", again.location());
    std::vector<Related>& related = error.diagnostic().related;
    auto step = std::ranges::find(path, &again, &Visit::element);
    while (++step != path.end() && related.size() < mostRelated)
        related.push_back({fmt::format("through '{}'", step->element->label()), step->element->location()});
    return error;
}

/// Visual Paradigm writes an activity's nodes in the package, beside the activity.
void addStrayNodes(Model& model, std::vector<Membership>& memberships) {
    for (const Element& edge : model.elements()) {
        if (!edge.is(Metaclass::ActivityEdge) || !edge.owner() || !edge.owner()->is(Metaclass::Activity))
            continue;
        for (const Element::Entry& end : edge.entries()) {
            const Element* node =
                end.element && end.element->is(Metaclass::Pin) ? end.element->owner() : end.element;
            if (node && node->role() == "packagedElement" && node->is(Metaclass::ActivityNode))
                memberships.push_back({model.edit(*edge.owner()), "node", model.edit(*node)});
        }
    }
}

/// Throws if `member` would own itself, or lie too deep, under `owner`.
void checkPlace(const Element& member, const Element* owner) {
    for (std::uint32_t depth = 1; owner; owner = owner->owner(), ++depth) {
        if (owner == &member)
            throw Error("cycle", fmt::format("'{}' contains itself", member.label()),
                        "remove the reference that makes it a part of one of its own parts",
                        member.location());
        if (depth >= LoadLimits::nesting)
            throw Error("limit", fmt::format("elements are nested more than {} deep", LoadLimits::nesting),
                        "flatten the model", {member.document().path, member.line()});
    }
}

/// Only an element that is loosely placed can be claimed: a file's root, a node in a package, or a
/// node or edge that an activity holds for one of its structured nodes.
bool canMove(const Element& member, const Element& owner) {
    const Element* present = member.owner();
    if (!present)
        return !member.is(Metaclass::StereotypeApplication);
    if (present->is(Metaclass::Package))
        return member.is(Metaclass::ActivityNode);
    return (member.is(Metaclass::ActivityNode) || member.is(Metaclass::ActivityEdge)) &&
           present == enclosing(owner, Metaclass::Activity) && owner.is(Metaclass::StructuredActivityNode);
}

} // namespace

void moveMembers(Model& model, std::vector<Membership> memberships) {
    addStrayNodes(model, memberships);
    std::ranges::sort(memberships, {}, [](const Membership& membership) {
        return std::pair(membership.member->index(), membership.owner->index());
    });
    for (const auto& [owner, role, member] : memberships) {
        checkPlace(*member, owner);
        if (canMove(*member, *owner))
            model.adopt(*owner, role, *member);
    }
    // A later move may have put an earlier one's owner deeper.
    for (const Membership& membership : memberships)
        checkPlace(*membership.member, membership.member->owner());
}

void addOpposites(Model& model) {
    std::vector<std::vector<const Opposition*>> byMetaclass(metaclassCount);
    for (std::size_t metaclass = 0; metaclass < metaclassCount; ++metaclass)
        for (const Opposition& opposition : oppositions)
            if (specializes(static_cast<Metaclass>(metaclass), opposition.metaclass))
                byMetaclass[metaclass].push_back(&opposition);

    std::set<Fact> known;
    std::vector<Fact> implied;
    for (const Element& element : model.elements())
        for (const Opposition* opposition : byMetaclass[static_cast<std::size_t>(element.metaclass())])
            for (const auto& [key, text, target] : element.entries())
                if (target && key == opposition->key && target->is(opposition->target)) {
                    known.insert({&element, key, target});
                    implied.push_back({target, opposition->opposite, &element});
                    if (key == "ownedEnd")
                        implied.push_back({&element, "memberEnd", target});
                }
    for (const Fact& fact : implied) {
        Element* from = model.edit(*fact.from);
        const bool hasThatEnd = (fact.key == "source" || fact.key == "target") && fact.from->ref(fact.key);
        if (from && !hasThatEnd && known.insert(fact).second)
            model.addRef(*from, fact.key, *fact.to);
    }
}

void refuseCycles(const Model& model) {
    enum class State : std::uint8_t { New, Open, Done };
    std::vector<State> states(model.elements().empty() ? 0 : model.elements().back().index() + 1);
    std::vector<Visit> path;
    const auto enter = [&](const Element& element) {
        if (states[element.index()] == State::Open)
            throw cycleError(path, element);
        if (states[element.index()] == State::New) {
            states[element.index()] = State::Open;
            path.push_back({&element, basesOf(element)});
        }
    };
    for (const Element& start : model.elements()) {
        if (start.is(Metaclass::Classifier) || start.is(Metaclass::Operation) ||
            start.is(Metaclass::Property))
            enter(start);
        while (!path.empty()) {
            if (Elements& bases = path.back().bases; !bases.empty()) {
                const Element* base = bases.back();
                bases.pop_back();
                enter(*base);
            } else {
                states[path.back().element->index()] = State::Done;
                path.pop_back();
            }
        }
    }
}

} // namespace fumlvm::xmi
