#pragma once

#include "vm/languages/alf/syntax/tree.h"
#include "vm/languages/alf/units/bound_type.h"
#include "vm/program/code.h"

namespace fumlvm::alf {

inline constexpr Multiplicity noValue{0, 0};
inline constexpr Multiplicity optionalValue{0, 1};
inline constexpr Multiplicity anyNumber{0, Multiplicity::unlimited};

/// What is known of some values before the run.
struct Typing {
    BoundType type;
    Multiplicity bounds;

    bool isNull() const { return bounds.upper == 0; }
    bool isOptional() const { return bounds.lower == 0; }
    bool isMany() const { return bounds.upper > 1; }
};

/// The values of an expression whose code has been written. The register may be a local name's own, so it is
/// only to be read.
struct Typed : Typing {
    Register held = 0;
    Offset offset = 0; ///< Of the expression.
};

} // namespace fumlvm::alf
