#pragma once

#include "tools/report/diagram/drawing.h"

namespace fumlvm::report {

struct LayoutOptions {
    /// Whether a Papyrus .notation file beside the model counts.
    bool usesNotation = true;
    /// Graphviz's program; empty for the built-in layout.
    std::string dot = "dot";
};

/// Places every shape and link: as the modeller did where that is known, or else by Graphviz, or else by
/// the built-in layout. It does not fail; what it had to do without is in the warnings that it gives.
Diagnostics layOut(std::span<Drawing> drawings, const LayoutOptions& options);

} // namespace fumlvm::report
