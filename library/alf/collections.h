#pragma once

#include "vm/native/registry.h"

namespace fumlvm::alf {

/// Alf's CollectionClasses: Set, OrderedSet, Bag, List, Queue, Deque and Map.
void addCollectionClasses(Registry& registry);

} // namespace fumlvm::alf
