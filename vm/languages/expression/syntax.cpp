#include "vm/languages/expression/syntax.h"

#include "vm/languages/expression/parser.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::expression {
namespace {

/// The nearest start of a character that is not after `offset`.
std::size_t boundaryAt(std::string_view text, std::size_t offset) {
    while (offset > 0 && offset < text.size() && !startsCharacter(text[offset]))
        --offset;
    return std::min(offset, text.size());
}

/// The part of a line around an offset, and below it a caret.
std::string excerpt(std::string_view line, std::size_t offset) {
    constexpr std::size_t reach = 60;
    const std::size_t first = boundaryAt(line, offset - std::min(offset, reach));
    const std::size_t last = std::max(boundaryAt(line, offset + reach), offset);
    const std::string before = fmt::format("{}{}", first > 0 ? "…" : "", line.substr(first, offset - first));
    std::string shown =
        fmt::format("{}{}{}", before, line.substr(offset, last - offset), last < line.size() ? "…" : "");
    std::ranges::replace_if(shown, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
    return fmt::format("    {}\n    {}^", shown, std::string(widthOf(before), ' '));
}

} // namespace

Error errorAt(std::string_view source, std::size_t offset, std::string code, std::string_view message,
              std::string remedy) {
    const std::string_view before = source.substr(0, offset);
    const std::size_t start = before.rfind('\n') + 1;
    const std::size_t end = std::min(source.find_first_of("\r\n", offset), source.size());
    const bool hasOneLine = start == 0 && source.find('\n') == std::string_view::npos;
    const std::string line = hasOneLine ? "" : fmt::format("line {}, ", std::ranges::count(before, '\n') + 1);
    return {std::move(code),
            fmt::format("{}, at {}column {}:\n{}", message, line, widthOf(before.substr(start)) + 1,
                        excerpt(source.substr(start, end - start), offset - start)),
            std::move(remedy)};
}

Tree parse(std::string_view source, const ParseOptions& options) {
    if (options.isBody)
        return Parser(source, options).program();
    std::optional<Tree> sole = Parser(source, options).soleExpression();
    return sole ? std::move(*sole) : Parser(source, options).program();
}

} // namespace fumlvm::expression
