#include "tools/session/invariants.h"

#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

bool hasObjects(const Element* element) {
    return element && element->is(Metaclass::Class) && !element->is(Metaclass::Behavior);
}

} // namespace

Invariants::Invariants(Compiler& compiler) {
    for (const Element& constraint : compiler.model().elements()) {
        if (constraint.metaclass() != Metaclass::Constraint || constraint.role() == "precondition" ||
            constraint.role() == "postcondition" || !constraint.ref("specification"))
            continue;
        const Element* owner = constraint.owner();
        for (const Element* subject :
             hasObjects(owner) ? Elements{owner} : constraint.refs("constrainedElement"))
            if (hasObjects(subject))
                add(compiler, constraint, *subject);
    }
}

void Invariants::add(Compiler& compiler, const Element& constraint, const Element& owner) {
    const Element& specification = *constraint.ref("specification");
    const std::string_view text = specification.text("value").value_or(bodyOf(specification));
    Invariant& invariant = invariants_.emplace_back(
        Invariant{&constraint, &owner, fmt::format("the invariant '{}' ({})", constraint.label(), text)});
    try {
        invariant.condition =
            compiler
                .expression(
                    text,
                    {.element = &specification, .context = &owner, .site = &constraint, .isCondition = true})
                .routine;
    } catch (const Error& error) {
        invariant.problem = error.what();
        return;
    }
    for (const Element* attribute : attributesOf(owner))
        if (!attribute->name().empty() && text.find(attribute->name()) != std::string_view::npos)
            invariant.readers.push_back(&compiler.reader(*attribute));
}

std::optional<Diagnostic> Invariants::violation(const Invariant& invariant, const Value& object,
                                                Machine& machine) {
    Diagnostic diagnostic{.code = "constraint-violated", .location = invariant.constraint->location()};
    std::vector<std::string> values;
    try {
        for (const Routine* reader : invariant.readers)
            values.push_back(reader->element->label() + " = " + excerptOf(machine.evaluate(*reader, object)));
        const Value truth = machine.evaluate(*invariant.condition, object);
        if (truth.is(ValueKind::Boolean) && truth.asBoolean())
            return std::nullopt;
        if (!truth.is(ValueKind::Boolean))
            diagnostic.related.push_back({"it gives " + describeKind(truth)});
    } catch (const Error& error) {
        diagnostic.related.push_back({fmt::format("it cannot be evaluated: {}", error.what())});
    }
    diagnostic.message = fmt::format("{} does not hold for {} at the end{}{}", invariant.description,
                                     toText(object), values.empty() ? "" : ", with ", join(values, ", "));
    return diagnostic;
}

bool Invariants::check(Machine& machine) const {
    World& world = machine.world();
    bool allHold = true;
    for (const Invariant& invariant : invariants_) {
        const Value objects = world.locus().extent(invariant.owner);
        for (const Value& object : objects.items()) {
            // A system's own rules are its equations and verdicts.
            if (const Placement* placement = placementOf(object);
                placement && placement->blueprint && placement->network &&
                invariant.constraint->owner() == invariant.owner)
                continue;
            if (!invariant.condition) {
                world.warn(invariant.constraint, "unsupported",
                           fmt::format("{} is not checked: {}", invariant.description, invariant.problem),
                           "write it as an expression");
            } else if (std::optional<Diagnostic> diagnostic = violation(invariant, object, machine)) {
                world.diagnostics.push_back(std::move(*diagnostic));
                allHold = false;
                break;
            }
        }
    }
    return allHold;
}

} // namespace fumlvm
