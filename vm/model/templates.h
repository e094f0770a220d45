#pragma once

// Templates are checked before a run, and cost nothing during it: a List<Integer> is a List. Where a model
// needs an element for such a type, it has a *binding*: an empty classifier that specializes the template,
// and says what stands for each parameter.

#include "vm/model/model.h"

namespace fumlvm {

/// The T of `Stack<T>`, as the classifier that stands for it.
bool isTypeParameter(const Element& type);
Elements ownTypeParametersOf(const Element& element);
/// Those of the templates around it, outermost first, and then its own.
Elements typeParametersOf(const Element& element);
/// Whether it is a template, or lies within one.
bool isInTemplate(const Element& element);
/// What any argument for the parameter must specialize; null if anything will do.
const Element* constraintOf(const Element& parameter);

/// Null unless it is a binding.
const Element* templateOf(const Element& type);
/// One for each of the template's typeParametersOf(). Null stands for `any`.
Elements typeArgumentsOf(const Element& binding);

/// The property that holds a classifier in a package, or in another classifier.
PropertyName roleOfClassifierIn(const Element& owner);
Element& addTypeParameter(Model& model, Element& owner, std::string_view name);
const Element& addBinding(Model& model, Element& owner, const Element& generic, const Elements& arguments);

} // namespace fumlvm
