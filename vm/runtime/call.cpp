#include "vm/runtime/call.h"

#include "vm/runtime/structured.h"

#include <fmt/core.h>

namespace fumlvm {

std::int64_t Call::wholeNumber(std::size_t i, bool isNatural) const {
    const Value& value = (*this)[i];
    const auto whole = value.is(ValueKind::Native) ? value.as<NativeValue>().toInteger(*this) : std::nullopt;
    if (!whole || (isNatural && *whole < 0))
        mismatch(i, isNatural ? "an UnlimitedNatural" : "an Integer");
    return *whole;
}

const Value& Call::mismatch(std::size_t i, std::string_view wanted) const {
    const Value& value = (*this)[i];
    const std::string shown = value.isSingle() ? fmt::format(" ({})", excerptOf(value)) : "";
    throw Error("type-mismatch",
                fmt::format("argument {} must be {}, but is {}{}", i + 1, wanted, describeKind(value), shown),
                value.isSingle() ? "check the type of what flows in here"
                                 : "check the multiplicity of the pin or attribute that it comes from");
}

} // namespace fumlvm
