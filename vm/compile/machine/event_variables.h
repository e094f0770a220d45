#pragma once

#include "vm/compile/scope.h"

#include <map>

namespace fumlvm::machine {

/// The signals and operations that can have triggered the step in which a behavior runs.
struct Occasion {
    Elements events;        ///< Those that surely can.
    bool isOpen = false;    ///< So may any other of the machine's, as when a state is entered by default.
    bool isOfState = false; ///< It is a state's behavior, and no transition's.

    auto operator<=>(const Occasion&) const = default;
};

/// What text can call an event's data: a signal by its name with a small first letter, and its attributes and
/// a call's parameters by their own.
class EventVariables {
public:
    using Compile = std::function<CompiledExpression(const Scope&)>;

    /// One of the machine's signals or operations.
    void add(const Element& event) { addTo(all_, event); }

    /// Adds the variables that the scope's text can mean. A name that the object has too is the object's,
    /// unless the text shows otherwise. Gives such a name if nothing shows which is meant.
    std::string addTo(Scope& scope, const Occasion& occasion, const Compile& compile) const;

private:
    using Variables = std::map<std::string, Scope::Variable, std::less<>>;

    static void addTo(Variables& variables, const Element& event);
    std::vector<Scope::Variable> candidatesIn(const Element& text, const Occasion& occasion) const;

    Variables all_;
};

} // namespace fumlvm::machine
