// What declared types say: the only annotations that a user gives.

#include "vm/analysis/trials.h"
#include "vm/model/templates.h"
#include "vm/runtime/structured.h"

namespace fumlvm::analysis {

const Fact& Trials::declared(const Element* type) {
    const auto [entry, isNew] = declared_.try_emplace(type, Fact::unknown());
    Fact& fact = entry->second;
    if (isNew && type && !isTypeParameter(*type))
        fact = specimenOf(*type);
    return fact;
}

Fact Trials::specimenOf(const Element& type) {
    if (const Routine* conversion = compiler_.conversion(&type))
        return conversion->problem ? Fact::unknown() : libraryValueOf(type, *conversion);
    World& world = lattice_.world();
    if (type.is(Metaclass::PrimitiveType)) {
        const std::pair<std::string_view, Value> primitives[] = {{"Boolean", Value::boolean(true)},
                                                                 {"Integer", Value::integer(1)},
                                                                 {"Real", Value::real(1)},
                                                                 {"UnlimitedNatural", Value::natural(1)},
                                                                 {"String", Value::string(world.heap(), "")}};
        for (const auto& [name, sample] : primitives)
            if (conformsTo(type, *compiler_.registry().type(name)))
                return lattice_.ofSample(sample);
        return Fact::unknown();
    }
    if (type.is(Metaclass::Class))
        return lattice_.ofSample(world.locus().create(world.locus().typeOf(type)));
    if (type.metaclass() == Metaclass::DataType || type.is(Metaclass::Signal))
        return lattice_.ofSample(DataValue::make(world.heap(), world.locus().typeOf(type)));
    return Fact::unknown();
}

/// The library guesses widely. What the conversion makes of the guess shows what the type fixes.
Fact Trials::libraryValueOf(const Element& type, const Routine& conversion) {
    Value converted;
    try {
        converted = invoke(conversion, {Value::real(1)}).front();
    } catch (const Error&) {
        converted = {};
    }
    for (const auto& rules : compiler_.registry().specimenRules())
        if (const std::optional<Specimen> specimen = rules->ofType(lattice_.world(), type, converted)) {
            const Fact guess = lattice_.ofSpecimen(*specimen);
            const Verdict verdict = guess.isUnknown ? Verdict() : bySpecimen(conversion, {guess});
            return verdict.results.empty() ? guess : verdict.results.front();
        }
    return Fact::unknown();
}

bool Trials::isConversion(const Routine& routine) {
    return routine.element && routine.element->is(Metaclass::Classifier) &&
           !routine.element->is(Metaclass::Behavior) && compiler_.conversion(routine.element) == &routine;
}

const Signature& Trials::signatureOf(const Routine& routine) {
    const auto [entry, isNew] = signatures_.try_emplace(&routine);
    Signature& signature = entry->second;
    if (!isNew)
        return signature;
    const Element* element = routine.element;
    const bool isWrapper =
        routine.kind == Routine::Kind::Code && element && element->is(Metaclass::Operation);
    if (element && !isWrapper && (element->is(Metaclass::Behavior) || element->is(Metaclass::Operation))) {
        signature.context = declared(contextOf(*element));
        for (const Element* parameter : inputsOf(*element)) {
            signature.inputs.push_back(declared(parameter->ref("type")));
            signature.isTyped.push_back(parameter->ref("type") && !isTypeParameter(*parameter->ref("type")));
        }
        for (const Element* parameter : outputsOf(*element))
            signature.outputs.push_back(declared(parameter->ref("type")));
    } else if (element && element->is(Metaclass::Property) && routine.inputs == 0) {
        signature.context = declared(element->owner());
        signature.outputs = {declared(element->ref("type"))};
    } else if (element && element->is(Metaclass::Classifier) && routine.kind == Routine::Kind::Native) {
        signature.outputs = {declared(element)};
    }
    signature.inputs.resize(routine.inputs, Fact::unknown());
    signature.outputs.resize(routine.outputs, Fact::unknown());
    return signature;
}

} // namespace fumlvm::analysis
