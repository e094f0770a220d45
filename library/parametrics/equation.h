#pragma once

#include "library/parametrics/variables.h"

namespace fumlvm::parametrics {

/// A relation on one object. Without a relation, it only keeps a collection up to date.
struct Equation {
    const Relation* relation = nullptr;
    Value object;
    Index target = noIndex; ///< The place of the y in `y = f(x)`.
    /// The variables that it depends on, each once, with a collection's members for the collection.
    Indices operands;
    Indices collections;     ///< The innermost first.
    bool isImplicit = false; ///< Its target is on both sides.
    double correction = 1;   ///< What undoes a conversion that the author has written out: see conversions.h.

    /// "the constraint 'total' of 'arm.armSum'"
    std::string describe() const;
};

/// A value that is written to one place comes to another.
struct Flow {
    Index from = noIndex;
    Index to = noIndex;
    const Element* connector = nullptr;
    bool isOneWay = true;
};

/// Evaluates equations on the values that their places hold.
class Evaluation {
public:
    enum class Inputs : std::uint8_t { AsTheyAre, Estimates };

    Evaluation(const Setting& setting, Numbers& numbers, Variables& variables)
        : setting_(setting), numbers_(numbers), variables_(variables) {}

    /// Whether all its operands have values, but for those that `isUnknown`.
    template <class IsUnknown>
    bool isReady(const Equation& equation, const IsUnknown& isUnknown) {
        for (const Index operand : equation.operands)
            if (variables_[operand].value.empty() && !variables_[operand].mayBeEmpty && !isUnknown(operand))
                return false;
        return true;
    }
    bool isReady(const Equation& equation) {
        return isReady(equation, [](Index) { return false; });
    }

    void refresh(const Equation& equation);
    /// The collections must be fresh.
    Value side(const Equation& equation, const Relation::Side& side, Inputs inputs = Inputs::AsTheyAre);
    Value sideOn(const Equation& equation, const Relation::Side& side, std::span<const Value> arguments);
    /// What an assignment gives its target's variable.
    Value assigned(const Equation& equation, Inputs inputs = Inputs::AsTheyAre);
    /// The left, and the right.
    std::pair<Value, Value> sides(const Equation& equation, Inputs inputs = Inputs::AsTheyAre);

    /// Null unless the attribute of the equation's object has one.
    const Place* placeOf(const Equation& equation, const Element& attribute) const;
    /// "mass = 3 kg, speed = 2 m/s", or as many of them as one would read.
    std::string operandsText(const Equation& equation);
    /// Says in which equation a fault lies.
    void blame(const Equation& equation, Diagnostic& fault);

private:
    const Setting& setting_;
    Numbers& numbers_;
    Variables& variables_;
    std::vector<Value> arguments_;
};

/// Whether other numbers might not have caused it.
bool isOutsideDomain(const Error& error);

/// "'a', 'b' and 'c'", or as many of them as one would read.
std::string namesText(const Variables& variables, const Indices& indices);

} // namespace fumlvm::parametrics
