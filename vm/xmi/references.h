#pragma once

// XML's entity and character references: &amp; and &#38;.

#include <string>

namespace fumlvm::xmi {

/// Throws a syntax Error unless the '&' at that offset starts a reference that XML allows (4.1). Only XML 1.1
/// allows control characters. A character that is written as its two UTF-16 halves is joined in place.
void checkReference(std::string& text, std::size_t ampersand, bool allowsControls, const std::string& path);

} // namespace fumlvm::xmi
