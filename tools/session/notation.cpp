#include "tools/session/notation.h"

#include "vm/languages/expression/escapes.h"
#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace fumlvm {
namespace {

constexpr std::string_view openers = "([{";
constexpr std::string_view closers = ")]}";

bool isAmong(char c, std::string_view characters) {
    return characters.find(c) != std::string_view::npos;
}

/// The position of the quote that ends the string at `start`, or `start` if none does.
std::size_t endOfString(std::string_view text, std::size_t start) {
    for (std::size_t i = start + 1; i < text.size(); i += text[i] == '\\' ? 2 : 1)
        if (text[i] == text[start])
            return i;
    return start;
}

/// The apostrophe of [it's, o'clock] starts no string.
bool startsString(std::string_view text, std::size_t at) {
    return isAmong(text[at], "'\"") && (at == 0 || isAmong(text[at - 1], " \t\n,=:+([{"));
}

} // namespace

std::optional<std::vector<std::string_view>> bracketedParts(std::string_view text, char opener) {
    if (!text.starts_with(opener) || !text.ends_with(closers[openers.find(opener)]))
        return std::nullopt;
    const std::string_view inside = text.substr(1, text.size() - 2);
    std::vector<std::string_view> parts;
    std::size_t start = 0;
    int depth = 0;
    for (std::size_t i = 0; i < inside.size() && depth >= 0; ++i) {
        if (startsString(inside, i))
            i = endOfString(inside, i);
        else if (isAmong(inside[i], openers))
            ++depth;
        else if (isAmong(inside[i], closers))
            --depth;
        else if (inside[i] == ',' && depth == 0) {
            parts.push_back(trim(inside.substr(start, i - start)));
            start = i + 1;
        }
    }
    if (depth != 0)
        return std::nullopt;
    if (const std::string_view last = trim(inside.substr(start)); !last.empty())
        parts.push_back(last);
    if (std::ranges::any_of(parts, &std::string_view::empty))
        throw Error("bad-input", "there is nothing before a comma");
    return parts;
}

std::vector<std::size_t> outermostPositions(std::string_view text) {
    std::vector<std::size_t> positions;
    int depth = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (startsString(text, i))
            i = endOfString(text, i);
        else if (isAmong(text[i], closers))
            --depth;
        else if (std::exchange(depth, depth + (isAmong(text[i], openers) ? 1 : 0)) == 0)
            positions.push_back(i);
    }
    return positions;
}

std::optional<std::string> unquoted(std::string_view text) {
    if (text.size() < 2 || !isAmong(text.front(), "'\"") || endOfString(text, 0) != text.size() - 1)
        return std::nullopt;
    std::string contents;
    for (std::size_t i = 1; i + 1 < text.size();) {
        // We never print \b or \f, so they are more likely from a path such as "C:\files".
        const auto escape =
            isAmong(text[i + 1], "bf") ? std::nullopt : expression::escapeAtStartOf(text.substr(i));
        contents += escape ? escape->character : std::string(1, text[i]);
        i += escape ? escape->length : 1;
    }
    return contents;
}

std::string choicesFor(std::string_view word, const std::vector<std::string>& known, std::string_view what) {
    if (std::string nearest = didYouMean(word, known); !nearest.empty())
        return nearest;
    return known.empty() ? fmt::format("there are no {}", what)
                         : fmt::format("the {} are {}", what, join(known, ", "));
}

} // namespace fumlvm
