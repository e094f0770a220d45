#include "vm/compile/structure/relation_text.h"

#include "vm/support/text.h"

#include <algorithm>
#include <cctype>

namespace fumlvm {
namespace {

/// What stands outside all brackets, strings and comments, and matters to the text's form.
struct Mark {
    enum class Kind : std::uint8_t { Equals, Order, Conjunction, Logic, Choice, Separator, Line, Comment };

    Kind kind;
    std::size_t at;
    std::size_t length;
};

constexpr std::pair<std::string_view, Mark::Kind> spellingsOfMarks[] = {
    {"===", Mark::Kind::Equals},      {"==", Mark::Kind::Equals},   {":=", Mark::Kind::Equals},
    {"<=", Mark::Kind::Order},        {">=", Mark::Kind::Order},    {"≤", Mark::Kind::Order},
    {"≥", Mark::Kind::Order},         {"<>", Mark::Kind::Logic},    {"!=", Mark::Kind::Logic},
    {"≠", Mark::Kind::Logic},         {"+=", Mark::Kind::Logic},    {"-=", Mark::Kind::Logic},
    {"*=", Mark::Kind::Logic},        {"/=", Mark::Kind::Logic},    {"=", Mark::Kind::Equals},
    {"<", Mark::Kind::Order},         {">", Mark::Kind::Order},     {"&&", Mark::Kind::Conjunction},
    {"and", Mark::Kind::Conjunction}, {"||", Mark::Kind::Logic},    {"or", Mark::Kind::Logic},
    {"xor", Mark::Kind::Logic},       {"not", Mark::Kind::Logic},   {"!", Mark::Kind::Logic},
    {"implies", Mark::Kind::Logic},   {"?", Mark::Kind::Choice},    {"if", Mark::Kind::Choice},
    {"let", Mark::Kind::Choice},      {";", Mark::Kind::Separator}, {"\n", Mark::Kind::Line}};

bool isLetterOrDigit(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
}

/// Zero if no comment starts there.
std::size_t lengthOfComment(std::string_view rest) {
    if (rest.starts_with("/*"))
        return std::min(rest.find("*/"), rest.size() - 2) + 2;
    return rest.starts_with("//") ? std::min(rest.find('\n'), rest.size()) : 0;
}

/// Of what is passed over as a whole: a word, a string, an arrow, or else one byte.
std::size_t lengthOfToken(std::string_view rest) {
    if (rest.front() == '\'' || rest.front() == '"')
        return rest.find(rest.front(), 1) == std::string_view::npos ? 1 : rest.find(rest.front(), 1) + 1;
    if (isLetterOrDigit(rest.front()))
        return static_cast<std::size_t>(std::ranges::find_if_not(rest, isLetterOrDigit) - rest.begin());
    return rest.starts_with("->") ? 2 : 1;
}

/// As in `if(c, a, b)`, which is a function like any other.
bool startsWithCallOfIf(std::string_view rest) {
    if (!rest.starts_with("if") || !trim(rest.substr(2)).starts_with('('))
        return false;
    int depth = 0;
    for (const char c : trim(rest.substr(2))) {
        depth += c == '(' || c == '[' || c == '{' ? 1 : c == ')' || c == ']' || c == '}' ? -1 : 0;
        if (depth == 0 || (depth == 1 && c == ','))
            break;
    }
    return depth == 1;
}

std::optional<Mark> markAt(std::string_view text, std::size_t at) {
    const std::string_view rest = text.substr(at);
    if (const std::size_t length = lengthOfComment(rest); length > 0)
        return Mark{Mark::Kind::Comment, at, length};
    for (const auto& [spelling, kind] : spellingsOfMarks)
        if (rest.starts_with(spelling) &&
            (!isLetterOrDigit(rest.front()) || lengthOfToken(rest) == spelling.size()))
            return Mark{kind, at, spelling.size()};
    return std::nullopt;
}

std::vector<Mark> marksIn(std::string_view text) {
    std::vector<Mark> marks;
    int depth = 0;
    for (std::size_t at = 0; at < text.size();) {
        const bool isCall = depth == 0 && startsWithCallOfIf(text.substr(at));
        const std::optional<Mark> mark = isCall ? std::nullopt : markAt(text, at);
        if (mark && depth == 0)
            marks.push_back(*mark);
        depth += text[at] == '(' || text[at] == '[' || text[at] == '{' ? 1 : 0;
        depth -= text[at] == ')' || text[at] == ']' || text[at] == '}' ? 1 : 0;
        at += mark ? mark->length : lengthOfToken(text.substr(at));
    }
    return marks;
}

std::vector<Mark> operatorsIn(std::string_view text) {
    std::vector<Mark> marks = marksIn(text);
    std::erase_if(marks, [](const Mark& mark) { return mark.kind >= Mark::Kind::Line; });
    return marks;
}

/// Whether its first bracket is closed only by its last.
bool isEnclosed(std::string_view text, char open, char close) {
    int depth = 0;
    for (std::size_t at = 0; text.starts_with(open) && at < text.size(); ++at) {
        depth += text[at] == open ? 1 : text[at] == close ? -1 : 0;
        if (depth == 0)
            return at + 1 == text.size();
    }
    return false;
}

bool isOnlyComments(std::string_view text) {
    for (text = trim(text); lengthOfComment(text) > 0;)
        text = trim(text.substr(lengthOfComment(text)));
    return text.empty();
}

} // namespace

std::string_view bareConstraint(std::string_view text) {
    constexpr int mostLayers = 8;
    text = trim(text);
    for (int layer = 0; layer < mostLayers && (isEnclosed(text, '{', '}') || isEnclosed(text, '(', ')'));
         ++layer)
        text = trim(text.substr(1, text.size() - 2));
    while (text.ends_with(';'))
        text = trim(text.substr(0, text.size() - 1));
    return text;
}

std::vector<std::string_view> clausesOf(std::string_view text, bool atLines, bool atConjunctions) {
    std::vector<std::string_view> clauses;
    std::size_t start = 0;
    const auto endClause = [&](std::size_t end, std::size_t next) {
        if (const std::string_view clause = text.substr(start, end - start); !isOnlyComments(clause))
            clauses.push_back(bareConstraint(clause));
        start = next;
    };
    for (const Mark& mark : marksIn(text))
        if (mark.kind == Mark::Kind::Separator || (atLines && mark.kind == Mark::Kind::Line) ||
            (atConjunctions && mark.kind == Mark::Kind::Conjunction))
            endClause(mark.at, mark.at + mark.length);
    endClause(text.size(), text.size());
    return clauses;
}

std::optional<Sides> asEquation(std::string_view text, bool mayBeBoolean) {
    const std::vector<Mark> marks = operatorsIn(text);
    if (marks.empty() || marks.front().kind != Mark::Kind::Equals)
        return std::nullopt;
    const Mark& sign = marks.front();
    const auto has = [&](Mark::Kind kind) { return std::ranges::count(marks, kind, &Mark::kind); };
    const auto isLoneEquals = [&](const Mark& mark) {
        return mark.kind == Mark::Kind::Equals && mark.length == 1;
    };
    const bool isBoolean = mayBeBoolean && sign.length == 1 &&
                           std::ranges::count_if(marks, isLoneEquals) == 1 &&
                           text.find("implies") == std::string_view::npos;
    if (has(Mark::Kind::Separator) > 0 || (marks.size() > 1 && has(Mark::Kind::Choice) == 0 && !isBoolean))
        return std::nullopt;
    return Sides{trim(text.substr(0, sign.at)), text.substr(sign.at, sign.length),
                 trim(text.substr(sign.at + sign.length))};
}

bool isLogical(std::string_view text) {
    const std::vector<Mark> marks = operatorsIn(text);
    const auto has = [&](Mark::Kind kind) { return std::ranges::count(marks, kind, &Mark::kind) > 0; };
    return (has(Mark::Kind::Logic) || has(Mark::Kind::Conjunction)) && !has(Mark::Kind::Separator) &&
           !has(Mark::Kind::Choice);
}

std::vector<Sides> asComparisons(std::string_view text) {
    const std::vector<Mark> marks = operatorsIn(text);
    std::vector<Sides> comparisons;
    for (std::size_t i = 0, start = 0; i < marks.size(); ++i) {
        if (marks[i].kind != Mark::Kind::Order)
            return {};
        const std::size_t middle = marks[i].at + marks[i].length;
        const std::size_t end = i + 1 < marks.size() ? marks[i + 1].at : text.size();
        comparisons.push_back({trim(text.substr(start, marks[i].at - start)),
                               text.substr(marks[i].at, marks[i].length),
                               trim(text.substr(middle, end - middle))});
        start = middle;
    }
    return comparisons;
}

} // namespace fumlvm
