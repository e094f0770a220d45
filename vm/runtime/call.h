#pragma once

#include "vm/runtime/world.h"

namespace fumlvm {

/// One invocation of a native function. The typed readers throw a type-mismatch Error if the
/// argument is not one such value. A native reports a fault by throwing Error; the engine adds the
/// place and the call stack.
class Call {
public:
    /// Argument i is `values[operands[i]]`, so callers pass their own cells without copying them.
    Call(World& world, const Element* site, const Value* values, std::span<const std::uint32_t> operands,
         Value* results)
        : world_(world), site_(site), values_(values), operands_(operands), results_(results) {}

    World& world() const { return world_; }
    Heap& heap() const { return world_.heap(); }
    /// The action, or other element, on whose behalf the call is made. It may be null.
    const Element* site() const { return site_; }

    std::size_t size() const { return operands_.size(); }
    /// An argument as it is: no value, one, or a sequence.
    const Value& operator[](std::size_t i) const { return values_[operands_[i]]; }

    /// Empties an argument's register, so that a sequence can be changed without a copy. Only for a native
    /// whose every caller expects that.
    Value take(std::size_t i) const { return std::move(const_cast<Value&>((*this)[i])); }

    const Value& single(std::size_t i) const {
        return (*this)[i].isSingle() ? (*this)[i] : mismatch(i, "one value");
    }
    bool boolean(std::size_t i) const { return expect(i, ValueKind::Boolean, "a Boolean").asBoolean(); }
    std::string_view string(std::size_t i) const {
        return expect(i, ValueKind::String, "a String").asString();
    }
    Object& object(std::size_t i) const { return expect(i, ValueKind::Object, "an object").as<Object>(); }
    /// Takes a finite UnlimitedNatural too, and a library's value that is a whole number.
    std::int64_t integer(std::size_t i) const {
        const Value& value = (*this)[i];
        const bool fits =
            value.is(ValueKind::Integer) || (value.is(ValueKind::Natural) && value.asInteger() >= 0);
        return fits ? value.asInteger() : wholeNumber(i, false);
    }
    /// Takes an Integer too.
    double real(std::size_t i) const {
        const Value& value = (*this)[i];
        return value.is(ValueKind::Real)
                   ? value.asReal()
                   : static_cast<double>(expect(i, ValueKind::Integer, "a Real").asInteger());
    }
    /// Value::unlimited for *. Takes an Integer that is not negative too.
    std::int64_t natural(std::size_t i) const {
        const Value& value = (*this)[i];
        const bool fits =
            value.is(ValueKind::Natural) || (value.is(ValueKind::Integer) && value.asInteger() >= 0);
        return fits ? value.asInteger() : wholeNumber(i, true);
    }

    /// The values of the i-th output parameter, empty at first.
    Value& result(std::size_t i = 0) const { return results_[i]; }

    /// Warns once for each site and code.
    void warn(std::string code, std::string message, std::string remedy = {}) const {
        world_.warn(site_, std::move(code), std::move(message), std::move(remedy));
    }
    [[noreturn]] const Value& mismatch(std::size_t i, std::string_view wanted) const;

private:
    std::int64_t wholeNumber(std::size_t i, bool isNatural) const;
    const Value& expect(std::size_t i, ValueKind kind, std::string_view wanted) const {
        return (*this)[i].is(kind) ? (*this)[i] : mismatch(i, wanted);
    }

    World& world_;
    const Element* site_;
    const Value* values_;
    std::span<const std::uint32_t> operands_;
    Value* results_;
};

} // namespace fumlvm
