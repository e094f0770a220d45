#pragma once

#include "vm/model/model.h"

namespace fumlvm::xmi {

/// Whether it is the id of one of Alf's collection classes, or of a part of one.
bool isOfCollections(std::string_view id);

/// Alf's reference implementation compiles a use of a collection class to a subclass of one of its own, such
/// as ListImpl, and to calls of that one's methods. This gives the built-in element that does the same; else
/// null.
const Element* collectionBehind(const Model& library, std::string_view id);

} // namespace fumlvm::xmi
