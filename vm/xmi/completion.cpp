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

/// Whether `member` is `owner`, or holds it. Throws if that lies too deep.
bool holds(const Element& member, const Element* owner) {
    for (std::uint32_t depth = 1; owner && owner != &member; owner = owner->owner(), ++depth)
        if (depth >= LoadLimits::nesting)
            throw Error("limit", fmt::format("elements are nested more than {} deep", LoadLimits::nesting),
                        "flatten the model", {member.document().path, member.line()});
    return owner != nullptr;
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

void moveMembers(Model& model, std::vector<Membership> memberships, Diagnostics& warnings) {
    addStrayNodes(model, memberships);
    std::ranges::sort(memberships, {}, [](const Membership& membership) {
        return std::pair(membership.member->index(), membership.owner->index());
    });
    for (const auto& [owner, role, member] : memberships) {
        if (holds(*member, owner))
            warnings.push_back({Severity::Warning, "cycle",
                                fmt::format("'{}' is said to contain itself; it stays where it was written",
                                            member->label()),
                                "remove the reference that makes it a part of one of its own parts",
                                member->location()});
        else if (canMove(*member, *owner))
            model.adopt(*owner, role, *member);
    }
    // A later move may have put an earlier one's owner deeper.
    for (const Membership& membership : memberships)
        holds(*membership.member, membership.member->owner());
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

} // namespace fumlvm::xmi
