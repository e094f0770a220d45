#include "vm/languages/expression/lexer.h"

#include "vm/languages/expression/escapes.h"
#include "vm/support/text.h"

#include <algorithm>
#include <cctype>

namespace fumlvm::expression {
namespace {

/// Those of more than one byte, each before any that it starts with.
constexpr Spelling symbols[] = {
    {"+/-", "±"}, {"+/−", "±"}, {"===", "=="}, {"!==", "<>"}, {"!=", "<>"}, {"&&", "and"}, {"||", "or"},
    {"**", "^"},  {"≤", "<="},  {"≥", ">="},   {"≠", "<>"},   {"×", "*"},   {"·", "*"},    {"⋅", "*"},
    {"÷", "/"},   {"−", "-"},   {"±"},         {"=="},        {"<>"},       {"<="},        {">="},
    {"->"},       {"::"},       {":="},        {".."},        {"++"},       {"--"},        {"+="},
    {"-="},       {"*="},       {"/="},        {"%="},        {"//"},
};

constexpr Spelling keywords[] = {
    {"and"},   {"AND", "and"},     {"or"},    {"OR", "or"}, {"not"},          {"NOT", "not"},
    {"xor"},   {"implies"},        {"div"},   {"mod"},      {"if"},           {"then"},
    {"else"},  {"elseif"},         {"endif"}, {"let"},      {"in"},           {"while"},
    {"for"},   {"return"},         {"break"}, {"continue"}, {"true"},         {"True", "true"},
    {"false"}, {"False", "false"}, {"null"},  {"self"},     {"this", "self"},
};

/// The last three are the no-break, thin and narrow spaces, which are set before units.
constexpr std::string_view blanks[] = {" ", "\t", "\r", "\n", "\u00a0", "\u2009", "\u202f"};

/// Straight after a number, these are feet and inches, or minutes and seconds of arc.
constexpr Spelling marks[] = {{"''", "\""}, {"'"}, {"\""}, {"’", "'"}, {"”", "\""}};
/// These are names, but in 12°30′15″ the digits after them are no part of those.
constexpr Spelling marksBeforeDigits[] = {{"°"}, {"º", "°"}, {"′"}};

bool isAscii(char c) {
    return static_cast<unsigned char>(c) < 0x80U;
}

const Spelling* symbolAtStartOf(std::string_view text) {
    // All of them have a second byte of punctuation, or of a character beyond ASCII.
    if (text.size() < 2 || text[1] == ' ' ||
        (isAscii(text[0]) && std::isalnum(static_cast<unsigned char>(text[1])) != 0))
        return nullptr;
    const auto* found = std::ranges::find_if(symbols, [&](const Spelling& s) {
        return text.starts_with(s.written.front()) && text.starts_with(s.written);
    });
    return found == std::end(symbols) ? nullptr : found;
}

std::string_view usualFormOf(const Spelling& spelling) {
    return spelling.usual.empty() ? spelling.written : spelling.usual;
}

} // namespace

Lexer::Lexer(std::string_view source, const ParseOptions& options)
    : source_(source), dialect_(options.dialect), isTyped_(options.isTyped) {
    scan();
}

Error Lexer::error(std::size_t offset, std::string_view message, std::string remedy, std::string code) const {
    return errorAt(source_, offset, std::move(code), message, std::move(remedy));
}

void Lexer::fail(std::size_t offset, std::string_view message, std::string remedy, std::string code) const {
    throw error(offset, message, std::move(remedy), std::move(code));
}

Lexeme Lexer::take() {
    const Lexeme token = current_;
    scan();
    return token;
}

void Lexer::scan() {
    const Lexeme previous = current_;
    std::size_t start = end_;
    for (std::size_t next = 0; (next = afterComment(afterBlank(start))) != start;)
        start = next;
    current_ = {.offset = start,
                .startsLine = source_.substr(end_, start - end_).find('\n') != std::string_view::npos,
                .followsBlank = start != end_};
    end_ = start;
    const bool mayBeMark =
        previous.kind == Lexeme::Kind::Number && !current_.followsBlank && dialect_->has(Dialect::Notation);
    if (start == source_.size() || (mayBeMark && scanMark()))
        return;
    if (!scanSpellingOfDialect())
        scanWord();
    if (!dialect_->fallback || previous.is("."))
        return;
    // Our symbols from outside ASCII, such as ≤, are in no other language.
    const bool isOurs = current_.is("±") ? !dialect_->has(Dialect::Quantities)
                                         : current_.kind == Lexeme::Kind::Symbol && !isAscii(at(start));
    if (isOurs || isListed(at(start) == '`' ? "`" : written(), dialect_->lacks))
        throw NotInDialect();
}

void Lexer::give(Lexeme::Kind kind, std::size_t end) {
    end_ = end;
    current_.kind = kind;
    current_.text = written();
}

bool Lexer::scanMark() {
    const auto scanAny = [&](std::span<const Spelling> spellings, bool needsDigit) {
        const auto found = std::ranges::find_if(spellings, [&](const Spelling& mark) {
            return has(end_, mark.written) && (!needsDigit || isDigit(at(end_ + mark.written.size())));
        });
        if (found == spellings.end())
            return false;
        give(Lexeme::Kind::Mark, end_ + found->written.size());
        current_.text = usualFormOf(*found);
        return true;
    };
    return scanAny(marks, false) || scanAny(marksBeforeDigits, true);
}

bool Lexer::scanSpellingOfDialect() {
    const std::size_t start = current_.offset;
    const auto found = std::ranges::find_if(dialect_->spellings, [&](const Spelling& spelling) {
        const std::size_t end = start + spelling.written.size();
        return has(start, spelling.written) && (!startsName(start) || afterName(end) == end);
    });
    if (found == dialect_->spellings.end())
        return false;
    give(startsName(start) ? Lexeme::Kind::Keyword : Lexeme::Kind::Symbol, start + found->written.size());
    current_.text = usualFormOf(*found);
    return true;
}

void Lexer::scanWord() {
    const std::size_t start = current_.offset;
    const bool isQuotedName = at(start) == '\'' && dialect_->singleQuotes == Dialect::Quotes::Name;
    if (isDigit(at(start)) || (at(start) == '.' && isDigit(at(start + 1)))) {
        give(Lexeme::Kind::Number,
             dialect_->suffixes.empty() ? afterNumber(start) : afterForeignNumber(start));
    } else if (isQuotedName || at(start) == '`' || has(start, "_'")) {
        const std::size_t quote = at(start) == '_' ? start + 1 : start;
        give(Lexeme::Kind::Name, afterQuoted(quote));
        current_.text = source_.substr(quote + 1, end_ - quote - 2);
    } else if (at(start) == '\'' || at(start) == '"') {
        give(Lexeme::Kind::String, afterQuoted(start));
    } else if (startsName(start)) {
        give(Lexeme::Kind::Name, afterName(start));
        if (const auto* found = std::ranges::find(keywords, written(), &Spelling::written);
            found != std::end(keywords)) {
            current_.kind = Lexeme::Kind::Keyword;
            current_.text = usualFormOf(*found);
        }
    } else {
        const Spelling* symbol = symbolAtStartOf(source_.substr(start));
        give(Lexeme::Kind::Symbol, start + (symbol ? symbol->written.size() : 1));
        current_.text = symbol ? usualFormOf(*symbol) : written();
    }
}

bool Lexer::startsName(std::size_t offset) const {
    const char c = at(offset);
    if (isAscii(c))
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '$';
    return afterBlank(offset) == offset && !symbolAtStartOf(source_.substr(offset));
}

std::size_t Lexer::afterBlank(std::size_t offset) const {
    if (at(offset) > ' ' && isAscii(at(offset)))
        return offset;
    const auto* found =
        std::ranges::find_if(blanks, [&](std::string_view blank) { return has(offset, blank); });
    return found == std::end(blanks) ? offset : offset + found->size();
}

std::size_t Lexer::afterComment(std::size_t offset) const {
    if (at(offset) != '/' && at(offset) != '#' && at(offset) != '-')
        return offset;
    const auto starts = [&](std::string_view sign) {
        return has(offset, sign) && isListed(sign, dialect_->comments);
    };
    if (starts("/*")) {
        const std::size_t close = source_.find("*/", offset + 2);
        if (close == std::string_view::npos)
            fail(offset, "this comment does not end");
        return close + 2;
    }
    // OCL's comment is told from `i--` by the blanks around it, or at least by the words after it.
    const auto isOcl = [&] {
        if (dialect_->has(Dialect::TightComments))
            return offset + 2 < source_.size() &&
                   std::string_view(";\r\n").find(at(offset + 2)) == std::string_view::npos;
        return at(offset + 2) == ' ' && (offset == 0 || afterBlank(offset - 1) == offset);
    };
    if (starts("#") || starts("//") || (starts("--") && isOcl()))
        return std::min(source_.find('\n', offset), source_.size());
    return offset;
}

std::size_t Lexer::afterDigits(std::size_t offset) const {
    while (isDigit(at(offset)))
        ++offset;
    return offset;
}

std::size_t Lexer::afterExponent(std::size_t offset) const {
    const std::size_t digits = offset + (at(offset + 1) == '-' || at(offset + 1) == '+' ? 2 : 1);
    return (at(offset) == 'e' || at(offset) == 'E') && isDigit(at(digits)) ? afterDigits(digits) : offset;
}

std::size_t Lexer::afterNumber(std::size_t offset) const {
    if (has(offset, "0x") || has(offset, "0X"))
        return afterName(offset);
    std::size_t end = afterDigits(offset);
    // In `1..3` and `2.abs()` the point is no part of the number.
    if (at(end) == '.' && at(end + 1) != '.' && (!startsName(end + 1) || afterExponent(end + 1) != end + 1))
        end = afterDigits(end + 1);
    if (at(end) == '(' && isDigit(at(end + 1))) {
        std::size_t close = afterDigits(end + 1);
        close = at(close) == '.' ? afterDigits(close + 1) : close;
        end = at(close) == ')' ? close + 1 : end;
    }
    return afterExponent(end);
}

/// With its separators, and whatever letters follow.
std::size_t Lexer::afterForeignNumber(std::size_t offset) const {
    const auto afterGroups = [&](std::size_t end) {
        while (isDigit(at(end)) || (at(end) == dialect_->digitSeparator && isDigit(at(end + 1))))
            ++end;
        return end;
    };
    std::size_t end = afterGroups(offset);
    const bool endsInLetter = startsName(end + 1) && afterName(end + 1) == end + 2;
    if (at(end) == '.' && at(end + 1) != '.' &&
        (!startsName(end + 1) || endsInLetter || afterExponent(end + 1) != end + 1))
        end = afterGroups(end + 1);
    end = afterName(afterExponent(end));
    while (at(end) == dialect_->digitSeparator && afterName(end + 1) != end + 1)
        end = afterName(end + 1);
    return end;
}

std::size_t Lexer::afterName(std::size_t offset) const {
    while (startsName(offset) || isDigit(at(offset)))
        ++offset;
    return offset;
}

std::size_t Lexer::afterQuoted(std::size_t offset) const {
    for (std::size_t i = offset + 1; i < source_.size(); i += at(i) == '\\' ? 2 : 1)
        if (at(i) == at(offset))
            return i + 1;
    fail(offset, "this quotation does not end");
}

std::string Lexer::contentsOf(const Lexeme& string) const {
    std::string contents;
    for (std::size_t i = 1; i + 1 < string.text.size();) {
        if (string.text[i] != '\\') {
            contents += string.text[i++];
            continue;
        }
        const std::optional<Escape> escape = escapeAtStartOf(string.text.substr(i));
        if (!escape)
            fail(string.offset + i, "this escape is not known", R"(write \\ for a backslash)");
        contents += escape->character;
        i += escape->length;
    }
    return contents;
}

std::size_t Lexer::afterUnitPower(std::size_t offset) const {
    if (!has(offset, "^") && !has(offset, "**"))
        return offset;
    std::size_t next = offset + (at(offset) == '^' ? 1 : 2);
    const bool isBracketed = at(next) == '(';
    next += isBracketed ? 1 : 0;
    next += at(next) == '-' ? 1 : 0;
    if (!isDigit(at(next)))
        return offset;
    next = afterDigits(next);
    if ((at(next) == '.' || (isBracketed && at(next) == '/')) && isDigit(at(next + 1)))
        next = afterDigits(next + 1);
    if (!isBracketed)
        return next;
    return at(next) == ')' ? next + 1 : offset;
}

/// A name that is not called, or a bracket without blanks that starts with a name; then its power.
std::size_t Lexer::afterUnitFactor(std::size_t offset) const {
    if (isTyped_ && has(offset, "10") && startsRaisedPower(offset + 2))
        return afterName(offset);
    if (at(offset) == '%')
        return startsRaisedPower(offset + 1) ? afterName(offset + 1) : afterUnitPower(offset + 1);
    if (startsName(offset))
        return at(afterName(offset)) == '(' ? offset : afterUnitPower(afterName(offset));
    // Printed units have numbers too, as in mg/(100·mL). In a model, that may be a product with a variable.
    const bool isNumbered = isTyped_ && isDigit(at(offset + 1)) &&
                            (has(afterDigits(offset + 1), "·") || startsRaisedPower(afterDigits(offset + 1)));
    if (at(offset) != '(' || (!startsName(offset + 1) && at(offset + 1) != '%' && !isNumbered))
        return offset;
    std::size_t close = offset + 1;
    while (close < source_.size() &&
           std::string_view("() \t\r\n+,").find(at(close)) == std::string_view::npos)
        close = std::max(close + 1, afterUnitPower(close));
    return at(close) == ')' ? afterUnitPower(close + 1) : offset;
}

std::size_t Lexer::afterBareUnit(std::size_t offset) const {
    // In `5%*x` and `5%^2`, the percent sign is all of the unit.
    if (at(offset) == '%' && !current_.followsBlank && (at(offset + 1) == '*' || at(offset + 1) == '^'))
        return offset + 1;
    std::size_t end = at(offset) == '%'     ? afterUnitFactor(offset)
                      : isDigit(at(offset)) ? afterNumber(offset)
                                            : afterUnitPower(afterName(offset));
    end = isDigit(at(offset)) && startsRaisedPower(end) ? afterName(end) : end;
    while (true) {
        const Spelling* symbol = symbolAtStartOf(source_.substr(end));
        const bool joins = symbol ? symbol->usual == "*" : at(end) == '*' || at(end) == '/';
        const std::size_t factor = end + (symbol ? symbol->written.size() : 1);
        if (!joins || afterUnitFactor(factor) == factor)
            return end;
        end = afterUnitFactor(factor);
    }
}

bool Lexer::startsRaisedPower(std::size_t offset) const {
    constexpr std::string_view raised[] = {"¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻"};
    return std::ranges::any_of(raised, [&](std::string_view sign) { return has(offset, sign); });
}

bool Lexer::startsNumberedUnit() const {
    // In `2 500/s`, the blank more likely separates thousands.
    return current_.kind == Lexeme::Kind::Number && current_.followsBlank &&
           ((at(end_) == '/' && written().size() != 3) || has(end_, "·") ||
            (written() == "10" && startsRaisedPower(end_))) &&
           afterBareUnit(current_.offset) > end_;
}

std::string_view Lexer::takeUnit() {
    if (current_.kind == Lexeme::Kind::Mark)
        return take().text;
    std::size_t start = current_.offset;
    std::size_t stop = 0;
    if (current_.is("[")) {
        // UCUM has brackets of its own, as in [[in_i]/s].
        stop = ++start;
        for (int open = 1; (open += (at(stop) == '[') - (at(stop) == ']')) > 0; ++stop)
            if (stop >= source_.size())
                fail(current_.offset, "this unit has no closing ']'");
        end_ = stop + 1;
    } else {
        end_ = stop = std::max(end_, afterBareUnit(start));
    }
    scan();
    return source_.substr(start, stop - start);
}

} // namespace fumlvm::expression
