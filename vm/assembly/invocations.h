#pragma once

// What `onPort` means to an action that sends or calls.

#include "vm/native/native.h"

namespace fumlvm::assembly {

/// (targets, event, sender) -> (). It goes out through the port if the sender is within the target, and else
/// in.
Native sendOnPort(const Element& port);

/// (target, caller) -> all who could answer, for a Dispatch's delegation. `leaves` says that the port
/// requires the operation, or does not provide it, so that a call from within goes out.
Native receiversOnPort(const Element& port, const Element& operation, bool leaves);

/// (all who could have answered, ...) -> no values, with a warning
Native loseCall(const Element& operation);

} // namespace fumlvm::assembly
