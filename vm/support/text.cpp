#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace fumlvm {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours each count as one edit.
std::size_t editDistance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> older(b.size() + 1);
    std::vector<std::size_t> previous(b.size() + 1);
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i) {
        older.swap(previous);
        previous.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] != b[j - 1])});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = std::min(row[j], older[j - 2] + 1);
        }
    }
    return row.back();
}

template <class Number>
std::optional<Number> parseWhole(std::string_view text) {
    text = trim(text);
    if (text.starts_with('+') && !text.starts_with("+-"))
        text.remove_prefix(1);
    Number number{};
    const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
    if (error != std::errc() || end != text.end())
        return std::nullopt;
    return number;
}

} // namespace

std::string_view trim(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos)
        return {};
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, std::string_view separator) {
    std::vector<std::string_view> parts;
    for (std::size_t start = 0; start < text.size();) {
        const std::size_t end = std::min(text.find(separator, start), text.size());
        if (const std::string_view part = trim(text.substr(start, end - start)); !part.empty())
            parts.push_back(part);
        start = end + separator.size();
    }
    return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
    std::string text;
    for (const std::string& part : parts) {
        if (&part != &parts.front())
            text += separator;
        text += part;
    }
    return text;
}

std::size_t widthOf(std::string_view text) {
    return static_cast<std::size_t>(std::ranges::count_if(text, startsCharacter));
}

std::string toLower(std::string_view text) {
    std::string lowered(text);
    for (char& c : lowered)
        if (c >= 'A' && c <= 'Z')
            c = static_cast<char>(c - 'A' + 'a');
    return lowered;
}

std::optional<std::int64_t> parseInteger(std::string_view text) {
    return parseWhole<std::int64_t>(text);
}

std::optional<double> parseReal(std::string_view text) {
    const std::optional<double> number = parseWhole<double>(text);
    return number && std::isfinite(*number) ? number : std::nullopt;
}

std::string formatReal(double number) {
    std::string text = fmt::format("{}", number);
    if (text.find_first_not_of("-0123456789") == std::string::npos)
        text += ".0";
    return text;
}

std::string excerptAt(std::string_view text, std::size_t offset) {
    constexpr std::size_t reach = 80;
    offset = std::min(offset, text.size());
    std::size_t begin = offset;
    while (begin > 0 && text[begin - 1] != '\n' && (offset - begin < reach || !startsCharacter(text[begin])))
        --begin;
    std::size_t end = offset;
    while (end < text.size() && text[end] != '\n' && (end - offset < reach || !startsCharacter(text[end])))
        ++end;
    const auto isBlank = [](char c) { return static_cast<unsigned char>(c) <= ' ' || c == '\x7f'; };
    while (begin < offset && isBlank(text[begin]))
        ++begin;
    std::string line(text.substr(begin, end - begin));
    std::ranges::replace_if(line, isBlank, ' ');
    return line + '\n' + std::string(widthOf(text.substr(begin, offset - begin)), ' ') + '^';
}

std::string didYouMean(std::string_view word, const std::vector<std::string>& candidates) {
    constexpr std::size_t mostShown = 3;
    const std::string wanted = toLower(word);
    std::size_t best = std::clamp<std::size_t>(word.size() / 3, 1, 4);
    std::vector<std::string> nearest;
    for (const std::string& candidate : candidates) {
        if (candidate.size() > word.size() + best || word.size() > candidate.size() + best)
            continue;
        const std::size_t distance = editDistance(wanted, toLower(candidate));
        if (distance < best)
            nearest.clear();
        best = std::min(best, distance);
        const std::string quoted = fmt::format("'{}'", candidate);
        if (distance == best && nearest.size() < mostShown && std::ranges::count(nearest, quoted) == 0)
            nearest.push_back(quoted);
    }
    return nearest.empty() ? "" : fmt::format("did you mean {}?", join(nearest, " or "));
}

} // namespace fumlvm
