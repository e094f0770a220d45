#pragma once

// Narrowing down the elements that a name from the user may stand for.

#include "vm/model/model.h"

#include <algorithm>

namespace fumlvm {

/// Whether it is in the file that the user named or in one of its submodels, rather than in a library.
inline bool isOwn(const Model& model, const Element& element) {
    const Element* root = &element;
    while (root->owner())
        root = root->owner();
    return &root->document() == &model.documents().front();
}

/// Whether `tail` is its name, or an end of its qualified name.
inline bool isNamedBy(const Element& element, std::string_view tail) {
    if (element.name().empty() || !tail.ends_with(element.name()))
        return false;
    return ("::" + element.qualifiedName()).ends_with("::" + std::string(tail));
}

/// Keeps only the preferred ones, if there are any.
template <class Predicate>
void prefer(Elements& elements, const Predicate& preferred) {
    if (std::ranges::any_of(elements, [&](const Element* element) { return preferred(*element); }))
        std::erase_if(elements, [&](const Element* element) { return !preferred(*element); });
}

} // namespace fumlvm
