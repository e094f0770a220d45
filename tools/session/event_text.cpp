#include "tools/session/event_text.h"

#include "tools/session/notation.h"
#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <span>

namespace fumlvm {
namespace {

constexpr std::size_t keywordLength = 2;

Error malformedEvent(std::string message) {
    return {"bad-input", std::move(message),
            "write EVENT [to PATH] [at TIME], where EVENT is like Start, SetLevel{level = 2 m} or open(3)"};
}

/// Where the words `to` and `at` stand, outside brackets and quotes.
std::vector<std::size_t> keywordsIn(std::string_view text) {
    const auto isBlank = [&](std::size_t at) { return trim(text.substr(at, 1)).empty(); };
    std::vector<std::size_t> positions;
    for (const std::size_t at : outermostPositions(text))
        if (const std::string_view word = text.substr(at, keywordLength);
            (word == "to" || word == "at") && at > 0 && isBlank(at - 1) && isBlank(at + keywordLength))
            positions.push_back(at);
    return positions;
}

/// A name and its arguments. Nothing if more follows them, or their brackets do not match.
std::optional<EventText> headIn(std::string_view text, const std::function<bool(std::string_view)>& isEvent) {
    const auto nameIn = [](std::string_view name) { return unquoted(name).value_or(std::string(name)); };
    if (isEvent(nameIn(text)))
        return EventText{nameIn(text)};
    const std::vector<std::size_t> outside = outermostPositions(text);
    const auto opener = std::ranges::find_if(
        outside | std::views::reverse, [&](std::size_t at) { return text[at] == '(' || text[at] == '{'; });
    if (opener == outside.rend())
        return EventText{nameIn(text)};
    auto arguments = bracketedParts(text.substr(*opener), text[*opener]);
    if (!arguments)
        return std::nullopt;
    return EventText{nameIn(trim(text.substr(0, *opener))), text[*opener], std::move(*arguments)};
}

/// `keywords` are those after the event.
void addClauses(EventText& event, std::string_view text, std::span<const std::size_t> keywords) {
    if (keywords.empty())
        return;
    const auto add = [&](std::size_t from, std::size_t to) {
        const std::string_view keyword = text.substr(from, keywordLength);
        std::string_view& clause = keyword == "to" ? event.target : event.time;
        clause = trim(text.substr(from + keywordLength, to - from - keywordLength));
        if (clause.empty())
            throw malformedEvent(fmt::format("nothing follows '{}'", keyword));
    };
    std::size_t second = text.size();
    for (const std::size_t at : keywords)
        second = text[at] != text[keywords.front()] ? at : second;
    add(keywords.front(), second);
    if (second < text.size())
        add(second, text.size());
}

} // namespace

EventText readEventText(std::string_view text, const std::function<bool(std::string_view)>& isEvent) {
    text = trim(text);
    const std::vector<std::size_t> keywords = keywordsIn(text);
    for (std::size_t inName = keywords.size();; --inName) {
        const std::size_t end = inName < keywords.size() ? keywords[inName] : text.size();
        std::optional<EventText> event = headIn(trim(text.substr(0, end)), isEvent);
        if (inName > 0 && !(event && isEvent(event->name)))
            continue;
        if (!event)
            throw malformedEvent(
                "its brackets do not match, or something other than 'to' or 'at' follows them");
        if (event->name.empty())
            throw malformedEvent("it names no event");
        addClauses(*event, text, std::span(keywords).subspan(inName));
        return std::move(*event);
    }
}

} // namespace fumlvm
