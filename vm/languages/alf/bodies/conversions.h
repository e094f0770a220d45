#pragma once

// Alf's rules of what may be assigned to what, and the conversions that go with them.

#include "vm/languages/alf/bodies/translation.h"

namespace fumlvm::alf {

/// That of an attribute, parameter or pin.
Typing typingOf(const Element& typed, const Bindings& bindings = {});
/// "a String", "a sequence of Integer" or "null", for a message.
std::string describe(const Typing& typing);
/// The same, where a literal is an Integer as people see it, and no Natural.
std::string describeValue(const Library& library, const Typing& typing);

/// Whether a value of one type can be given where the other is declared, perhaps after a conversion.
bool isAssignable(Library& library, const BoundType& from, const BoundType& to);
/// The same for their upper bounds too, where a collection object counts as its values.
bool isAssignable(Library& library, const Typing& from, const Typing& to);
/// The type in which the values of both can be held.
BoundType commonTypeOf(Library& library, const Typing& one, const Typing& other);

/// What a collection object's values are; any other is its own.
Typing contentsOf(Library& library, const Typing& typing);
Typed asSequence(Translation& t, const Typed& value);
/// The value must be assignable to the type.
Typed converted(Translation& t, Typed value, const BoundType& to);
/// Converts a value for a place, or throws why it does not fit. `place` is what a message calls that:
/// "'total'".
Typed fitted(Translation& t, const Typed& value, const Typing& to, std::string_view place);
/// Throws if the place needs a value, and there may be none.
void requireValue(const Translation& t, const Typed& value, const Typing& to, std::string_view place);
/// Why a value does not fit.
Mistake mismatchOf(Library& library, const Typed& value, const Typing& to, std::string_view place);
/// `(Type)value`
Typed cast(Translation& t, const Typed& value, const BoundType& to);
/// Whether a test for its classifier is enough to tell that a value of `known` is of that type. A template's
/// arguments are not kept for the run.
bool isTestable(const BoundType& type, const BoundType& known);

} // namespace fumlvm::alf
