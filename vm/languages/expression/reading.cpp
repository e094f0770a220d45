// Which of its readings a text gets: that of its label's language, ours, or that of a number and a unit text.

#include "vm/languages/expression/reading.h"

#include "vm/compile/front_end.h"
#include "vm/languages/expression/alh.h"
#include "vm/languages/expression/compiler.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace expression {
namespace {

/// An element has a label for each of its bodies. A text that was made from a body is the first one's.
const Dialect& dialectOf(std::string_view text, const Element* element) {
    const std::vector<std::string_view> labels =
        element ? element->texts("language") : std::vector<std::string_view>();
    if (labels.empty())
        return ownDialect();
    const std::vector<std::string_view> bodies = element->texts("body");
    auto body = std::ranges::find(bodies, trim(text), trim);
    if (body == bodies.end())
        body = std::ranges::find_if(bodies, [](std::string_view one) { return !trim(one).empty(); });
    const auto position = static_cast<std::size_t>(body - bodies.begin());
    return dialectLabelled(labels[position < labels.size() ? position : 0]);
}

CompiledExpression compileIn(const Dialect& dialect, Compiler& compiler, std::string_view text,
                             const Scope& scope) {
    Tree tree = parse(text, {.isBody = scope.isBody, .isTyped = scope.isTyped, .dialect = &dialect});
    rewriteHelperCalls(tree);
    // Each pass may find variables whose type varies. The last assumes nothing, so it finds none.
    constexpr int mostPasses = 4;
    VaryingVariables varying;
    for (int pass = 1;; ++pass) {
        varying.isAll = pass == mostPasses;
        const std::size_t known = varying.names.size();
        CompiledExpression compiled =
            ExpressionCompiler(compiler, scope, text, tree, dialect, varying).compile();
        if (varying.names.size() == known)
            return compiled;
    }
}

bool isMisreading(const Error& error) {
    return isListed(error.diagnostic().code, "syntax unknown-name unknown-unit");
}

/// A label never decides whether a text is run, but it decides what a text means that is valid under it.
CompiledExpression compileInDialect(const Dialect& dialect, Compiler& compiler, std::string_view text,
                                    const Scope& scope) {
    try {
        return compileIn(dialect, compiler, text, scope);
    } catch (const NotInDialect&) {
        return compileIn(*dialect.fallback, compiler, text, scope);
    } catch (const Error& error) {
        if (!dialect.fallback || !isMisreading(error))
            throw;
        try {
            return compileIn(*dialect.fallback, compiler, text, scope);
        } catch (const Error&) {
            throw error; // NOLINT(cert-err09-cpp): the first reading's, not this one's
        }
    }
}

CompiledExpression compileLabelled(Compiler& compiler, std::string_view text, const Scope& scope) {
    const Dialect& dialect = dialectOf(text, scope.element);
    const auto inDialect = [&] { return compileInDialect(dialect, compiler, text, scope); };
    const bool isAlf = dialect.name == "Alf" && !scope.isTrial && compiler.frontEnd();
    return isAlf ? preferringAlf(
                       *scope.element, [&] { return compiler.frontEnd()->text(text, scope); }, inDialect)
                 : inDialect();
}

/// Where the unit starts in a text such as `9.81 m s-2` or `(3 ± 1) pounds per square inch`.
std::optional<std::size_t> startOfUnitText(std::string_view text) {
    std::optional<std::size_t> start;
    char last = '\0';
    for (const std::string_view word : split(text, " ")) {
        const bool isAfterNumber = isDigit(last) || last == ')';
        const bool isPowerOfTen =
            isAfterNumber && !start && (word.starts_with("10*") || word.starts_with("10^"));
        const bool isOfNumber = isDigit(word.front()) || isListed(word, "± × x") ||
                                std::string_view("+-(.*").find(word.front()) != std::string_view::npos;
        if (start ? isDigit(word.front()) : !isOfNumber && !isAfterNumber)
            return std::nullopt;
        if (!start && (!isOfNumber || isPowerOfTen))
            start = static_cast<std::size_t>(word.data() - text.data());
        last = word.back();
    }
    return start;
}

/// As expressions, `1 A.min` would be a minimum and `10 s-1` a difference.
bool isSurelyUnit(std::string_view unit) {
    const std::size_t minus = unit.rfind('-');
    const bool endsInPower = minus != unit.npos && minus > 0 && parseInteger(unit.substr(minus)).has_value();
    return unit.find_first_of(" (%") == unit.npos && !unit.ends_with(".u") &&
           (endsInPower || unit.find('.') != unit.npos);
}

/// Then `5 W/m.K` is better told what is wrong with its unit than that it has no attribute K.
bool hasNoOperator(std::string_view unit) {
    const auto isOperator = [](std::string_view word) { return isListed(word, "- / * ^ % and or mod div"); };
    return unit.find_first_of("+(<>=,;?") == unit.npos && std::ranges::none_of(split(unit, " "), isOperator);
}

/// A typed value may be a number and any unit text, without the square brackets that an expression needs.
CompiledExpression compileTyped(Compiler& compiler, std::string_view text, const Scope& scope) {
    const std::optional<std::size_t> start = startOfUnitText(text);
    const auto asQuantity = [&](bool mayFail) -> std::optional<CompiledExpression> {
        try {
            return compileIn(ownDialect(), compiler,
                             fmt::format("{}[{}]", text.substr(0, *start), text.substr(*start)), scope);
        } catch (const Error& error) {
            if (mayFail && error.diagnostic().code == "unknown-unit" && hasNoOperator(text.substr(*start)))
                throw;
            return std::nullopt;
        }
    };
    if (start && isSurelyUnit(trim(text.substr(*start))))
        if (std::optional<CompiledExpression> compiled = asQuantity(false))
            return std::move(*compiled);
    try {
        return compileIn(ownDialect(), compiler, text, scope);
    } catch (const Error& error) {
        if (std::optional<CompiledExpression> compiled =
                start && isMisreading(error) ? asQuantity(true) : std::nullopt)
            return std::move(*compiled);
        throw;
    }
}

} // namespace

bool isInForeignLanguage(std::string_view text, const Element& element) {
    const Dialect& dialect = dialectOf(text, &element);
    try {
        return dialect.fallback && parse(text, {.dialect = &dialect}).height > 0;
    } catch (const NotInDialect&) {
        return false;
    } catch (const Error&) {
        return false;
    }
}

} // namespace expression

std::optional<CompiledExpression> Compiler::tryExpression(std::string_view text, Scope scope) try {
    scope.isTrial = true;
    return trim(text).empty() ? std::nullopt : std::optional(expression::compileLabelled(*this, text, scope));
} catch (const Error&) {
    return std::nullopt;
}

CompiledExpression Compiler::expression(std::string_view text, const Scope& scope) {
    try {
        return scope.isTyped ? expression::compileTyped(*this, text, scope)
                             : expression::compileLabelled(*this, text, scope);
    } catch (Error& error) {
        if (scope.element && error.diagnostic().location.file.empty())
            error.diagnostic().location = scope.element->location();
        throw;
    }
}

} // namespace fumlvm
