#pragma once

#include "vm/runtime/type.h"
#include "vm/runtime/value.h"

#include <optional>

namespace fumlvm {

/// No list takes a value of this level in place. It needs 64 GB of nested lists to get there.
inline constexpr std::uint32_t highestPossibleLevel = ~std::uint32_t{0} - 1;

std::uint32_t highestLevel(std::span<const Value> values);

/// What objects and data values share: a type, and a Value for each of its attributes.
class StructuredValue : public Box {
public:
    const Type& type() const { return *type_; }
    std::span<Value> slots() const { return {slots_, type_->attributes().size()}; }

protected:
    StructuredValue(const Type& type, Value* slots) : type_(&type), slots_(slots) {}

    const Type* type_;
    Value* slots_;
};

/// An instance of a data type or signal. Once others can see it, it is changed only by copying.
class DataValue final : public StructuredValue {
public:
    /// A new value with empty slots.
    static Value make(Heap& heap, const Type& type);
    Value copy(Heap& heap) const;
    ~DataValue() override;

    /// The highest among its slots. It is worked out once, so the slots must not change afterwards.
    std::uint32_t level() const { return level_ == unknownLevel ? settleLevel() : level_; }

private:
    friend class Heap;
    static constexpr std::uint32_t unknownLevel = highestPossibleLevel + 1;

    explicit DataValue(const Type& type);
    std::uint32_t settleLevel() const;

    mutable std::uint32_t level_ = unknownLevel;
};

class ActiveStates;
struct LinkList;
struct ObjectActivation;
struct Placement;

/// An instance of a class, or an activity's execution. Locus creates and destroys them.
class Object final : public StructuredValue {
public:
    /// Counts the run's objects from 1, in the order of their creation.
    std::uint64_t serial() const { return serial_; }
    bool isDestroyed() const { return type_->classifiers().empty(); }

    LinkList* links = nullptr;              ///< Kept by Links.
    ObjectActivation* activation = nullptr; ///< Kept by the engine, once a behavior has started.
    Pinned<ActiveStates> states;    ///< Of its first state machine. They outlast the machine, and the object.
    Pinned<Placement> placement;    ///< If it is a composite structure, or a part of one.
    std::uint64_t watchedSlots = 0; ///< Kept by Locus. Whoever writes to a slot calls Locus::noteWrite.

private:
    friend class Heap;
    friend class Locus;
    Object(const Type& type, std::uint64_t serial) : StructuredValue(type, nullptr), serial_(serial) {}

    std::uint64_t serial_;
    Object* older_ = nullptr;
    Object* newer_ = nullptr;
};

class Call;

/// A library's own compact, immutable value, which models use as an instance of a UML data type.
class NativeValue : public Box {
public:
    /// `family` is the number that Registry::addFamily gave.
    explicit NativeValue(std::uint8_t family) : family_(family) {}

    std::uint8_t family() const { return family_; }
    virtual const Element& classifier() const = 0;
    /// The values of an attribute of the classifier. Throws Error if it has no such attribute.
    virtual Value read(Call& call, const Element& attribute) const = 0;
    /// A copy with other values in one attribute.
    virtual Value with(Call& call, const Element& attribute, const Value& values) const = 0;
    /// `other` is of the same family.
    virtual bool equals(const NativeValue& other) const = 0;
    /// The same for values that are equal.
    virtual std::size_t hash() const = 0;
    virtual std::string text() const = 0;
    /// False if it has an uncertainty.
    virtual bool isExact() const { return true; }
    /// The Integer that it can stand for, if any. `call` is told of what that loses.
    virtual std::optional<std::int64_t> toInteger(const Call& /*call*/) const { return std::nullopt; }

    std::uint32_t level() const { return level_; }

protected:
    /// One that keeps Values must name them here, from its constructor.
    void noteParts(std::span<const Value> parts) { level_ = highestLevel(parts); }

private:
    std::uint8_t family_;
    std::uint32_t level_ = 0;
};

/// The type of an object or data value; null for any other value.
inline const Type* typeOf(const Value& value) {
    const bool isStructured = value.is(ValueKind::Object) || value.is(ValueKind::Data);
    return isStructured ? &value.as<StructuredValue>().type() : nullptr;
}

/// Whether a single value is an instance of a classifier: directly, or also through generalization.
bool isInstanceOf(const Value& value, const Element& classifier, bool directly = false);

} // namespace fumlvm
