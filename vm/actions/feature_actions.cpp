#include "vm/actions/actions.h"
#include "vm/model/uml.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::actions {
namespace {

/// Adds argument 1 to a collection, at the position in argument 2.
struct Insertion {
    bool isReplaceAll;
    bool isUnique;

    void operator()(Call& call, Value& values) const {
        if (isReplaceAll) {
            values = call[1];
            return;
        }
        // Without a position the choice is open, and the first is chosen.
        const std::int64_t position = call[2].empty() ? 1 : call.natural(2);
        if (position > std::ssize(values.items()) + 1)
            throw Error("domain-error",
                        fmt::format("a value cannot go to position {} of only {}", position, values.size()),
                        "insert at * to add at the end");
        std::size_t at =
            position == Value::unlimited ? values.size() : std::max<std::int64_t>(position, 1) - 1;
        // By position, as the values may lie in the storage that is being edited.
        for (std::size_t i = 0; i < call[1].size(); ++i) {
            Value value = call[1].items()[i];
            if (const std::size_t old = isUnique ? values.indexOf(value) : values.size(); old < values.size())
                values.splice(call.heap(), old, 1, {});
            at = std::min(at, values.size());
            values.splice(call.heap(), at++, 0, std::move(value));
        }
    }
};

/// Removes argument 1 from a collection, or the value at the position in argument 2.
struct Removal {
    bool isRemoveDuplicates;

    void operator()(Call& call, Value& values) const {
        if (isRemoveDuplicates) {
            values.remove(call.heap(), call[1]);
            return;
        }
        const std::size_t at = call[2].empty() ? values.indexOf(call[1]) : call.natural(2) - 1;
        if (at < values.size())
            values.splice(call.heap(), at, 1, {});
    }
};

class Attribute {
public:
    explicit Attribute(const Element& property)
        : property_(&property),
          likelySlot_(property.owner() ? Type({property.owner()}).slotOf(property) : 0) {}

    Value& slotIn(const Value& holder) const {
        const Type* type = typeOf(holder);
        const std::uint32_t slot = type ? type->slotOf(*property_, likelySlot_) : Type::absent;
        if (slot == Type::absent)
            refuse(holder);
        return holder.as<StructuredValue>().slots()[slot];
    }

    FastPath fastPath(FastPath::Kind kind) const {
        return {.kind = kind, .slot = likelySlot_, .attribute = property_};
    }

    Value read(Call& call) const {
        const Value& holder = call[0];
        return holder.is(ValueKind::Native) ? holder.as<NativeValue>().read(call, *property_)
                                            : slotIn(holder);
    }

    /// An object changes in place; any other holder is copied.
    template <class Edit>
    void write(Call& call, const Edit& edit) const {
        const Value& holder = call[0];
        if (holder.is(ValueKind::Native)) {
            Value values = read(call);
            edit(call, values);
            call.result() = holder.as<NativeValue>().with(call, *property_, values);
            return;
        }
        call.result() = holder.is(ValueKind::Data) ? holder.as<DataValue>().copy(call.heap()) : holder;
        Value& slot = slotIn(call.result());
        if (holder.is(ValueKind::Object))
            call.world().locus().noteWrite(holder.as<Object>(), slot);
        edit(call, slot);
    }

private:
    [[noreturn]] void refuse(const Value& holder) const {
        if (holder.is(ValueKind::Object) && holder.as<Object>().isDestroyed())
            throw Error("destroyed-object",
                        fmt::format("'{}' is used on an object that was destroyed", property_->label()),
                        "use a control flow to destroy the object only afterwards");
        throw Error("type-mismatch",
                    fmt::format("'{}' is an attribute of {}, but is used on {}", property_->label(),
                                property_->owner() ? property_->owner()->label() : "nothing",
                                describeKind(holder)),
                    "check what flows into the object pin");
    }

    const Element* property_;
    std::uint32_t likelySlot_;
};

template <class Edit>
Native editAttribute(const Element& property, Edit edit, FastPath::Kind fastPath = FastPath::Kind::None) {
    const Attribute attribute(property);
    return {.function = [attribute, edit](Call& call) { attribute.write(call, edit); },
            .total = true,
            .fastPath = attribute.fastPath(fastPath)};
}

template <class Edit>
Native editVariable(Edit edit) {
    return {.function = [edit](Call& call) { edit(call, call.result() = call[0]); },
            .rule = StaticRule::Selects,
            .unselected = 0b100};
}

} // namespace

Native readFeature(const Element& property) {
    if (associationOf(property))
        return readEnd(property);
    const Attribute attribute(property);
    return {.function = [attribute](Call& call) { call.result() = attribute.read(call); },
            .fastPath = attribute.fastPath(FastPath::Kind::GetSlot)};
}

Native addFeatureValue(const Element& property, bool isReplaceAll) {
    if (associationOf(property))
        return addEndValue(property, isReplaceAll);
    return editAttribute(property, Insertion{isReplaceAll, property.flag("isUnique", true)},
                         isReplaceAll ? FastPath::Kind::SetSlot : FastPath::Kind::None);
}

Native removeFeatureValue(const Element& property, bool isRemoveDuplicates) {
    if (associationOf(property))
        return removeEndValue(property, isRemoveDuplicates);
    return editAttribute(property, Removal{isRemoveDuplicates});
}

Native addVariableValue(const Element& variable, bool isReplaceAll) {
    return editVariable(Insertion{isReplaceAll, variable.flag("isUnique", true)});
}

Native removeVariableValue(bool isRemoveDuplicates) {
    return editVariable(Removal{isRemoveDuplicates});
}

} // namespace fumlvm::actions
