#include "library/parametrics/equation.h"

#include "vm/assembly/wiring.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

namespace fumlvm::parametrics {
namespace {

constexpr std::size_t mostListed = 8;

} // namespace

std::string Equation::describe() const {
    const Element& constraint = *relation->constraint;
    if (constraint.is(Metaclass::Property))
        return fmt::format("the derivation of '{}'", pathTo(object, constraint));
    const std::string name = nameOfConstraint(constraint);
    const std::string path = pathTo(object);
    return path.empty() || path == name ? fmt::format("the constraint '{}'", name)
                                        : fmt::format("the constraint '{}' of '{}'", name, path);
}

void Evaluation::refresh(const Equation& equation) {
    for (const Index collection : equation.collections)
        variables_.refresh(collection);
}

const Place* Evaluation::placeOf(const Equation& equation, const Element& attribute) const {
    const std::uint32_t slot = typeOf(equation.object)->slotOf(attribute);
    const Index place = slot == Type::absent ? noIndex : placementOf(equation.object)->cell(slot).place;
    return place == noIndex ? nullptr : &variables_.place(place);
}

Value Evaluation::side(const Equation& equation, const Relation::Side& side, Inputs inputs) {
    const auto& object = equation.object.as<Object>();
    const Blueprint* blueprint = object.placement->blueprint;
    arguments_.clear();
    for (const Element* attribute : side.arguments) {
        const std::uint32_t slot = object.type().slotOf(*attribute);
        const bool isPlain = slot != Type::absent && !(blueprint && blueprint->standIns.contains(attribute));
        Value value = isPlain ? object.slots()[slot]
                              : assembly::valuesInRole(setting_.world, equation.object, *attribute);
        // The sum of no masses is a mass, and the language would give a plain zero.
        if (value.empty() && std::ranges::count(side.onlySummed, attribute) > 0)
            if (const Place* place = placeOf(equation, *attribute); place && place->unit && !place->isBare())
                value = numbers_.zeroOf(*place->unit);
        arguments_.push_back(inputs == Inputs::Estimates ? numbers_.withoutUncertainty(value)
                                                         : std::move(value));
    }
    return sideOn(equation, side, arguments_);
}

Value Evaluation::sideOn(const Equation& equation, const Relation::Side& side,
                         std::span<const Value> arguments) {
    setting_.world.heap().pollInterrupt("solving equations");
    return setting_.world.evaluator->evaluate(*side.routine, equation.object, arguments, side.output);
}

Value Evaluation::assigned(const Equation& equation, Inputs inputs) {
    refresh(equation);
    Value value = variables_.valueVia(variables_.place(equation.target),
                                      side(equation, equation.relation->right, inputs));
    if (const std::optional<UReal> number = equation.correction == 1 ? std::nullopt : numberOf(value))
        return numbers_.like(value, *number * equation.correction);
    return value;
}

std::pair<Value, Value> Evaluation::sides(const Equation& equation, Inputs inputs) {
    if (equation.target != noIndex) {
        const Value& left = variables_[variables_.place(equation.target).variable].value;
        return {inputs == Inputs::Estimates ? numbers_.withoutUncertainty(left) : left,
                assigned(equation, inputs)};
    }
    refresh(equation);
    Value left = side(equation, equation.relation->left, inputs);
    return {std::move(left), side(equation, equation.relation->right, inputs)};
}

std::string Evaluation::operandsText(const Equation& equation) {
    std::vector<std::string> parts;
    for (const Index operand : equation.operands | std::views::take(mostListed))
        if (const Value held = variables_.firstPlaceOf(operand).read(); !held.empty())
            parts.push_back(fmt::format("{} = {}", variables_.nameOf(operand), excerptOf(held)));
    if (equation.operands.size() > mostListed)
        parts.emplace_back("…");
    return join(parts, ", ");
}

void Evaluation::blame(const Equation& equation, Diagnostic& fault) {
    if (!equation.relation || fault.code == "limit" || fault.code == "interrupted")
        return;
    fault.message = fmt::format("in {}: {}", equation.describe(), fault.message);
    fault.location = equation.relation->constraint->location();
    const std::string operands = operandsText(equation);
    fault.related = {{equation.relation->text + (operands.empty() ? "" : ", with " + operands)}};
}

bool isOutsideDomain(const Error& error) {
    const std::string& code = error.diagnostic().code;
    return code == "domain-error" || code == "division-by-zero" || code == "overflow";
}

std::string namesText(const Variables& variables, const Indices& indices) {
    std::vector<std::string> names;
    for (const Index index : indices | std::views::take(mostListed))
        names.push_back(fmt::format("'{}'", variables.nameOf(index)));
    if (indices.size() > mostListed)
        names.push_back(fmt::format("{} more", indices.size() - mostListed));
    if (names.size() < 2)
        return join(names, "");
    const std::string last = std::move(names.back());
    names.pop_back();
    return join(names, ", ") + " and " + last;
}

} // namespace fumlvm::parametrics
