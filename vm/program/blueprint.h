#pragma once

// The compiled form of a class's internal structure: its parts, connectors, flows and constraints.

#include "vm/model/structure.h"
#include "vm/runtime/placement.h"

#include <map>

namespace fumlvm {

struct Routine;

struct Connector {
    struct End {
        Elements path; ///< See pathOf.
        std::uint32_t lower = 1;
        bool statesMultiplicity = false;
    };

    const Element* element = nullptr;
    std::array<End, 2> ends;
    /// Of its links: its type, or else itself.
    Association association;
    /// It makes two values one, or lets one flow to the other. It then has no links.
    enum class Kind : std::uint8_t { Link, Binding, Flow } kind = Kind::Link;
};

/// What a declared type makes of values.
struct Typing {
    enum class Sort : std::uint8_t {
        Open,     ///< There is no type, or it says nothing of numbers.
        Real,     ///< Plain numbers.
        Integer,  ///< Plain, whole numbers.
        Measured, ///< It has a conversion, such as to a unit.
    };

    Sort sort = Sort::Open;
    const Routine* conversion = nullptr;
    const Routine* zero = nullptr; ///< With a conversion: makes a value that shows the unit.
};

/// An equation or condition. One constraint may have several.
struct Relation {
    enum class Kind : std::uint8_t {
        Assignment, ///< `y = f(x)`. The first operand is y.
        Equation,   ///< `f(x) = g(y)`
        Equality,   ///< `f(x) == g(y)`: an equation if something is to be solved for, and else a condition.
        Condition,  ///< It is its comparisons, or else its right side.
    };
    struct Side {
        const Routine* routine = nullptr;
        Elements arguments; ///< Attributes of the context.
        std::size_t output = 0;
        bool isZero = false; ///< It is the plain number 0, which fits any unit.
        Elements onlySummed; ///< The arguments that it does nothing with but take their sum.
    };
    /// One of the comparisons that a condition asks for all of.
    struct Comparison {
        Side lesser;
        Side greater;
        bool isStrict = false;
    };

    const Element* constraint = nullptr;
    std::string text;
    Kind kind = Kind::Condition;
    bool isImplicit = false; ///< An assignment has y on both sides.
    Side left;
    Side right;
    std::vector<Elements> operands;      ///< The path to each value that it depends on.
    std::vector<Comparison> comparisons; ///< None unless a condition consists of nothing else.
    std::vector<double> factors;         ///< What the numbers in its right side multiply all of that side by.
};

struct FlowProperty {
    const Element* property = nullptr;
    FlowDirection direction = FlowDirection::None;
};

struct Blueprint {
    /// It stops only the part, connector or constraint that has it.
    struct Flaw {
        const Element* element = nullptr;
        Diagnostic problem;
    };

    Elements classifiers;
    Elements parts;      ///< Its composite properties and ports that hold objects.
    Elements references; ///< Its other properties that do.
    /// For a property, the parts that redefine or subset it.
    std::unordered_map<const Element*, Elements> standIns;
    std::vector<Connector> connectors;
    std::vector<Relation> relations;
    std::vector<FlowProperty> flows;
    std::vector<Flaw> flaws;
    bool hasBehavior = false;
    bool isConstraint = false;
};

struct Blueprints {
    std::map<Elements, Blueprint> ofClassifiers;
    /// By type, for every attribute of those classes, and every role of their connectors.
    std::unordered_map<const Element*, Typing> typings;

    /// Null if the object is of classes that nothing builds.
    const Blueprint* of(const Value& object) const {
        if (const Placement* placement = placementOf(object); placement && placement->blueprint)
            return placement->blueprint;
        const auto found = ofClassifiers.find(typeOf(object)->classifiers());
        return found == ofClassifiers.end() ? nullptr : &found->second;
    }
};

/// What a library does about bindings, equations and flows: see Registry::setParametrics.
class Parametrics {
public:
    virtual ~Parametrics() = default;
    /// Gives a whole and all its parts one ValueNetwork, if they need one, and solves it.
    virtual void bind(World& world, const Blueprints& blueprints, const Value& whole) const = 0;
};

} // namespace fumlvm
