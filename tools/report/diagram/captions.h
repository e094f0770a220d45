#pragma once

// The words on a diagram, and the room that they take.

#include "tools/report/diagram/geometry.h"

#include <string>
#include <string_view>

namespace fumlvm {
class Element;
}

namespace fumlvm::report {

/// Lines of plain text.
struct Caption {
    static constexpr double titleSize = 12;
    static constexpr double titleLeading = 15;
    static constexpr double noteSize = 10.5;
    static constexpr double noteLeading = 13;

    std::vector<std::string> title;
    std::vector<std::string> note; ///< In small print, below the title.

    bool empty() const { return title.empty() && note.empty(); }
    /// An estimate, as the font is the reader's.
    Point size() const;
};

/// What to write on an activity, node, pin, group, edge or exception handler.
Caption captionOf(const Element& element);

/// At most that many characters, ending in an ellipsis if there were more.
std::string shortened(std::string_view text, std::size_t most);

} // namespace fumlvm::report
