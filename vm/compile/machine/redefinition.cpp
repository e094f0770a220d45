#include "vm/compile/machine/redefinition.h"

#include <algorithm>
#include <unordered_set>

namespace fumlvm::machine {
namespace {

Elements directlyRedefinedBy(const Element& element) {
    Elements redefined;
    for (const PropertyName key : PropertyNames{"extendedStateMachine", "extendedRegion", "redefinedState",
                                                "redefinedVertex", "redefinedTransition"})
        std::ranges::copy(element.refs(key), std::back_inserter(redefined));
    // Files often say only which regions are extended, and leave out which machine is.
    if (element.is(Metaclass::StateMachine))
        for (const Element* region : element.refs("region"))
            if (const Element* extended = region->ref("extendedRegion");
                extended && extended->owner() && extended->owner()->is(Metaclass::StateMachine))
                redefined.push_back(extended->owner());
    return redefined;
}

} // namespace

Lineage::Lineage(const Element& element) : elements_{&element} {
    for (std::size_t i = 0; i < elements_.size(); ++i) // NOLINT(modernize-loop-convert): it grows
        for (const Element* redefined : directlyRedefinedBy(*elements_[i]))
            if (std::ranges::count(elements_, redefined) == 0)
                elements_.push_back(redefined);
}

const Element* Lineage::nearest(PropertyName key) const {
    for (const Element* element : elements_)
        if (const Element* value = element->ref(key))
            return value;
    return nullptr;
}

Elements Lineage::all(PropertyName key) const {
    Elements values;
    for (const Element* element : elements_)
        std::ranges::copy(element->refs(key), std::back_inserter(values));
    return values;
}

std::vector<Lineage> Lineage::members(PropertyName key) const {
    std::vector<Lineage> members;
    // The nearer ones come first, so what they redefine is known by the time that it comes.
    std::unordered_set<const Element*> redefined;
    for (const Element* member : all(key)) {
        if (redefined.contains(member))
            continue;
        const Elements& lineage = members.emplace_back(*member).elements_;
        redefined.insert(lineage.begin() + 1, lineage.end());
    }
    return members;
}

} // namespace fumlvm::machine
