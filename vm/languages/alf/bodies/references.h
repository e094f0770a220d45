#pragma once

// Names, attributes and indexes: what can be read, and often be assigned to.

#include "vm/languages/alf/bodies/translation.h"

#include <memory>

namespace fumlvm::alf {

/// A place whose parts have been evaluated, so that reading and then writing it evaluates them once.
struct Reference {
    enum class Kind : std::uint8_t { Value, Local, Feature, Item };

    Kind kind = Kind::Value;
    Offset offset = 0;
    Typed value; ///< The Value itself, a Feature's holder, or an Item's index.
    Locals::Id local = 0;
    const Element* property = nullptr;
    std::shared_ptr<const Reference> whole; ///< Where a Feature's holder, or an Item's sequence, comes from.
};

/// If it `mustLast`, a later assignment does not change which place is meant.
Reference refer(Translation& t, const Expression& expression, bool mustLast = false);
Typed load(Translation& t, const Reference& reference);
/// Gives the value as it was stored. `isChecked` is whether a place that needs a value must surely get one.
Typed store(Translation& t, const Reference& reference, const Typed& value, bool isChecked = true);
/// Adds to a sequence that is no collection object. The value is of its type.
void extend(Translation& t, const Reference& reference, const Typed& value);

bool isUnassigned(Translation& t, const Reference& reference);
/// Whether it is unassigned, and does not name an enumeration literal either.
bool lacksValue(Translation& t, const Reference& reference);
/// What can be stored there. The reference must be no Value, and not be unassigned.
Typing declarationOf(Translation& t, const Reference& reference);
/// Gives a local name its first value, or with `let` its type.
void define(Translation& t, Locals::Id id, const Typing& declared, const Typed& value, Offset offset);

/// `a.b.c` as the qualified name that it is if `a` is no value. Nothing if it is, or has another form.
std::optional<QualifiedName> asQualifiedName(Translation& t, const Expression& expression);
/// The package or classifier that an expression names, if it does.
std::optional<Referent> namespaceNamedBy(Translation& t, const Expression& expression);
/// A member of a value's type that a message can help with.
[[noreturn]] void unknownMember(Translation& t, const Typed& holder, const QualifiedName::Part& name,
                                std::string_view noun);
Typed selfAt(Translation& t, Offset offset);

} // namespace fumlvm::alf
