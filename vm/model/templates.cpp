#include "vm/model/templates.h"

#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

/// A signature comes before the members, of which there may be very many.
const Element* templateSignatureOf(const Element& element) {
    if (element.is(Metaclass::Classifier))
        for (const Element::Entry& entry : element.entries()) {
            if (entry.key == "ownedTemplateSignature")
                return entry.element;
            if (entry.key == "ownedOperation" || entry.key == "ownedAttribute" || entry.key == "statement")
                break;
        }
    return nullptr;
}

/// Within a library, whose elements other files refer to by id.
void identifyWithin(Model& model, Element& element, std::string_view tail) {
    if (!element.document().path.empty())
        return;
    model.identify(element, fmt::format("{}-{}", element.owner()->id(), tail));
    model.publish(element.id(), element);
}

} // namespace

bool isTypeParameter(const Element& type) {
    return type.role() == "ownedParameteredElement";
}

Elements ownTypeParametersOf(const Element& element) {
    Elements parameters;
    if (const Element* signature = templateSignatureOf(element))
        for (const Element* parameter : signature->refs("ownedParameter"))
            if (const Element* type = parameter->ref("ownedParameteredElement"))
                parameters.push_back(type);
    return parameters;
}

Elements typeParametersOf(const Element& element) {
    Elements parameters;
    for (const Element* outer = &element; outer; outer = outer->owner()) {
        const Elements own = ownTypeParametersOf(*outer);
        parameters.insert(parameters.begin(), own.begin(), own.end());
    }
    return parameters;
}

bool isInTemplate(const Element& element) {
    const Element* outer = &element;
    while (outer && !templateSignatureOf(*outer))
        outer = outer->owner();
    return outer != nullptr;
}

const Element* constraintOf(const Element& parameter) {
    return parameter.owner()->ref("constrainingClassifier");
}

const Element* templateOf(const Element& type) {
    // One that Alf's reference implementation writes has copies of the members, and stands alone.
    constexpr std::size_t mostProperties = 4;
    const Element* generalization = type.entries().size() <= mostProperties && type.ref("templateBinding")
                                        ? type.ref("generalization")
                                        : nullptr;
    return generalization ? generalization->ref("general") : nullptr;
}

Elements typeArgumentsOf(const Element& binding) {
    Elements arguments;
    for (const Element* substitution : binding.ref("templateBinding")->refs("parameterSubstitution"))
        arguments.push_back(substitution->ref("actual"));
    arguments.resize(typeParametersOf(*templateOf(binding)).size());
    return arguments;
}

PropertyName roleOfClassifierIn(const Element& owner) {
    return owner.is(Metaclass::Package) ? PropertyName("packagedElement") : "nestedClassifier";
}

Element& addTypeParameter(Model& model, Element& owner, std::string_view name) {
    if (!templateSignatureOf(owner))
        identifyWithin(model,
                       model.add(owner, "ownedTemplateSignature", Metaclass::RedefinableTemplateSignature),
                       "signature");
    Element& signature = *model.edit(*templateSignatureOf(owner));
    Element& parameter = model.add(signature, "ownedParameter", Metaclass::ClassifierTemplateParameter);
    identifyWithin(model, parameter, name);
    Element& type = model.add(parameter, "ownedParameteredElement", Metaclass::DataType, name);
    identifyWithin(model, type, "type");
    model.addRef(signature, "parameter", parameter);
    model.addRef(parameter, "parameteredElement", type);
    return type;
}

const Element& addBinding(Model& model, Element& owner, const Element& generic, const Elements& arguments) {
    std::vector<std::string> names;
    for (const Element* argument : arguments)
        names.push_back(argument ? argument->label() : "any");
    Element& type = model.add(owner, roleOfClassifierIn(owner), generic.metaclass(),
                              fmt::format("{}<{}>", generic.name(), join(names, ", ")));
    identifyWithin(model, type, fmt::format("{}_{}", generic.name(), join(names, "_")));
    Element& binding = model.add(type, "templateBinding", Metaclass::TemplateBinding);
    const Elements parameters = typeParametersOf(generic);
    model.addRef(binding, "signature", *parameters.back()->owner()->owner());
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        Element& substitution =
            model.add(binding, "parameterSubstitution", Metaclass::TemplateParameterSubstitution);
        model.addRef(substitution, "formal", *parameters[i]->owner());
        if (arguments[i])
            model.addRef(substitution, "actual", *arguments[i]);
    }
    model.addRef(model.add(type, "generalization", Metaclass::Generalization), "general", generic);
    return type;
}

} // namespace fumlvm
