// What follows an arrow: iterators become loops, so their bodies cost no call.

#include "vm/actions/actions.h"
#include "vm/languages/expression/compiler.h"
#include "vm/languages/expression/natives.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::expression {
namespace {

constexpr std::string_view iteratorNames[] = {"collect", "select",   "reject",   "forAll",  "exists", "any",
                                              "one",     "isUnique", "sortedBy", "iterate", "closure"};

struct Fold {
    std::string_view name;
    std::string_view combiner;
    std::optional<std::int64_t> ofNothing;
    bool isMean = false;
};

constexpr Fold folds[] = {
    {"sum", "+", 0},        {"product", "*", 1},        {"min", "min"},
    {"max", "max"},         {"average", "+", {}, true}, {"mean", "+", {}, true},
    {"avg", "+", {}, true},
};

} // namespace

bool ExpressionCompiler::isIterator(std::string_view name) {
    return std::ranges::count(iteratorNames, name) > 0;
}

bool ExpressionCompiler::isFold(std::string_view name) {
    return std::ranges::count(folds, name, &Fold::name) > 0;
}

/// A library spells a function "->size" where the point means something else for one String.
std::string ExpressionCompiler::arrowSpelling(const Tree& tree) {
    const std::string spelling = "->" + tree.text;
    return compiler_.overloads(spelling, tree.parts.size()) ? spelling : tree.text;
}

Register ExpressionCompiler::arrow(const Tree& tree) {
    const Trees rest = Trees(tree.parts).subspan(1);
    const Trees variables =
        rest.first(static_cast<std::size_t>(std::ranges::count(rest, Kind::Declaration, &Tree::kind)));
    if (isIterator(tree.text)) {
        if (rest.size() != variables.size() + 1)
            fail(tree, "syntax", fmt::format("'{}' takes one expression", tree.text),
                 fmt::format("write ->{}(x | ...)", tree.text));
        return iterator(tree, emit(tree.parts[0]), variables);
    }
    if (!variables.empty())
        unknown(tree, "iterator", tree.text);
    if (tree.text != "selectByKind" && tree.text != "selectByType")
        return function(tree, arrowSpelling(tree), emitAll(tree.parts));
    const Register values = emit(tree.parts[0]);
    return select(values, {}, [&](Register item, Label skip) {
        code_.jump(Opcode::JumpIfFalse, skip, typeTest(tree, item, rest));
    });
}

Register ExpressionCompiler::iterator(const Tree& tree, Register values, Trees variables) {
    const std::string_view name = tree.text;
    const Tree& body = tree.parts.back();
    if (name == "iterate")
        return accumulate(tree, values, variables);
    if (name == "forAll" || name == "exists")
        return quantify(values, variables, body, name == "forAll");
    if (variables.size() > 1)
        fail(variables[1], "syntax", fmt::format("'{}' takes one variable", name));
    if (name == "closure")
        return closure(values, variables, body);
    if (name == "collect")
        return collect(values, variables, body);
    if (name == "isUnique") {
        const Register keys = collect(values, variables, body);
        return invoke(equality({}), {keys, function(tree, "asSet", {keys})});
    }
    if (name == "sortedBy") {
        const Routine* less = compiler_.overloads("<", 2);
        if (!less)
            unknown(tree, "function", "<");
        // Uncertain values are in no order by `<`, which compares their intervals.
        const Register keys = collect(values, variables, body);
        const Routine* estimates = compiler_.overloads("->estimates", 1);
        return invoke(sortByKeys(less->native), {values, estimates ? code_.call(*estimates, {keys}) : keys});
    }
    const Register chosen = select(
        values, variables, [&](Register /*item*/, Label skip) { jumpIf(name == "reject", body, skip); });
    if (name == "one")
        return function(tree, "=", {function(tree, "->size", {chosen}), code_.constant(Value::integer(1))});
    if (name != "any")
        return chosen;
    const Register first = code_.allocate();
    code_.operate(Opcode::Head, first, chosen);
    return first;
}

/// With several variables it visits every combination; with none, the item is implicit.
void ExpressionCompiler::iterate(Register values, Trees variables, const Visit& visit) {
    constexpr std::size_t mostVariables = 4;
    if (variables.size() > mostVariables)
        fail(variables[mostVariables], "limit",
             fmt::format("an iterator has more than {} variables", mostVariables));
    if (!variables.empty() && !variables.front().parts.empty())
        fail(variables.front(), "syntax", "an iterator's variable takes no value");
    forEachItem(values, [&](Register item) {
        if (variables.empty()) {
            implicitItems_.push_back(item);
            visit(item);
            implicitItems_.pop_back();
            return;
        }
        declare(variables.front(), item);
        variables.size() == 1 ? visit(item) : iterate(values, variables.subspan(1), visit);
        locals_.pop_back();
    });
}

Register ExpressionCompiler::collect(Register values, Trees variables, const Tree& body) {
    const Register collected = code_.constant({});
    iterate(values, variables, [&](Register /*item*/) { append(collected, emit(body)); });
    return collected;
}

Register ExpressionCompiler::select(Register values, Trees variables, const Filter& filter) {
    const Register selected = code_.constant({});
    iterate(values, variables, [&](Register item) {
        const Label skip = code_.newLabel();
        filter(item, skip);
        append(selected, item);
        code_.place(skip);
    });
    return selected;
}

Register ExpressionCompiler::quantify(Register values, Trees variables, const Tree& body, bool isUniversal) {
    const Register truth = code_.constant(Value::boolean(!isUniversal));
    const Label decided = code_.newLabel();
    iterate(values, variables, [&](Register /*item*/) { jumpIf(!isUniversal, body, decided); });
    set(truth, Value::boolean(isUniversal));
    code_.place(decided);
    return truth;
}

Register ExpressionCompiler::accumulate(const Tree& tree, Register values, Trees variables) {
    if (variables.empty() || variables.back().parts.empty())
        fail(tree, "syntax", "'iterate' needs an accumulator with a first value",
             "write ->iterate(x; total = 0 | total + x)");
    const Register accumulator = declare(variables.back());
    const Element* type = locals_.back().type;
    iterate(values, variables.first(variables.size() - 1),
            [&](Register /*item*/) { code_.move(accumulator, fitted(emit(tree.parts.back(), type), type)); });
    locals_.pop_back();
    return accumulator;
}

/// As in OCL 2.4, the sources are part of it. The loop reaches what it appends.
Register ExpressionCompiler::closure(Register values, Trees variables, const Tree& body) {
    const Register reached = code_.constant({});
    const Visit add = [&](Register item) {
        const Label known = code_.newLabel();
        code_.jump(Opcode::JumpIfTrue, known, invoke(actions::includes(), {reached, item}));
        append(reached, item);
        code_.place(known);
    };
    forEachItem(values, add);
    iterate(reached, variables, [&](Register /*item*/) { forEachItem(emit(body), add); });
    return reached;
}

/// It starts from the first item, since no one zero fits every unit.
Register ExpressionCompiler::fold(const Tree& at, std::string_view name, Register values) {
    const Fold& how = *std::ranges::find(folds, name, &Fold::name);
    const Register total = code_.constant(how.ofNothing ? Value::integer(*how.ofNothing) : Value(), true);
    const Register count = code_.constant(Value::integer(1));
    const Register others = code_.allocate();
    const Label after = code_.newLabel();
    code_.jump(Opcode::JumpIfEmpty, after, values);
    code_.operate(Opcode::Head, total, values);
    code_.operate(Opcode::Tail, others, values);
    // Points on a scale cannot be added, but their distances from the scale's origin can.
    const Routine* originOf = how.isMean ? compiler_.overloads("->origin", 1) : nullptr;
    const Register origin = originOf ? code_.call(*originOf, {total}) : total;
    const auto termOf = [&](Register item) { return originOf ? function(at, "-", {item, origin}) : item; };
    if (originOf)
        code_.move(total, termOf(total));
    forEachItem(others, [&](Register item) {
        code_.move(total, function(at, how.combiner, {total, termOf(item)}));
        if (how.isMean)
            code_.increment(count);
    });
    if (how.isMean)
        code_.move(total, function(at, "/", {total, count}));
    if (originOf)
        code_.move(total, function(at, "+", {origin, total}));
    code_.place(after);
    code_.releaseFrom(count);
    return total;
}

} // namespace fumlvm::expression
