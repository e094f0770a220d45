#include "vm/assembly/parts.h"

#include "vm/actions/actions.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <unordered_set>

namespace fumlvm::assembly {
namespace {

PortKind portKindOf(const Element& property) {
    if (!isInteractionPort(property))
        return PortKind::None;
    if (property.flag("isBehavior"))
        return PortKind::Behavior;
    const Element* type = property.ref("type");
    if (stereotypeOf(property, "FullPort") || (type && classifierBehaviorOf(*type)))
        return PortKind::Full;
    const bool isProxy = stereotypeOf(property, "ProxyPort") || stereotypeOf(property, "FlowPort");
    return isProxy ? PortKind::Proxy : PortKind::Delegating;
}

/// A property as construction fills it.
class Role {
public:
    explicit Role(const Element& property)
        : property_(property), port_(portKindOf(property)),
          isComposite_(port_ != PortKind::None || property.text("aggregation") == "composite" ||
                       isConstraintProperty(property)) {
        // A link for an end that is redefined lets the general class's behaviors find the part too.
        Elements ends = redefinedBy(property);
        ends.insert(ends.begin(), &property);
        for (const Element* end : ends)
            if (associationOf(*end))
                linkers_.push_back(actions::addEndValue(*end, true));
    }

    const Element& property() const { return property_; }

    void store(Call& call, const Value& whole, const Value& values, Provenance provenance) const {
        static constexpr std::array<std::uint32_t, 2> both{0, 1};
        for (const Native& linker : linkers_) {
            const std::array arguments{whole, values};
            Value result;
            Call linking(call.world(), call.site(), arguments.data(), both, &result);
            linker.function(linking);
        }
        auto& object = whole.as<Object>();
        if (const std::uint32_t slot = object.type().slotOf(property_); slot != Type::absent) {
            object.slots()[slot] = values;
            call.world().locus().noteWrite(object, object.slots()[slot]);
            if (provenance != Provenance::Default)
                Placement::of(object).cell(slot).provenance = provenance;
        }
    }

    /// False if that would make the whole a part of itself.
    bool place(const Value& whole, const Value& part, std::size_t position) const {
        if (!isComposite_ || !part.is(ValueKind::Object) || part.as<Object>().isDestroyed())
            return true;
        if (liesWithin(whole, part))
            return false;
        placeNew(whole, part, position);
        return true;
    }

    void placeNew(const Value& whole, const Value& part, std::size_t position) const {
        Placement& placement = Placement::of(part.as<Object>());
        placement.container = whole;
        placement.role = &property_;
        placement.position = static_cast<std::uint32_t>(position);
        placement.port = port_;
        placement.routes = {};
    }

private:
    const Element& property_;
    PortKind port_;
    bool isComposite_;
    std::vector<Native> linkers_;
};

struct InstanceScopes : LibraryState {
    void restart() override {
        objects.clear();
        order.clear();
        starts.clear();
    }

    std::unordered_map<const Element*, Value> objects;
    Elements order;
    std::vector<std::size_t> starts; ///< Of each open scope, in `order`.
};

/// The links that connectors of `whole` have made to a part that it no longer has, or to that part's ports.
void disconnect(World& world, const Value& whole, const Value& part) {
    std::vector<Value> ends{part};
    for (const Value& slot : part.as<Object>().slots())
        for (const Value& value : slot.items())
            if (isInteractionPoint(value) && equal(placementOf(value)->container, part))
                ends.push_back(value);
    const auto isInWhole = [&](const LinkEnd& other) {
        return !liesWithin(other.value, part) && !equal(other.value, whole) && liesWithin(other.value, whole);
    };
    std::vector<Link*> links;
    std::unordered_set<Link*> seen;
    for (const Value& end : ends)
        for (const LinkList* list = end.as<Object>().links; list; list = list->next)
            for (Link* link = list->first; link; link = link->ends()[Links::endIn(*link, *list)].next)
                if ((isInteractionPoint(part) || std::ranges::any_of(link->ends(), isInWhole)) &&
                    seen.insert(link).second)
                    links.push_back(link);
    for (Link* link : links)
        world.links().destroy(*link);
}

void releaseRemoved(World& world, const Value& whole, const Element& property, const Value& before) {
    std::unordered_set<const Value*, ValueHash, ValueEquality> kept;
    const Value after = valuesOf(world, whole, property);
    for (const Value& part : after.items())
        kept.insert(&part);
    for (const Value& part : before.items()) {
        if (!part.is(ValueKind::Object) || kept.contains(&part))
            continue;
        disconnect(world, whole, part);
        // An interaction point stays one, which now leads nowhere.
        if (Placement* placement = placementOf(part); placement && placement->port == PortKind::None &&
                                                      placement->role == &property &&
                                                      equal(placement->container, whole))
            placement->container = {};
    }
}

Native followValueEdits(const Element& property, Native edit) {
    edit.function = [&property, function = std::move(edit.function)](Call& call) {
        function(call);
        Placement* placement = placementOf(call[0]);
        const std::uint32_t slot = placement ? typeOf(call[0])->slotOf(property) : Type::absent;
        if (slot == Type::absent)
            return;
        if (const std::shared_ptr<ValueNetwork> network = placement->network)
            network->noteWrite(call.object(0), slot);
        else if (!placement->isCommissioned)
            placement->cell(slot).provenance = Provenance::Input;
    };
    return edit;
}

Native followPartEdits(const Element& property, Native edit, bool mayRemove) {
    edit.function = [role = Role(property), function = std::move(edit.function), mayRemove](Call& call) {
        if (!call[0].is(ValueKind::Object))
            return function(call);
        const Value before = mayRemove ? valuesOf(call.world(), call[0], role.property()) : Value();
        function(call);
        const Value added = mayRemove ? valuesOf(call.world(), call[0], role.property()) : call[1];
        if (!before.empty())
            releaseRemoved(call.world(), call[0], role.property(), before);
        for (std::size_t position = 0; const Value& part : added.items())
            role.place(call[0], part, added.size() > 1 ? ++position : 0);
        if (const Placement* placement = placementOf(call[0]))
            if (const std::shared_ptr<ValueNetwork> network = placement->network)
                network->noteRestructuring();
    };
    return edit;
}

} // namespace

bool holdsObjects(const Element& property) {
    const Element* type = property.ref("type");
    return isInteractionPort(property) ||
           (type && (type->is(Metaclass::Class) || type->is(Metaclass::Interface)));
}

Native adopt(const Blueprint& blueprint) {
    return {[&blueprint](Call& call) {
        if (call.object(0).isDestroyed())
            throw Error("destroyed-object", "a constructor is called on an object that was destroyed",
                        "use a control flow to destroy the object only afterwards");
        Placement& placement = Placement::of(call.object(0));
        placement.blueprint = &blueprint;
        placement.isCommissioned = false;
    }};
}

Native create(Elements classifiers) {
    return {.function =
                [classifiers = std::move(classifiers)](Call& call) {
                    Locus& locus = call.world().locus();
                    call.result() = locus.create(locus.typeOf(classifiers));
                },
            .total = true};
}

Native createParts(const Element& property, Elements classifiers, std::uint32_t count) {
    return {[role = Role(property), classifiers = std::move(classifiers), count](Call& call) {
        Locus& locus = call.world().locus();
        const Type& type = locus.typeOf(classifiers);
        Value parts;
        for (std::uint32_t made = 1; made <= count; ++made) {
            const Value part = locus.create(type);
            role.placeNew(call[0], part, count > 1 ? made : 0);
            parts.append(call.heap(), part);
        }
        role.store(call, call[0], parts, Provenance::Default);
        call.result() = std::move(parts);
    }};
}

Native store(const Element& property, Provenance provenance) {
    return {[role = Role(property), provenance](Call& call) {
        for (std::size_t position = 0; const Value& value : call[1].items())
            if (!role.place(call[0], value, call[1].size() > 1 ? ++position : 0))
                throw Error("cyclic-definition",
                            fmt::format("{} would contain itself, through the part '{}'", toText(value),
                                        role.property().label()),
                            "make one property in the cycle a reference, and not a part",
                            role.property().location());
        role.store(call, call[0], call[1], provenance);
    }};
}

Native isSound(const Routine& routine, const Element& property) {
    const auto function = [&routine, &property](Call& call) {
        if (const std::optional<Diagnostic>& problem = routine.problem)
            call.world().warn(
                routine.element, problem->code,
                fmt::format("'{}' is left without a value: {}", property.label(), problem->message),
                problem->remedy);
        call.result() = Value::boolean(!routine.problem);
    };
    return {.function = function, .total = true};
}

Native openScope() {
    return {[](Call& call) {
        auto& scopes = call.world().state<InstanceScopes>();
        scopes.starts.push_back(scopes.order.size());
    }};
}

Native closeScope() {
    return {[](Call& call) {
        auto& scopes = call.world().state<InstanceScopes>();
        for (; scopes.order.size() > scopes.starts.back(); scopes.order.pop_back())
            scopes.objects.erase(scopes.order.back());
        scopes.starts.pop_back();
    }};
}

Native recall(const Element& instance) {
    return {[&instance](Call& call) {
        const auto& objects = call.world().state<InstanceScopes>().objects;
        if (const auto found = objects.find(&instance); found != objects.end())
            call.result() = found->second;
    }};
}

Native remember(const Element& instance) {
    return {[&instance](Call& call) {
        auto& scopes = call.world().state<InstanceScopes>();
        scopes.objects.emplace(&instance, call[0]);
        scopes.order.push_back(&instance);
    }};
}

Native followEdits(const Element& property, Native edit, bool mayRemove) {
    edit.fastPath = {};
    return holdsObjects(property) ? followPartEdits(property, std::move(edit), mayRemove)
                                  : followValueEdits(property, std::move(edit));
}

} // namespace fumlvm::assembly
