#include "vm/compile/structure/relations.h"

#include "vm/compile/structure/compiler.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace fumlvm {
namespace {

/// The rules of a plain class are invariants, and so is a block's in OCL: they test, and never compute.
bool mayCompute(const Element& constraint) {
    const Element& owner = *constraint.owner();
    const std::string_view language = constraint.ref("specification")->text("language").value_or("");
    return isConstraintBlock(owner) || (inheritsStereotype(owner, "Block") && !language.starts_with("OCL"));
}

void addOperands(Relation& relation, const SideOutline& outline) {
    std::set<Elements> known(relation.operands.begin(), relation.operands.end());
    for (const Elements& operand : outline.operands)
        if (known.insert(operand).second)
            relation.operands.push_back(operand);
}

/// Every name that could be an attribute's: whatever stands in quotes, and each word. A letter beyond ASCII
/// may be a part of one, or a sign such as ² or ×.
std::vector<std::string_view> namesIn(std::string_view text) {
    const auto isAscii = [](unsigned char c) { return c < 0x80; };
    const auto isInName = [](unsigned char c) {
        return std::isalnum(c) != 0 || c == '_' || c == '$' || c >= 0x80;
    };
    constexpr std::size_t longestDivided = 40;
    std::vector<std::string_view> names = split(text, "'");
    for (const auto* at = text.begin(); (at = std::find_if(at, text.end(), isInName)) != text.end();) {
        const std::string_view word(at, std::find_if_not(at, text.end(), isInName));
        at = word.end();
        names.push_back(word);
        if (word.size() <= longestDivided && !std::ranges::all_of(word, isAscii))
            for (std::size_t first = 0; first < word.size(); ++first)
                for (std::size_t length = 1; first + length <= word.size(); ++length)
                    names.push_back(word.substr(first, length));
    }
    return names;
}

} // namespace

RelationReader::RelationReader(Compiler& compiler, Blueprint& blueprint, const Elements& attributes)
    : compiler_(compiler), blueprint_(blueprint) {
    for (const Element* attribute : attributes)
        attributes_[attribute->name()] = attribute;
    attributes_.erase("");
}

void RelationReader::read(const Element& constraint) {
    constraint_ = &constraint;
    specification_ = constraint.ref("specification");
    const std::string_view text =
        bareConstraint(specification_->text("value").value_or(bodyOf(*specification_)));
    try {
        std::optional<Relations> relations = mayCompute(constraint) ? equationsIn(text) : std::nullopt;
        if (!relations && mayCompute(constraint))
            relations = script(text);
        if (!relations || relations->empty())
            relations = {condition(text)};
        std::ranges::move(*relations, std::back_inserter(blueprint_.relations));
    } catch (const Error& error) {
        Error unsupported = asUnsupported(error, constraint);
        unsupported.diagnostic().message =
            fmt::format("the constraint '{}' is left out: {}", nameOfConstraint(constraint), error.what());
        throw unsupported;
    }
}

void RelationReader::readDerivation(const Element& property) {
    constraint_ = &property;
    specification_ = Compiler::derivationOf(property);
    const std::string_view text = specification_->text("value").value_or(bodyOf(*specification_));
    if (!compiler_.structure().index().isFollowed(property) || associationOf(property))
        return;
    Relation relation{.constraint = &property,
                      .text = fmt::format("{} = {}", property.label(), text),
                      .kind = Relation::Kind::Assignment,
                      .operands = {{&property}}};
    relation.right = text.empty() ? Relation::Side{&compiler_.reader(property)} : side(text, relation);
    blueprint_.relations.push_back(std::move(relation));
}

/// Nothing unless each clause is one. A line may end a clause, or only be a break in a long one.
std::optional<RelationReader::Relations> RelationReader::equationsIn(std::string_view text) {
    std::optional<Error> failure;
    for (const auto& [atLines, atConjunctions] :
         {std::pair(true, true), {false, true}, {true, false}, {false, false}}) {
        std::vector<std::pair<std::string_view, Sides>> equations;
        const std::vector<std::string_view> clauses = clausesOf(text, atLines, atConjunctions);
        for (const std::string_view clause : clauses)
            if (const std::optional<Sides> sides = asEquation(clause, mayBeBoolean(clause)))
                equations.emplace_back(clause, *sides);
        if (equations.size() != clauses.size() || equations.empty())
            continue;
        try {
            Relations relations;
            for (const auto& [clause, sides] : equations)
                relations.push_back(equation(clause, sides));
            return relations;
        } catch (const Error& error) {
            // Several may still be a script, with variables of its own.
            failure = equations.size() == 1 ? std::optional(error) : std::nullopt;
        }
    }
    if (failure)
        throw Error(*failure);
    return std::nullopt;
}

bool RelationReader::mayBeBoolean(std::string_view text) const {
    const auto found = attributes_.find(trim(text.substr(0, text.find('='))));
    const Element* type = found == attributes_.end() ? nullptr : found->second->ref("type");
    return found != attributes_.end() && (!type || type->name() == "Boolean");
}

Relation RelationReader::equation(std::string_view text, const Sides& sides) {
    Relation relation{.constraint = constraint_, .text = std::string(text)};
    SideOutline left;
    SideOutline right;
    relation.left = side(sides.left, relation, &left);
    relation.right = side(sides.right, relation, &right);
    relation.factors = std::move(right.factors);
    if (sides.sign.starts_with("=="))
        relation.kind = Relation::Kind::Equality;
    else
        relation.kind = left.alone.empty() ? Relation::Kind::Equation : Relation::Kind::Assignment;
    relation.isImplicit = std::ranges::count(right.operands, left.alone) > 0;
    return relation;
}

/// An equation for each parameter that statements assign to, as in `if (x > 0) y = x; else y = 0;`.
RelationReader::Relations RelationReader::script(std::string_view text) {
    Elements attributes;
    Scope scope = scopeOf(text, attributes);
    scope.isBody = true;
    // A text with no assignment is a condition, even if it has an `=`.
    if (text.find('=') == std::string_view::npos || isLogical(text) ||
        !asComparisons(clausesOf(text, false, true).front()).empty())
        return {};
    const CompiledExpression compiled = compiler_.expression(text, scope);
    Relation::Side right{compiled.routine};
    for (const std::size_t read : compiled.reads)
        right.arguments.push_back(attributes[read]);
    SideOutline outline = outlineOf(text, attributes_, right.arguments);
    for (const std::size_t written : compiled.writes)
        std::erase(outline.operands, Elements{attributes[written]});
    Relations relations;
    for (const std::size_t written : compiled.writes) {
        ++right.output;
        relations.push_back({.constraint = constraint_,
                             .text = std::string(text),
                             .kind = Relation::Kind::Assignment,
                             .right = right,
                             .operands = {{attributes[written]}}});
        addOperands(relations.back(), outline);
    }
    return relations;
}

Relation RelationReader::condition(std::string_view text) {
    Relation relation{
        .constraint = constraint_, .text = std::string(text), .kind = Relation::Kind::Condition};
    std::vector<Sides> comparisons;
    bool isOnlyComparisons = true;
    for (const std::string_view clause : clausesOf(text, false, true)) {
        const std::vector<Sides> more = asComparisons(clause);
        isOnlyComparisons = isOnlyComparisons && !more.empty();
        comparisons.insert(comparisons.end(), more.begin(), more.end());
    }
    if (!isOnlyComparisons || comparisons.empty()) {
        relation.right = side(text, relation);
        return relation;
    }
    for (const auto& [left, sign, right] : comparisons) {
        const bool ascends = sign.starts_with('<') || sign == "≤";
        const Relation::Side first = side(left, relation);
        const Relation::Side second = side(right, relation);
        relation.comparisons.push_back(
            {ascends ? first : second, ascends ? second : first, sign.size() == 1});
    }
    return relation;
}

/// With only the attributes that the text names, so that it costs the same in a class of any size.
Scope RelationReader::scopeOf(std::string_view text, Elements& attributes) const {
    Scope scope{.element = specification_, .context = blueprint_.classifiers.front(), .site = constraint_};
    std::set<const Element*> seen;
    for (const std::string_view name : namesIn(text))
        if (const auto found = attributes_.find(name);
            found != attributes_.end() && seen.insert(found->second).second) {
            attributes.push_back(found->second);
            scope.variables.push_back({std::string(name), found->second->ref("type"), found->second});
        }
    return scope;
}

Relation::Side RelationReader::side(std::string_view text, Relation& relation, SideOutline* outline) {
    Elements attributes;
    const CompiledExpression compiled = compiler_.expression(text, scopeOf(text, attributes));
    Relation::Side result{.routine = compiled.routine, .isZero = parseReal(text) == 0.0};
    for (const std::size_t read : compiled.reads)
        result.arguments.push_back(attributes[read]);
    SideOutline found = outlineOf(text, attributes_, result.arguments);
    addOperands(relation, found);
    const std::set<const Element*> otherwiseUsed(found.notOnlySummed.begin(), found.notOnlySummed.end());
    for (const Element* argument : result.arguments)
        if (!otherwiseUsed.contains(argument))
            result.onlySummed.push_back(argument);
    if (outline)
        *outline = std::move(found);
    return result;
}

} // namespace fumlvm
