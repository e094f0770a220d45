#pragma once

// The operations that UReal and Quantity share. A UReal is treated as a quantity without a unit, so
// each is written once, and gives a Quantity if either operand is one.

#include "library/quantities/natives/values.h"

namespace fumlvm::measurement {

/// The arguments of a function of one quantity.
struct One {
    One(const Library& library, Call& from)
        : state(MeasurementState::of(library, from.world())), call(from), a(state, from[0]) {}

    void give(UReal&& value, const Tag& tag, bool isQuantity) const {
        call.result() =
            box(state, isQuantity ? state.library().quantity : state.library().ureal, std::move(value), tag);
    }
    void give(UReal&& value, const Tag& tag) const {
        checkFirstOrder(call, value, a.carried(), a.carried());
        give(std::move(value), tag, a.isQuantity());
    }

    MeasurementState& state;
    Call& call;
    const QuantityOperand a;
};

/// The arguments of a function of two.
struct Two : One {
    using Planner = Plan (*)(const Measure&, const Measure&, UnitRules);

    Two(const Library& library, Call& from) : One(library, from), b(state, from[1]) {}

    const Step& step(Rule rule, Planner planner) const {
        return state.step(rule, a.tag(), b.tag(),
                          [&] { return planner(a.measure(), b.measure(), state.library().options.rules); });
    }
    const Step& comparison() const;
    void give(UReal&& value, const Tag& tag) const {
        checkFirstOrder(call, value, a.carried(), b.carried());
        One::give(std::move(value), tag, a.isQuantity() || b.isQuantity());
    }

    const QuantityOperand b;
};

/// A function that UReal and Quantity both have.
struct SharedFunction {
    enum Shape { Unary, Binary, Power, Test, Number, Reading, Whole };

    std::string_view name; ///< It follows the type's: "Plus" is URealPlus and QuantityPlus.
    std::string_view spellings;
    Shape shape;
    Functions::Implementation implementation;
    std::string_view summary;
    std::string_view urealId;
    std::string_view quantityId;
};

std::span<const SharedFunction> comparisonFunctions();
std::span<const SharedFunction> wholeNumberFunctions();

void addSharedFunctions(const Functions& functions, std::string_view type,
                        std::string_view SharedFunction::* id);

} // namespace fumlvm::measurement
