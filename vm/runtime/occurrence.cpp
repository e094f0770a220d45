#include "vm/runtime/occurrence.h"

#include "vm/runtime/structured.h"

namespace fumlvm {

std::string Occurrence::name() const {
    if (const Request* call = request())
        return call->subject->label();
    return typeOf(event) ? typeOf(event)->name() : excerptOf(event);
}

} // namespace fumlvm
