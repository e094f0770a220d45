#pragma once

#include "vm/model/element.h"

#include <cstdint>
#include <unordered_map>

namespace fumlvm {

/// The shape of an object or data value: its classifiers, and which attribute each slot holds.
/// A general classifier's attributes come first, so under single inheritance an attribute has the
/// same slot in every specialization.
class Type {
public:
    static constexpr std::uint32_t absent = ~std::uint32_t{0};

    explicit Type(Elements classifiers);

    /// None for a destroyed object; several after reclassification.
    const Elements& classifiers() const { return classifiers_; }
    /// Association ends are not among them. In a class, one that redefines another, or has the name of an
    /// interface's, stands for that too, and has its slot.
    const Elements& attributes() const { return attributes_; }
    /// The classifiers, and all above them.
    const Elements& ancestors() const { return ancestors_; }
    bool conformsTo(const Element& classifier) const;
    std::string name() const;

    /// The attribute's slot, or `absent`. `likely` is tried first.
    std::uint32_t slotOf(const Element& attribute, std::uint32_t likely = 0) const {
        return likely < attributes_.size() && attributes_[likely] == &attribute ? likely : search(attribute);
    }

    /// Makes slotOf() quick however many attributes there are.
    void index();

private:
    void add(const Element& attribute, std::uint32_t inherited);
    std::uint32_t search(const Element& attribute) const;

    Elements classifiers_;
    Elements ancestors_;
    Elements attributes_;
    /// The slots of the attributes that others stand for, and after index() those of all.
    std::unordered_map<const Element*, std::uint32_t> slots_;
};

} // namespace fumlvm
