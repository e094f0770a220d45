#pragma once

#include "vm/model/element.h"

namespace fumlvm::machine {

/// A state machine, region, vertex or transition, followed by all that it extends or redefines.
class Lineage {
public:
    explicit Lineage(const Element& element);

    const Element& front() const { return *elements_.front(); }
    const Elements& elements() const { return elements_; }

    /// The nearest one's value: an entry behavior or a guard replaces the one that it inherits.
    const Element* nearest(PropertyName key) const;
    /// All their values: triggers add up.
    Elements all(PropertyName key) const;
    /// The same, without those that another of them redefines.
    std::vector<Lineage> members(PropertyName key) const;

private:
    Elements elements_;
};

} // namespace fumlvm::machine
