#pragma once

#include "tools/report/diagram/captions.h"
#include "vm/model/element.h"

namespace fumlvm::report {

/// What to write on an activity, node, pin, group, edge or exception handler.
Caption captionOf(const Element& element);

} // namespace fumlvm::report
