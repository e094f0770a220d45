#include "vm/runtime/occurrence.h"

#include "vm/model/structure.h"
#include "vm/runtime/structured.h"

#include <algorithm>

namespace fumlvm {

std::string Occurrence::name() const {
    if (const Request* call = request())
        return call->subject->label();
    return typeOf(event) ? typeOf(event)->name() : excerptOf(event);
}

bool Occurrence::isAtOneOf(const Elements& ports) const {
    return port &&
           std::ranges::any_of(ports, [&](const Element* wanted) { return standsFor(*port, *wanted); });
}

} // namespace fumlvm
