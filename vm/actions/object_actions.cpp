#include "vm/actions/actions.h"
#include "vm/model/uml.h"
#include "vm/runtime/routing.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::actions {
namespace {

bool isComposite(const Element& property) {
    return property.text("aggregation") == "composite" || property.is(Metaclass::Port);
}

void addPartsOf(const Object& object, std::vector<Value>& parts) {
    for (const LinkList* list = object.links; list; list = list->next)
        for (Link* link = list->first; link; link = link->ends()[Links::endIn(*link, *list)].next)
            for (const LinkEnd& end : link->ends())
                if (end.list != list && isComposite(*end.list->end))
                    parts.push_back(end.value);
    for (std::size_t i = 0; i < object.slots().size(); ++i)
        if (!object.slots()[i].empty() && isComposite(*object.type().attributes()[i]))
            parts.insert(parts.end(), object.slots()[i].items().begin(), object.slots()[i].items().end());
}

void destroyOne(World& world, const Value& reference, bool isDestroyLinks) {
    auto& object = reference.as<Object>();
    // A link object is its link, so the two go together.
    for (const LinkList* list = object.links; list;)
        if (isDestroyLinks || list->end->is(Metaclass::AssociationClass)) {
            removeLink(world, *list->first);
            list = object.links;
        } else {
            list = list->next;
        }
    if (object.activation && !object.isDestroyed())
        world.stopping().push_back(reference);
    world.locus().destroy(object);
}

/// Destroys the links that the object has only through attributes that its new type lacks.
void dropLostEnds(World& world, const Value& reference, const Type& before) {
    for (const Element* classifier : before.classifiers())
        for (const Element* attribute : attributesOf(*classifier)) {
            const Element* association = associationOf(*attribute);
            if (!association || typeOf(reference)->conformsTo(*attribute->owner()))
                continue;
            for (const Element* end : association->refs("memberEnd"))
                while (const LinkList* list =
                           end == attribute ? nullptr : world.links().find(*end, reference))
                    world.links().destroy(*list->first);
        }
}

} // namespace

Native create(Elements classifiers, const Elements& attributes) {
    const bool isObject =
        classifiers.front()->is(Metaclass::Class) || classifiers.front()->is(Metaclass::AssociationClass);
    std::vector<std::uint32_t> slots;
    const Type layout(classifiers);
    for (const Element* attribute : attributes) {
        slots.push_back(layout.slotOf(*attribute));
        if (slots.back() == Type::absent)
            throw Error("type-mismatch",
                        fmt::format("{} has no attribute '{}'", layout.name(), attribute->label()),
                        "remove the slot, or change the classifier");
    }
    const auto function = [classifiers = std::move(classifiers), slots, isObject](Call& call) {
        Locus& locus = call.world().locus();
        const Type& type =
            classifiers.size() == 1 ? locus.typeOf(*classifiers.front()) : locus.typeOf(classifiers);
        call.result() = isObject ? locus.create(type) : DataValue::make(call.heap(), type);
        for (std::size_t i = 0; i < slots.size(); ++i)
            call.result().as<StructuredValue>().slots()[slots[i]] = call[i];
    };
    return {.function = function, .total = true};
}

Native destroyObject(bool isDestroyLinks, bool isDestroyOwnedObjects) {
    const auto function = [=](Call& call) {
        std::vector<Value> parts;
        std::vector<std::shared_ptr<ValueNetwork>> networks;
        for (const Value& value : call[0].items())
            if (const Placement* placement = placementOf(value); placement && placement->network)
                networks.push_back(placement->network);
        const auto destroy = [&](const Value& value) {
            if (!value.is(ValueKind::Object))
                return;
            if (isDestroyOwnedObjects && !value.as<Object>().isDestroyed())
                addPartsOf(value.as<Object>(), parts);
            destroyOne(call.world(), value, isDestroyLinks);
        };
        std::ranges::for_each(call[0].items(), destroy);
        while (!parts.empty()) {
            const Value part = std::move(parts.back());
            parts.pop_back();
            destroy(part);
        }
        for (const std::shared_ptr<ValueNetwork>& network : networks)
            network->noteRestructuring();
        call.result() = Value::boolean(!call.world().stopping().empty());
    };
    return {.function = function, .total = true};
}

Native reclassify(Elements added, Elements removed, bool isReplaceAll) {
    return {[added = std::move(added), removed = std::move(removed), isReplaceAll](Call& call) {
        if (!call.single(0).is(ValueKind::Object) || call.object(0).isDestroyed())
            return;
        const Type& before = call.object(0).type();
        Elements classifiers = before.classifiers();
        std::erase_if(classifiers, [&](const Element* classifier) {
            return std::ranges::count(added, classifier) == 0 &&
                   (isReplaceAll || std::ranges::count(removed, classifier) > 0);
        });
        for (const Element* classifier : added)
            if (std::ranges::count(classifiers, classifier) == 0)
                classifiers.push_back(classifier);
        Locus& locus = call.world().locus();
        locus.reclassify(call.object(0), locus.typeOf(classifiers));
        dropLostEnds(call.world(), call[0], before);
    }};
}

Native isClassified(const Element& classifier, bool isDirect) {
    const auto function = [&classifier, isDirect](Call& call) {
        call.result() = Value::boolean(isInstanceOf(call.single(0), classifier, isDirect));
    };
    return {.function = function, .rule = StaticRule::Inspects, .total = true};
}

Native readExtent(const Element& classifier, Elements singletons) {
    if (classifier.metaclass() == Metaclass::Association)
        return {[&classifier, &end = required(classifier, "memberEnd")](Call& call) {
            // A link is no value that flows, so an empty instance of the association stands for each.
            const Value link = DataValue::make(call.heap(), call.world().locus().typeOf(classifier));
            for (std::size_t count = call.world().links().count(end); count > 0; --count)
                call.result().append(call.heap(), link);
        }};
    std::erase_if(singletons, [&](const Element* singleton) { return !conformsTo(*singleton, classifier); });
    return {[&classifier, singletons = std::move(singletons)](Call& call) {
        Locus& locus = call.world().locus();
        for (const Element* singleton : singletons)
            if (locus.extent(singleton).empty())
                locus.create(locus.typeOf(*singleton));
        call.result() = locus.extent(&classifier);
    }};
}

Native testIdentity() {
    return {.function = [](Call& call) { call.result() = Value::boolean(equal(call[0], call[1])); },
            .total = true};
}

Native send() {
    return {[](Call& call) {
        for (const Value& target : call[0].items())
            if (isInteractionPoint(target)) [[unlikely]]
                sendThrough(call.world(), target, crossingAt(call.world(), target, call[2]),
                            {call.single(1), call[2]}, call.site());
            else if (target.is(ValueKind::Object))
                call.world().messages().push({target, {call.single(1), call[2]}});
    }};
}

Native broadcast() {
    return {[](Call& call) {
        const Value objects = call.world().locus().extent(nullptr);
        for (const Value& target : objects.items())
            if (target.as<Object>().activation)
                call.world().messages().push({target, {call[0], call[1]}});
    }};
}

Native reply() {
    return {[](Call& call) {
        if (!call[0].is(ValueKind::Reply))
            call.mismatch(0, "the return information of an accepted call");
        auto& request = call[0].as<Request>();
        request.values.clear();
        for (std::size_t i = 1; i < call.size(); ++i)
            request.values.push_back(call[i]);
        call.world().answer(call[0]);
    }};
}

} // namespace fumlvm::actions
