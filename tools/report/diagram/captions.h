#pragma once

// The words on a diagram, and the room that they take.

#include "tools/report/diagram/geometry.h"

#include <string>
#include <string_view>

namespace fumlvm::report {

using Lines = std::vector<std::string>;

/// Lines of plain text.
struct Caption {
    static constexpr double titleSize = 12;
    static constexpr double titleLeading = 15;
    static constexpr double noteSize = 10.5;
    static constexpr double noteLeading = 13;

    Lines title;
    Lines note; ///< In small print, below the title.
    /// Whether the note is a label in UML's syntax. That is set flush left, with room for a wider font.
    bool isLabel = false;

    bool empty() const { return title.empty() && note.empty(); }
    /// An estimate, as the font is the reader's.
    Point size() const;
};

/// Breaks a text at blanks, into lines of about that width. It ends in an ellipsis if it needs more of them.
Lines wrapped(std::string_view text, std::size_t mostLines = 3, double lineEms = 15);

/// At most that many characters, ending in an ellipsis if there were more.
std::string shortened(std::string_view text, std::size_t most);

} // namespace fumlvm::report
