#include "vm/compile/model_index.h"

#include "vm/model/templates.h"
#include "vm/model/uml.h"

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
    // The library's collections would hide the expression language's functions of the same names.
    if (isNamed && !element.name().empty() && !(element.document().path.empty() && isInTemplate(element)))
        named_[element.name()].push_back(&element);
    if (element.is(Metaclass::Operation))
        for (const Element* redefined : element.refs("redefinedOperation"))
            redefinitions_[redefined].push_back(&element);
    if (element.is(Metaclass::Constraint))
        for (const Element* constrained : element.refs("constrainedElement"))
            constraints_[constrained].push_back(&element);
    if (const Element* called = element.is(Metaclass::CallEvent) ? element.ref("operation") : nullptr)
        awaited_.insert(called->name());
    if (const Element* target = element.is(Metaclass::ActivityEdge) ? element.ref("target") : nullptr;
        target && target->is(Metaclass::ActivityParameterNode))
        given_.insert(target->ref("parameter"));
}

bool ModelIndex::mayStayEmpty(const Element& parameter) const {
    const Element& behavior = *parameter.owner();
    return (behavior.is(Metaclass::Activity) || !bodyOf(behavior).empty()) && !given_.contains(&parameter) &&
           multiplicityOf(parameter).lower > 0;
}

} // namespace fumlvm
