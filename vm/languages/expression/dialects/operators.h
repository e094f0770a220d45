#pragma once

#include "vm/languages/expression/dialects/dialect.h"
#include "vm/native/native.h"

namespace fumlvm::expression {

/// One use of an operator in another language's text.
struct OperatorUse {
    const Dialect* dialect = nullptr;
    std::string_view spelling; ///< As a Tree has it.
    StaticType left = StaticType::Unknown;
    StaticType right = StaticType::Unknown;
    bool isUnary = false;

    /// Our own operator, which gets the operands that the language does not have, such as quantities. For
    /// `//` it is `/`. For `^` it is the power, or null if that would have had other operands.
    const Native* own = nullptr;
    // With these, `%` and `//` round down on such operands too. They may be null.
    const Native* sum = nullptr;
    const Native* estimate = nullptr;
    const Native* floor = nullptr;

    /// The type of the result.
    StaticType type() const;
};

/// (operands) -> result. It names the intrinsics that agree with the dialect, so those stay inline.
Native foreignOperator(const OperatorUse& use);

} // namespace fumlvm::expression
