#include "vm/runtime/structured.h"

#include "vm/model/uml.h"

#include <algorithm>
#include <memory>

namespace fumlvm {
namespace {

bool isPrimitive(const Value& value, std::string_view typeName) {
    switch (value.kind()) {
    case ValueKind::Boolean: return typeName == "Boolean";
    case ValueKind::Integer: // Alf's two types have no values of their own.
        return typeName == "Integer" || typeName == "BitString" ||
               (typeName == "Natural" && value.asInteger() >= 0);
    case ValueKind::Real: return typeName == "Real";
    case ValueKind::Natural: return typeName == "UnlimitedNatural";
    case ValueKind::String: return typeName == "String";
    default: return false;
    }
}

} // namespace

std::uint32_t highestLevel(std::span<const Value> values) {
    std::uint32_t highest = 0;
    for (const Value& value : values)
        highest = std::max(highest, value.level());
    return highest;
}

DataValue::DataValue(const Type& type) : StructuredValue(type, reinterpret_cast<Value*>(this + 1)) {
    std::uninitialized_value_construct_n(slots_, type.attributes().size());
}

DataValue::~DataValue() {
    std::ranges::destroy(slots());
}

Value DataValue::make(Heap& heap, const Type& type) {
    return Value::boxed(ValueKind::Data,
                        heap.make<DataValue>(type.attributes().size() * sizeof(Value), type));
}

Value DataValue::copy(Heap& heap) const {
    Value twin = make(heap, type());
    std::ranges::copy(slots(), twin.as<DataValue>().slots_);
    return twin;
}

/// Innermost first, with a stack of its own, as a chain of data values can be of any length.
std::uint32_t DataValue::settleLevel() const {
    const auto isUnsettled = [](const Value& slot) {
        return slot.is(ValueKind::Data) && slot.as<DataValue>().level_ == unknownLevel;
    };
    std::vector<const DataValue*> waiting;
    for (const DataValue* data = this;;) {
        const std::span<Value> parts = data->slots();
        if (const auto inner = std::ranges::find_if(parts, isUnsettled); inner != parts.end()) {
            waiting.push_back(std::exchange(data, &inner->as<DataValue>()));
            continue;
        }
        data->level_ = highestLevel(parts);
        if (waiting.empty())
            return level_;
        data = waiting.back();
        waiting.pop_back();
    }
}

bool isInstanceOf(const Value& value, const Element& classifier, bool directly) {
    if (const Type* type = typeOf(value))
        return directly ? std::ranges::count(type->classifiers(), &classifier) > 0
                        : type->conformsTo(classifier);
    const Element* own = value.is(ValueKind::Native)    ? &value.as<NativeValue>().classifier()
                         : value.is(ValueKind::Literal) ? value.asLiteral().owner()
                                                        : nullptr;
    if (own)
        return directly ? own == &classifier : conformsTo(*own, classifier);
    return classifier.is(Metaclass::PrimitiveType) && isPrimitive(value, classifier.name());
}

} // namespace fumlvm
