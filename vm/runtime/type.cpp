#include "vm/runtime/type.h"

#include "vm/model/structure.h"

#include <algorithm>
#include <ranges>
#include <utility>

namespace fumlvm {

Type::Type(Elements classifiers) : classifiers_(std::move(classifiers)) {
    for (const Element* classifier : classifiers_)
        for (const Element* ancestor : ancestorsOf(*classifier))
            if (!conformsTo(*ancestor))
                ancestors_.push_back(ancestor);
    std::uint32_t ofInterfaces = 0;
    for (const Element* ancestor : std::views::reverse(ancestors_)) {
        for (const Element* attribute : ancestor->refs("ownedAttribute"))
            if (!associationOf(*attribute))
                add(*attribute, ofInterfaces);
        if (ancestor->is(Metaclass::Interface))
            ofInterfaces = static_cast<std::uint32_t>(attributes_.size());
    }
}

/// Any attribute of an interface is among the first `inherited`.
void Type::add(const Element& attribute, std::uint32_t inherited) {
    std::uint32_t slot = absent;
    if (attribute.owner()->is(Metaclass::Class)) {
        for (const Element* redefined : redefinedBy(attribute))
            slot = std::min(slot, search(*redefined));
        for (std::uint32_t i = 0; i < inherited && slot == absent; ++i)
            if (attributes_[i]->owner()->is(Metaclass::Interface) &&
                attributes_[i]->name() == attribute.name())
                slot = i;
    }
    if (slot == absent)
        attributes_.push_back(&attribute);
    else
        slots_.emplace(std::exchange(attributes_[slot], &attribute), slot);
}

void Type::index() {
    constexpr std::size_t mostSearched = 16;
    if (attributes_.size() > mostSearched)
        for (std::uint32_t slot = 0; slot < attributes_.size(); ++slot)
            slots_.emplace(attributes_[slot], slot);
}

bool Type::conformsTo(const Element& classifier) const {
    return std::ranges::find(ancestors_, &classifier) != ancestors_.end();
}

std::string Type::name() const {
    std::string text;
    for (const Element* classifier : classifiers_)
        text += (text.empty() ? "" : "+") + classifier->label();
    return text.empty() ? "destroyed" : text;
}

std::uint32_t Type::search(const Element& attribute) const {
    if (const auto known = slots_.find(&attribute); known != slots_.end())
        return known->second;
    const auto found = std::ranges::find(attributes_, &attribute);
    return found == attributes_.end() ? absent : static_cast<std::uint32_t>(found - attributes_.begin());
}

} // namespace fumlvm
