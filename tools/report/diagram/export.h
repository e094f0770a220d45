#pragma once

#include "tools/report/diagram/drawing.h"

namespace fumlvm::report {

/// A drawing that is laid out, as an <svg> element without styles. Each part has the attribute data-key,
/// which is its element's index plus `firstKey`.
std::string svgElement(const Drawing& drawing, std::size_t firstKey);

/// The same as a file, with its styles.
std::string svgFile(const Drawing& drawing);

/// A drawing in Graphviz's language, to be laid out by whoever reads it.
std::string dotFile(const Drawing& drawing);

/// Text for XML or HTML, within an element or a quoted attribute.
std::string escapedMarkup(std::string_view text);

} // namespace fumlvm::report
