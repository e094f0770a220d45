#pragma once

#include "vm/compile/compiler.h"
#include "vm/languages/alf/bodies/typed.h"
#include "vm/languages/alf/units/namespaces.h"

namespace fumlvm::alf {

/// What all the bodies of a program share: the types and functions that Alf's own constructs stand for, and
/// the model's names.
class Library {
public:
    explicit Library(Compiler& of);

    /// A UReal or a quantity, whose operators its library gives.
    bool isMeasured(const BoundType& type) const;
    /// The same, but no UReal.
    bool isQuantity(const BoundType& type) const;
    bool isNumber(const BoundType& type) const {
        return conforms(type, integer) || conforms(type, real) || isMeasured(type);
    }
    /// The operation by which a collection class gives its values; null for any other type.
    const Element* toSequenceOf(const BoundType& type);

    /// A function in one of Alf's packages of primitive behaviors.
    const Routine& primitive(std::string_view package, std::string_view name);
    /// Whichever function of that spelling accepts the operands. It gives no value if one of them has none.
    const Routine& operation(std::string_view spelling, std::size_t operands);
    /// One routine for all who name it alike.
    const Routine& shared(std::string_view name, std::size_t inputs, const std::function<Native()>& make);
    /// (values) -> those that are instances of the classifier
    const Routine& filter(const Element& classifier);
    /// Whether some class inherits from it along two ways, so that its constructor could be called twice.
    bool isInheritedTwice(const Element& type);

    Compiler& compiler;
    Namespaces namespaces;
    Model places; ///< What faults are blamed on.
    const BoundType boolean, integer, natural, unlimitedNatural, real, string, bitString, ureal, quantity,
        unit;

private:
    BoundType typeNamed(std::string_view name) const { return {compiler.registry().type(name)}; }

    std::map<std::pair<std::string, std::size_t>, const Routine*> shared_;
    std::unordered_map<const Element*, const Routine*> filters_;
    std::optional<std::set<const Element*>> inheritedTwice_;
};

/// Whether it is one of the built-in library's.
inline bool isBuiltIn(const Element& element) {
    return element.document().path.empty();
}

} // namespace fumlvm::alf
