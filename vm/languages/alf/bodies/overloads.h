#pragma once

// Which of several signatures a call means, and which argument is for which parameter.

#include "vm/languages/alf/bodies/references.h"

namespace fumlvm::alf {

struct Argument {
    std::string_view name; ///< Empty if it goes by position.
    Reference place;
    Typed value;                ///< Nothing, if the place is a name that has yet to be assigned.
    std::optional<Typed> index; ///< Of a link's ordered end.
};
using Arguments = std::vector<Argument>;

/// Evaluates each Argument expression among these parts.
Arguments argumentsOf(Translation& t, std::span<const Expression> parts);
Argument argumentOf(const Typed& value);

/// Something that takes arguments: a behavior, an operation, a signal, a data type or an association.
struct Candidate {
    /// It takes its own parameters or attributes, and infers its own template arguments unless they are
    /// bound.
    explicit Candidate(const Element& callee, Bindings known = {});

    Typing typingOf(const Element& parameter) const;

    const Element* element;
    Bindings bindings;
    Elements parameters; ///< Without the result.
    const Element* result = nullptr;
    Elements open;                        ///< The type parameters that the arguments are to settle.
    std::vector<const Argument*> matched; ///< For each parameter; null where one is left out.
};

/// Matches the arguments, and tells why they do not suit.
std::optional<Mistake> match(Translation& t, Candidate& candidate, const Arguments& arguments, Offset offset);
/// The most specific of those that the arguments suit. Throws if there is none, or no telling which.
Candidate choose(Translation& t, std::vector<Candidate> candidates, const Arguments& arguments,
                 Offset offset);

/// The registers for the inputs of a matched candidate.
Operands inputsFor(Translation& t, const Candidate& callee, Offset offset);
/// Assigns its outputs, which start at that register, to their arguments, and gives its result.
Typed takeOutputs(Translation& t, const Candidate& callee, Register first, Offset offset);

} // namespace fumlvm::alf
