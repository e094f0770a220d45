#include "vm/runtime/call.h"

#include <fmt/core.h>

namespace fumlvm {

const Value& Call::mismatch(std::size_t i, std::string_view wanted) const {
    const Value& value = (*this)[i];
    const std::string shown = value.isSingle() ? fmt::format(" ({})", excerptOf(value)) : "";
    throw Error("type-mismatch",
                fmt::format("argument {} must be {}, but is {}{}", i + 1, wanted, describeKind(value), shown),
                value.isSingle() ? "check the type of what flows in here"
                                 : "check the multiplicity of the pin or attribute that it comes from");
}

} // namespace fumlvm
