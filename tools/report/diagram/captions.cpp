#include "tools/report/diagram/captions.h"

#include "vm/support/text.h"

namespace fumlvm::report {
namespace {

bool isAmong(char c, std::string_view set) {
    return set.find(c) != std::string_view::npos;
}

/// In ems, a little above Helvetica's.
double advanceOf(char c) {
    if (const auto byte = static_cast<unsigned char>(c); byte >= 0x80)
        return byte >= 0xe3 ? 1.0 : startsCharacter(c) ? 0.65 : 0.0;
    if (isAmong(c, " fijlrtI.,:;'|!()[]/-"))
        return 0.32;
    if (isAmong(c, "mwMW@%<=>+"))
        return 0.88;
    return c >= 'A' && c <= 'Z' ? 0.7 : 0.57;
}

double emsOf(std::string_view text) {
    double ems = 0;
    for (const char c : text)
        ems += advanceOf(c);
    return ems;
}

} // namespace

Point Caption::size() const {
    double width = 0;
    for (const std::string& line : title)
        width = std::max(width, emsOf(line) * titleSize);
    for (const std::string& line : note)
        width = std::max(width, emsOf(line) * noteSize * (isLabel ? 1.12 : 1));
    return {width, static_cast<double>(title.size()) * titleLeading +
                       static_cast<double>(note.size()) * noteLeading};
}

Lines wrapped(std::string_view text, std::size_t mostLines, double lineEms) {
    constexpr std::size_t longestWord = 34;
    Lines lines;
    for (const std::string_view paragraph : split(text, "\n")) {
        lines.emplace_back();
        for (const std::string_view whole : split(paragraph, " ")) {
            const std::string word = shortened(whole, longestWord);
            if (!lines.back().empty() && emsOf(lines.back()) + emsOf(word) > lineEms)
                lines.emplace_back();
            lines.back() += lines.back().empty() ? word : " " + word;
        }
    }
    if (lines.size() > mostLines) {
        lines.resize(mostLines);
        lines.back() += " …";
    }
    return lines;
}

std::string shortened(std::string_view text, std::size_t most) {
    std::size_t count = 0;
    std::size_t cut = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (!startsCharacter(text[i]))
            continue;
        if (++count > most)
            return std::string(text.substr(0, cut)) + "…";
        cut = i;
    }
    return std::string(text);
}

} // namespace fumlvm::report
