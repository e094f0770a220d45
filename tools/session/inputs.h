#pragma once

#include "vm/compile/compiler.h"
#include "vm/engine/machine.h"
#include "vm/model/uml.h"

namespace fumlvm {

class Quantities;

/// An input as the user wrote it.
struct GivenInput {
    std::string name;
    std::string text;
};

/// How to make the values of one parameter or attribute. It holds nothing of any run, so any number
/// of machines can evaluate it, each time with new objects and new sources of uncertainty.
struct InputRecipe {
    const Element* target = nullptr; ///< The parameter or attribute.
    Multiplicity bounds;
    ValueKind kind = ValueKind::None; ///< That of a primitive type's or enumeration's values.
    const Routine* conversion = nullptr;
    const Routine* writer = nullptr; ///< For an attribute.

    /// Gives values: a constant, or else those of a routine, into which the attributes are written.
    struct Part {
        Value constant;
        const Routine* routine = nullptr;
        std::vector<InputRecipe> attributes;
    };
    std::vector<Part> parts;
    bool isChecked = true; ///< Placeholders are not: one stands for any number of values.
};

/// Makes a diagnostic one about a text of the user's, which `subject` names.
void blameUser(Diagnostic& diagnostic, std::string_view subject);

/// The values of one parameter or attribute, read by its type: docs/commands.md gives the notation.
/// Every Error from here is the user's, not the model's, and calls for ExitStatus::Unusable.
class Input {
public:
    /// `name` is what the user calls it.
    static Input given(Compiler& compiler, const Element& target, const std::string& name,
                       std::string_view text);
    /// The same for a text that stands in brackets, where a String may have quotes.
    static Input nested(Compiler& compiler, const Element& target, const std::string& name,
                        std::string_view text);
    /// Nothing if it cannot do without a value.
    static std::optional<Input> omitted(Compiler& compiler, const Element& target, const std::string& name,
                                        bool usesPlaceholder);

    /// Checks them against the type and multiplicity.
    Value evaluate(Machine& machine) const;
    /// The same, with sources of uncertainty that have its name, as its target may be that of other inputs.
    Value evaluateByName(Machine& machine, const Quantities& quantities) const;

private:
    Input(std::string name, InputRecipe recipe) : name_(std::move(name)), recipe_(std::move(recipe)) {}

    std::string name_;
    InputRecipe recipe_;
};

/// The inputs of an entry.
class Inputs {
public:
    /// A parameter that is not given gets its default value; or else a placeholder, if those are
    /// wanted; or else no value, if it is optional. Throws missing-input, bad-input, or a more
    /// specific Error. Compiler::finish must follow.
    Inputs(Compiler& compiler, const Elements& parameters, const std::vector<GivenInput>& given,
           bool usesPlaceholders = false);

    /// A value for each parameter, checked against its type and multiplicity.
    std::vector<Value> evaluate(Machine& machine) const;

private:
    std::vector<Input> inputs_;
};

} // namespace fumlvm
