#include "vm/compile/model_index.h"

namespace fumlvm {

ModelIndex::ModelIndex(const Model& model) {
    for (const Model* part = &model; part; part = part->library())
        for (const Element& element : part->elements())
            add(element);
}

void ModelIndex::add(const Element& element) {
    const bool isNamed = element.is(Metaclass::Classifier) || element.is(Metaclass::Package) ||
                         element.is(Metaclass::Property) || element.is(Metaclass::Operation) ||
                         element.is(Metaclass::InstanceSpecification) || element.is(Metaclass::State);
    if (isNamed && !element.name().empty())
        named_[element.name()].push_back(&element);
    if (element.is(Metaclass::Operation))
        for (const Element* redefined : element.refs("redefinedOperation"))
            redefinitions_[redefined].push_back(&element);
    if (element.is(Metaclass::Constraint))
        for (const Element* constrained : element.refs("constrainedElement"))
            constraints_[constrained].push_back(&element);
}

} // namespace fumlvm
