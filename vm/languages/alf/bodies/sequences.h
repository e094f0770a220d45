#pragma once

// The expressions that make a sequence, or go through one.

#include "vm/languages/alf/bodies/translation.h"

namespace fumlvm::alf {

/// `Integer[]{1, 2}`, `Set<Integer>{1..3}`, or `{1, 2}` for what is expected.
Typed construction(Translation& t, const Expression& expression, const Typing* expected);
/// `values->select x (…)` and its kin.
Typed expansion(Translation& t, const Expression& expression);
/// `values->reduce Behavior`
Typed reduction(Translation& t, const Expression& expression);

/// What a loop or an arrow goes through: a sequence, a range, a collection object's values, or a class's
/// objects.
Typed sourceOf(Translation& t, const Expression& expression);
/// One end of a range.
Typed boundOf(Translation& t, const Expression& expression);

/// The variable of a loop or an expansion, for as long as this lives.
class ScopedVariable {
public:
    ScopedVariable(Translation& t, std::string_view name, const Typed& value);
    ScopedVariable(const ScopedVariable&) = delete;
    ScopedVariable& operator=(const ScopedVariable&) = delete;
    ~ScopedVariable() { locals_.remove(id_); }

private:
    Locals& locals_;
    Locals::Id id_;
};

} // namespace fumlvm::alf
