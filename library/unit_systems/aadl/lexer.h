#pragma once

#include "library/unit_systems/rational.h"

#include <string_view>
#include <vector>

namespace fumlvm::systems::aadl {

struct LexicalElement {
    enum class Kind : std::uint8_t {
        Word,
        Number,
        String,
        Annex,    ///< What lies between `{**` and `**}`.
        Unclosed, ///< The start of a string or annex that has no end.
        Mark,
        End,
    };

    Kind kind = Kind::End;
    std::string_view text;
    int line = 0;

    /// Whether it is that mark, or in any case that word.
    bool is(std::string_view lowerCase) const;
    /// For a message.
    std::string description() const;
};

/// The last token is an End. Any bytes may stand in comments and strings.
std::vector<LexicalElement> tokensOf(std::string_view text, int firstLine = 1);

/// The value of a Number: 1_000, 2.54e-2 or 16#FF#e2. Throws a syntax or limit Error.
Rational numberOf(const LexicalElement& token);

} // namespace fumlvm::systems::aadl
