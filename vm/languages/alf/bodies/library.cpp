#include "vm/languages/alf/bodies/library.h"

#include "vm/languages/alf/bodies/natives.h"

#include <algorithm>

namespace fumlvm::alf {

Library::Library(Compiler& of)
    : compiler(of), namespaces(of.model(), of.registry()), places(&of.model()), boolean(typeNamed("Boolean")),
      integer(typeNamed("Integer")), natural(typeNamed("Natural")),
      unlimitedNatural(typeNamed("UnlimitedNatural")), real(typeNamed("Real")), string(typeNamed("String")),
      bitString(typeNamed("BitString")), ureal(typeNamed("UReal")), quantity(typeNamed("Quantity")),
      unit(typeNamed("Unit")) {}

bool Library::isMeasured(const BoundType& type) const {
    return type.classifier && (type == quantity || type == ureal ||
                               (compiler.conversion(type.classifier) && !conforms(type, unit)));
}

bool Library::isQuantity(const BoundType& type) const {
    return isMeasured(type) && !conforms(type, ureal);
}

const Element* Library::toSequenceOf(const BoundType& type) {
    if (!type.classifier || (!type.is(Metaclass::Class) && !isTypeParameter(*type.classifier)))
        return nullptr;
    for (const Element* member : namespaces.membersOf(*type.classifier, "toSequence"))
        if (member->is(Metaclass::Operation) && inputsOf(*member).empty() && outputsOf(*member).size() == 1)
            return member;
    return nullptr;
}

const Routine& Library::primitive(std::string_view package, std::string_view name) {
    const Element* found =
        *std::ranges::find(compiler.registry().library().documents().front().roots, "Alf", &Element::name);
    for (const std::string_view part :
         {std::string_view("Library"), std::string_view("PrimitiveBehaviors"), package, name})
        found = namespaces.ownMembersOf(*found, part).front();
    return compiler.behavior(*found);
}

const Routine& Library::operation(std::string_view spelling, std::size_t operands) {
    const Routine*& known = shared_[{std::string(spelling), operands}];
    if (known)
        return *known;
    const Routine& overloads = *compiler.overloads(spelling, operands);
    Routine& routine =
        compiler.addRoutine(Routine::Kind::Native, nullptr, overloads.inputs, overloads.outputs);
    routine.takesContext = overloads.takesContext;
    routine.methods = overloads.methods;
    routine.native = propagatingNull(overloads.native);
    return *(known = &routine);
}

const Routine& Library::shared(std::string_view name, std::size_t inputs,
                               const std::function<Native()>& make) {
    const Routine*& known = shared_[{std::string(name), inputs}];
    if (!known)
        known = &compiler.addNative(make(), inputs, 1);
    return *known;
}

const Routine& Library::filter(const Element& classifier) {
    const Routine*& known = filters_[&classifier];
    if (!known) {
        // The checker takes a native whose element is a classifier to give instances of that.
        Routine& routine = compiler.addRoutine(Routine::Kind::Native, &classifier, 1, 1);
        routine.native = instancesAmong(classifier);
        known = &routine;
    }
    return *known;
}

bool Library::isInheritedTwice(const Element& type) {
    if (!inheritedTwice_) {
        inheritedTwice_.emplace();
        for (const Element& element : compiler.model().elements()) {
            const Elements generals = element.is(Metaclass::Class) ? generalsOf(element) : Elements();
            std::set<const Element*> reached;
            for (const Element* general : generals.size() > 1 ? generals : Elements())
                for (const Element* ancestor : ancestorsOf(*general))
                    if (!reached.insert(ancestor).second)
                        inheritedTwice_->insert(ancestor);
        }
    }
    return inheritedTwice_->contains(&type);
}

} // namespace fumlvm::alf
