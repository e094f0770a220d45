#pragma once

#include "vm/program/routine.h"

namespace fumlvm {

/// The names that an expression can see.
struct Scope {
    struct Variable {
        std::string name;
        const Element* type = nullptr;
        const Element* element = nullptr; ///< The pin, variable or parameter, if it is one.
    };

    /// Holds the text. Faults are blamed on it, and the model's types, enumeration literals,
    /// instances and behaviors are looked up from it outwards. It may be null.
    const Element* element = nullptr;
    /// The classifier of `self`, whose attributes and operations need no prefix. It may be null.
    const Element* context = nullptr;
    /// Of two with one name, the first is meant.
    std::vector<Variable> variables;
    /// Names the sources of uncertainty that it makes, and is blamed for faults, instead of `element`.
    const Element* site = nullptr;
    /// The type of the pin or parameter that gets its value, if one does.
    const Element* resultType = nullptr;
    /// It is the body of an opaque action or behavior, where a statement `x = y` assigns.
    bool isBody = false;
    /// Its value must be a Boolean, so a language in which any value is true or false makes it one.
    bool isCondition = false;
    /// The user typed it, as a value: it is in no other language, and any unit text may follow its number.
    bool isTyped = false;
    /// Nobody will read its errors, so no time is spent on their remedies.
    bool isTrial = false;
};

/// What a text says, apart from its comments and strings.
struct TextOutline {
    bool returns = false;                      ///< It has a `return`.
    std::vector<std::string> featuresOfSelf;   ///< The x of `self.x`.
    std::vector<std::string> featuresOfOthers; ///< The x of `other.x`.
    std::vector<std::string> copiedToSelf;     ///< The x of `self.x = x`.
};

struct CompiledExpression {
    /// Its inputs are the variables in `reads`. Its outputs are the expression's value (that of
    /// `return`, or else of the last statement), then the variables in `writes`.
    const Routine* routine = nullptr;
    /// Positions in Scope::variables. A variable that is written is also read.
    std::vector<std::size_t> reads;
    std::vector<std::size_t> writes;
    bool usesContext = false;
    bool isCondition =
        false; ///< Of a trial: its form, or the declared type of what it names, makes it a Boolean.
    TextOutline outline;
};

} // namespace fumlvm
