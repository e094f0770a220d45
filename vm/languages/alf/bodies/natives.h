#pragma once

// The natives behind Alf's own constructs. Each comment gives the arguments and the result.

#include "vm/native/native.h"

namespace fumlvm::alf {

/// The same function, which gives no value if an argument has none.
Native propagatingNull(Native native);
/// (values) -> those that are instances of the classifier
Native instancesAmong(const Element& classifier);
/// (values) -> the whole part of each number; * has none
Native wholeParts();
/// (values) -> those that are not negative, as UnlimitedNaturals
Native asUnlimitedNaturals();
/// (values) -> each value once, where it last was, as a unique attribute holds them
Native withoutRepeats();

/// (values, index) -> the value there, if any. `first` is the index of the first.
Native valueAt(int first);
/// (values, index, value) -> the values with that one in place of another, or after the last. Without a
/// value, the other is removed. If it `takes` argument 0, that is left empty.
Native withValueAt(int first, bool takes);

/// (object) -> whether no constructor of that class has run on it. If it `claims` it, one has from now on.
Native awaitsConstruction(const Element& type, bool claims);
/// () -> a fault
Native missingReturn(const Element& behavior);

} // namespace fumlvm::alf
