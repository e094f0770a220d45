#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace fumlvm::alf {

using Offset = std::uint32_t;

struct Lexeme {
    enum class Kind : std::uint8_t {
        Word,       ///< A name or a reserved word.
        QuotedName, ///< 'flow rate'
        Natural,
        Real,
        String,
        Symbol,
        Inline,   ///< /*@inline(C) ... */
        Unclosed, ///< A string, name or comment without its end.
        Stray,    ///< A character that only a unit text may have.
        End,
    };

    Kind kind = Kind::End;
    bool isReserved = false;
    Offset offset = 0;
    std::string_view text;        ///< As it is written, with any quotes.
    std::string_view annotations; ///< From the first to the last `//@` line before it.
    std::string_view comment;     ///< What a `/** */` before it says.

    Offset end() const { return offset + static_cast<Offset>(text.size()); }
    bool is(std::string_view word) const {
        return (kind == Kind::Symbol || kind == Kind::Word) && text == word;
    }
    bool isName() const { return kind == Kind::QuotedName || (kind == Kind::Word && !isReserved); }
};

/// It never fails: what is wrong becomes a lexeme that no rule accepts. The last is an End.
std::vector<Lexeme> lexemesOf(std::string_view text);

} // namespace fumlvm::alf
