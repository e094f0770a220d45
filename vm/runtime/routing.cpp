#include "vm/runtime/routing.h"

#include "vm/model/structure.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

namespace fumlvm {
namespace {

/// The object itself, or for an interaction point, also a nested one, the object whose port it is.
const Value& holderOf(const Value& object) {
    const Value* holder = &object;
    while (isInteractionPoint(*holder))
        holder = &placementOf(*holder)->container;
    return *holder;
}

bool refersTo(World& world, const Value& whole, const Value& part) {
    return std::ranges::any_of(
        membersOf(typeOf(whole)->classifiers(), "ownedAttribute"), [&](const Element* property) {
            const Value values = valuesOf(world, whole, *property);
            return std::ranges::any_of(values.items(),
                                       [&](const Value& value) { return equal(value, part); });
        });
}

/// Two ports of one object may be joined inside it, or by a loop outside.
bool areJoinedInside(const Value& point, const Value& other) {
    const auto hasEndAt = [](const Element& connector, const Value& at) {
        return std::ranges::any_of(connector.refs("end"), [&](const Element* end) {
            return end->ref("role") && standsFor(*placementOf(at)->role, *end->ref("role")) &&
                   !end->ref("partWithPort");
        });
    };
    return std::ranges::any_of(
        membersOf(typeOf(holderOf(point))->classifiers(), "ownedConnector"),
        [&](const Element* connector) { return hasEndAt(*connector, point) && hasEndAt(*connector, other); });
}

/// Follows a message from point to point.
class Walk {
public:
    /// A point that is passed, or a receiver.
    struct Stop {
        Value object;
        Crossing crossing = Crossing::In;
    };

    Walk(World& world, const Value& point, Crossing crossing) : world_(world), pending_{{point, crossing}} {
        while (!pending_.empty()) {
            const Stop stop = std::move(pending_.back());
            pending_.pop_back();
            if (seen_.emplace(&stop.object.as<Object>(), stop.crossing).second)
                visit(stop);
        }
    }

    Value receivers;
    std::vector<Stop> deadEnds;

private:
    void visit(const Stop& stop) {
        const Placement* placement = placementOf(stop.object);
        const bool goesIn = stop.crossing == Crossing::In;
        if (!isInteractionPoint(stop.object) || (goesIn && placement->port == PortKind::Behavior))
            return receivers.append(world_.heap(), stop.object);
        const std::vector<Stop> next = stopsAfter(stop);
        pending_.insert(pending_.end(), next.rbegin(), next.rend());
        if (!next.empty())
            return;
        if (isInteractionPoint(placement->container))
            pending_.push_back({placement->container, stop.crossing});
        else if (goesIn ? placement->port != PortKind::Delegating : isBehaviorPortFromInside(stop))
            receivers.append(world_.heap(), stop.object);
        else
            deadEnds.push_back(stop);
    }

    /// A part that is connected to a behavior port of its container, and to nothing beyond, means the
    /// container.
    bool isBehaviorPortFromInside(const Stop& stop) const {
        return seen_.size() > 1 && placementOf(stop.object)->port == PortKind::Behavior;
    }

    std::vector<Stop> stopsAfter(const Stop& stop) {
        std::vector<const LinkList*> lists;
        for (const LinkList* list = stop.object.as<Object>().links; list; list = list->next)
            if (list->end->is(Metaclass::ConnectorEnd) || !isOwnershipLink(*list->first, stop.object))
                lists.push_back(list);
        std::vector<Stop> next;
        for (const LinkList* list : std::views::reverse(lists))
            for (Link* link = list->first; link; link = link->ends()[Links::endIn(*link, *list)].next)
                for (const LinkEnd& end : link->ends())
                    if (end.list != list && end.value.is(ValueKind::Object) &&
                        !end.value.as<Object>().isDestroyed())
                        follow(stop, end.value, next);
        return next;
    }

    /// A port may be an association end, and so may the properties of its type.
    static bool isOwnershipLink(Link& link, const Value& point) {
        const Value& container = placementOf(point)->container;
        return std::ranges::any_of(link.ends(), [&](const LinkEnd& end) {
            const Placement* other = placementOf(end.value);
            return equal(end.value, container) || (other && equal(other->container, point));
        });
    }

    void follow(const Stop& from, const Value& to, std::vector<Stop>& next) {
        const Value& here = holderOf(from.object);
        const Value& there = holderOf(to);
        const bool isSameHolder = equal(here, there);
        const bool isInside = isSameHolder ? areJoinedInside(from.object, to) : encloses(here, there);
        if (isInside != (from.crossing == Crossing::In))
            return;
        const bool leaves = isInteractionPoint(to) && (isSameHolder ? isInside : encloses(there, here));
        next.push_back({to, leaves ? Crossing::Out : Crossing::In});
    }

    /// An object that a behavior has put into a role has no placement to say so.
    bool encloses(const Value& whole, const Value& part) {
        const Placement* inner = placementOf(part);
        const Placement* outer = placementOf(whole);
        if (inner && outer && !inner->container.empty() && equal(inner->container, outer->container))
            return false;
        if (liesWithin(part, whole) || liesWithin(whole, part))
            return liesWithin(part, whole);
        return refersTo(world_, whole, part);
    }

    World& world_;
    std::vector<Stop> pending_;
    std::set<std::pair<const Object*, Crossing>> seen_;
};

} // namespace

const Value& receiversOf(World& world, const Value& point, Crossing crossing) {
    Placement::Route& route = placementOf(point)->routes[static_cast<std::size_t>(crossing)];
    if (route.revision != world.links().revision()) [[unlikely]]
        route = {world.links().revision(), Walk(world, point, crossing).receivers};
    return route.receivers;
}

Crossing crossingAt(World& world, const Value& point, const Value& sender) {
    const Value& receivers = receiversOf(world, point, Crossing::In);
    // A port that falls back on its owner is not how the owner talks to itself.
    const bool leadsIn =
        !receivers.empty() && (placementOf(point)->port == PortKind::Behavior || !equal(receivers, point));
    return leadsIn || !liesWithin(sender, holderOf(point)) ? Crossing::In : Crossing::Out;
}

Addressee addresseeOf(const Value& receiver) {
    const Placement* placement = placementOf(receiver);
    if (!placement || placement->port == PortKind::None || placement->port == PortKind::Full)
        return {receiver, nullptr};
    return {holderOf(receiver), placement->role};
}

void sendThrough(World& world, const Value& point, Crossing crossing, const Occurrence& occurrence,
                 const Element* site) {
    const Value& receivers = receiversOf(world, point, crossing);
    for (const Value& receiver : receivers.items()) {
        const auto [object, port] = addresseeOf(receiver);
        world.messages().push({object, {occurrence.event, occurrence.sender, port}});
    }
    if (!receivers.empty())
        return;
    warnOfLoss(world, point, crossing, fmt::format("'{}'", occurrence.name()), site);
    // So that a trace shows where it was discarded.
    if (!point.as<Object>().activation)
        world.messages().push({point, occurrence});
}

void warnOfLoss(World& world, const Value& point, Crossing crossing, std::string_view what,
                const Element* site) {
    constexpr std::size_t mostNamed = 3;
    if (world.hasWarned(site, "discarded"))
        return;
    const Walk walk(world, point, crossing);
    std::vector<std::string> clauses;
    for (const Walk::Stop& end : walk.deadEnds | std::views::take(mostNamed))
        clauses.push_back(fmt::format("the port '{}' {}", pathTo(end.object),
                                      end.crossing == Crossing::In
                                          ? "is no behavior port, and no connector leads inwards from it"
                                          : "has no connector that leads outwards"));
    if (clauses.empty())
        clauses.push_back(fmt::format(walk.receivers.empty()
                                          ? fmt::runtime("the connectors from the port '{}' lead in a circle")
                                          : fmt::runtime("nothing behind the port '{}' has that operation"),
                                      pathTo(point)));
    const bool endsInwards = !walk.deadEnds.empty() && walk.deadEnds.front().crossing == Crossing::In;
    world.warn(site, "discarded", fmt::format("{} is lost: {}", what, join(clauses, "; ")),
               endsInwards ? "set the port's isBehavior, or connect it to a part"
                           : "connect the port to one that leads to a receiver");
}

} // namespace fumlvm
