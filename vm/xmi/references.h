#pragma once

// XML's entity and character references: &amp; and &#38;.

#include <string>

namespace fumlvm::xmi {

/// Throws a syntax Error unless the '&' at that offset starts a reference that XML allows (4.1). Control
/// characters, which only XML 1.1 has, pass in any file, as tools write them and they have one reading. A
/// character that is written as its two UTF-16 halves is joined in place.
void checkReference(std::string& text, std::size_t ampersand, const std::string& path);

} // namespace fumlvm::xmi
