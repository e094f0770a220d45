// relation := "assert" "independence" name { "," name }+ ";" | chain "=" chain ";"
// chain    := power { ("+" | "-" | "*" | "/") power }
// power    := primary { "^" primary }
// primary  := name "[" identifier "]" | "(" chain ")" | ["+" | "-"] (number | name)

#include "library/unit_systems/aadl/cursor.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>

namespace fumlvm::systems::aadl {
namespace {

struct Link {
    char operation; ///< The one before the operand; '*' for the first.
    Expression operand;

    bool isSum() const { return operation == '+' || operation == '-'; }
};

void addPart(Expression& whole, Expression part, bool isInverse) {
    part.isInverse = isInverse;
    whole.hasUnits = whole.hasUnits || part.hasUnits;
    whole.parts.push_back(std::move(part));
}

Expression sumOf(std::span<Link> links) {
    Expression sum{.kind = Expression::Kind::Sum};
    for (Link& link : links) {
        const bool isFirst = sum.parts.empty();
        if (isFirst || link.isSum())
            addPart(sum, {.kind = Expression::Kind::Product}, link.operation == '-');
        addPart(sum.parts.back(), std::move(link.operand), !isFirst && link.operation == '/');
    }
    return sum;
}

/// In the annex's grammar a sum of numbers is one factor, even with no brackets: 1 + 2 * T[u] is 3 T[u].
Expression productOf(std::span<Link> links) {
    Expression product{.kind = Expression::Kind::Product};
    while (!links.empty()) {
        if (links[0].isSum())
            throw Error("syntax", "a unit is added or subtracted", "multiply, divide or raise it");
        const auto unit = std::ranges::find_if(links, [](const Link& link) { return link.operand.hasUnits; });
        const std::span<Link> run(links.begin(), unit == links.begin() ? unit + 1 : unit);
        if (std::ranges::any_of(run, &Link::isSum))
            addPart(product, sumOf(run), run[0].operation == '/');
        else
            for (Link& link : run)
                addPart(product, std::move(link.operand), link.operation == '/');
        links = links.subspan(run.size());
    }
    return product;
}

} // namespace

void Cursor::fail(std::string_view wanted) const {
    throw Error("syntax", fmt::format("expected {}, but found {}", wanted, peek().description()));
}

void Cursor::expect(std::string_view text) {
    if (!take(text))
        fail(fmt::format("'{}'", text));
}

std::string Cursor::identifier() {
    if (peek().kind != LexicalElement::Kind::Word)
        fail("a name");
    return std::string(advance().text);
}

Name Cursor::name() {
    Name name{.identifier = identifier()};
    while (take("::")) {
        name.qualifier += (name.qualifier.empty() ? "" : "::") + name.identifier;
        name.identifier = identifier();
    }
    return name;
}

Expression Cursor::signedValue() {
    const int sign = take("-") ? -1 : (take("+"), 1);
    if (peek().kind == LexicalElement::Kind::Word)
        return {.kind = Expression::Kind::Constant, .number = sign, .name = name()};
    if (peek().kind != LexicalElement::Kind::Number)
        fail("a number or a name");
    Expression number{.number = numberOf(peek()) * sign};
    advance();
    return number;
}

Expression Cursor::primary() {
    constexpr int deepest = 100;
    if (take("(")) {
        if (++depth_ > deepest)
            throw Error("limit", fmt::format("brackets are nested more than {} deep", deepest));
        Expression inner = chain();
        --depth_;
        expect(")");
        return inner;
    }
    const bool startsWithName = peek().kind == LexicalElement::Kind::Word;
    Expression value = signedValue();
    if (startsWithName && take("[")) {
        value.kind = Expression::Kind::Unit;
        value.hasUnits = true;
        value.unit = identifier();
        expect("]");
    }
    return value;
}

Expression Cursor::power() {
    Expression base = primary();
    if (!peek().is("^"))
        return base;
    Expression power{.kind = Expression::Kind::Power};
    addPart(power, std::move(base), false);
    while (take("^")) {
        addPart(power, primary(), false);
        if (power.parts.back().hasUnits)
            throw Error("syntax", "an exponent has a unit", "raise it to a number or a constant");
    }
    return power;
}

Expression Cursor::chain() {
    std::vector<Link> links;
    links.push_back({'*', power()});
    while (peek().is("+") || peek().is("-") || peek().is("*") || peek().is("/"))
        links.push_back({advance().text[0], power()});
    return productOf(links);
}

std::string Cursor::textSince(std::size_t start) const {
    std::string text;
    for (std::size_t i = start; i < position_; ++i) {
        if (i > start && tokens_[i - 1].text.end() != tokens_[i].text.begin())
            text += ' ';
        text += tokens_[i].text;
    }
    return text;
}

Relation Cursor::relation() {
    const std::size_t start = position_;
    Relation relation{.line = peek().line};
    depth_ = 0;
    if (peek().is("assert") && peek(1).kind == LexicalElement::Kind::Word) {
        advance();
        expect("independence");
        relation.independent.push_back(name());
        expect(",");
        do
            relation.independent.push_back(name());
        while (take(","));
    } else {
        relation.sides.push_back(chain());
        expect("=");
        relation.sides.push_back(chain());
    }
    relation.text = textSince(start);
    expect(";");
    return relation;
}

} // namespace fumlvm::systems::aadl
