#include "vm/runtime/locus.h"

#include <algorithm>

namespace fumlvm {

Locus::Locus(Heap& heap) : heap_(heap), destroyed_(typeOf(Elements{})) {}

Locus::~Locus() {
    clear();
}

const Type& Locus::typeOf(const Elements& classifiers) {
    const auto [entry, isNew] = extents_.try_emplace(classifiers, classifiers);
    if (isNew)
        entry->second.index();
    return entry->second;
}

Value* Locus::newSlots(const Type& type) {
    const std::size_t count = type.attributes().size();
    auto* slots = count == 0 ? nullptr : static_cast<Value*>(heap_.allocate(count * sizeof(Value)));
    std::uninitialized_value_construct_n(slots, count);
    return slots;
}

void Locus::enter(Object& object, const Type& type, Value* slots) {
    object.type_ = &type;
    object.slots_ = slots;
    object.newer_ = nullptr;
    object.older_ = std::exchange(static_cast<const Extent&>(type).newest, &object);
    if (object.older_)
        object.older_->newer_ = &object;
}

void Locus::report(Object& object, std::uint64_t bit) {
    if ((object.watchedSlots & bit) != 0)
        written_.push_back({object.serial(), bit});
    object.watchedSlots &= ~bit;
}

void Locus::leave(Object& object) {
    report(object, bitOf(Type::absent));
    (object.newer_ ? object.newer_->older_ : static_cast<const Extent&>(object.type()).newest) =
        object.older_;
    if (object.older_)
        object.older_->newer_ = object.newer_;
    const std::span<Value> slots = object.slots();
    object.type_ = &destroyed_;
    std::ranges::destroy(slots);
    if (!slots.empty())
        heap_.deallocate(slots.data(), slots.size_bytes());
}

Value Locus::create(const Type& type) {
    Value reference = Value::boxed(ValueKind::Object, heap_.make<Object>(0, destroyed_, ++serial_));
    enter(reference.as<Object>(), type, newSlots(type));
    reference.as<Object>().pin();
    return reference;
}

void Locus::destroy(Object& object) {
    if (object.isDestroyed())
        return;
    leave(object);
    object.placement = {};
    object.unpin();
}

void Locus::reclassify(Object& object, const Type& type) {
    if (type.classifiers().empty()) {
        destroy(object);
        return;
    }
    Value* slots = newSlots(type);
    for (std::uint32_t i = 0; i < type.attributes().size(); ++i)
        if (const std::uint32_t old = object.type().slotOf(*type.attributes()[i], i); old != Type::absent)
            slots[i] = std::move(object.slots()[old]);
    leave(object);
    enter(object, type, slots);
}

void Locus::clear() {
    for (auto& [classifiers, extent] : extents_)
        while (extent.newest)
            destroy(*extent.newest);
    serial_ = 0;
    written_.clear();
}

Value Locus::extent(const Element* classifier) {
    std::vector<Object*> objects;
    for (const auto& [classifiers, extent] : extents_)
        if (extent.newest && (!classifier || extent.conformsTo(*classifier)))
            for (Object* object = extent.newest; object; object = object->older_)
                objects.push_back(object);
    std::ranges::sort(objects, {}, &Object::serial);
    Value references;
    for (Object* object : objects)
        references.append(heap_, Value::boxed(ValueKind::Object, object));
    return references;
}

} // namespace fumlvm
