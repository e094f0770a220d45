// What follows an arrow: iterators become loops, so their bodies cost no call.

#include "vm/actions/actions.h"
#include "vm/languages/expression/collection_natives.h"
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

/// The range in `(1..n)`, `[1..n]` or `Sequence{1..n}`; null for anything else.
const Tree* soleRangeIn(const Tree& source) {
    const Tree& inner =
        source.is(Tree::Kind::Sequence) && source.parts.size() == 1 ? source.parts.front() : source;
    return inner.is(Tree::Kind::Range) ? &inner : nullptr;
}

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
        return iterator(tree, variables);
    }
    if (!variables.empty())
        unknown(tree, "iterator", tree.text);
    if (isFold(tree.text) && rest.empty())
        return fold(tree, tree.text, itemsOf(tree.parts[0]));
    isFlattened_ = tree.text == "flatten" && tree.parts[0].is(Kind::Sequence);
    if (tree.text != "selectByKind" && tree.text != "selectByType")
        return ofCollection(tree, arrowSpelling(tree), emitAll(tree.parts));
    return select(itemsOf(tree.parts[0]), {}, [&](Register item, Label skip) {
        code_.jump(Opcode::JumpIfFalse, skip, typeTest(tree, item, rest));
    });
}

/// A range is counted through, and never built.
ExpressionCompiler::Items ExpressionCompiler::itemsOf(const Tree& source) {
    const Tree* range = soleRangeIn(source);
    if (!range || !compiler_.overloads("<", 2))
        return {emit(source)};
    types_[&source] = source.stated;
    const Register first = invoke(boundOfRange(), {emit(range->parts[0])});
    return {first, invoke(boundOfRange(), {emit(range->parts[1])})};
}

void ExpressionCompiler::forEachItem(Register values, const Visit& visit) {
    const Register position = code_.constant(Value::integer(0));
    const Register item = code_.allocate();
    const Label start = code_.newLabel();
    const Label after = code_.newLabel();
    const auto fetch = [&] {
        code_.operate(Opcode::ItemAt, item, values, position);
        code_.jump(Opcode::JumpIfEmpty, after, item);
    };
    // Tested at both ends, so that navigating from one value never counts as a step.
    fetch();
    code_.place(start);
    visit(item);
    code_.increment(position);
    fetch();
    code_.jump(Opcode::Repeat, start);
    code_.place(after);
    code_.releaseFrom(position);
}

void ExpressionCompiler::forEachInteger(Register first, Register last, const Visit& visit) {
    const Routine& less = *compiler_.overloads("<", 2);
    const Register counter = copyOf(first);
    const Label start = code_.newLabel();
    const Label after = code_.newLabel();
    code_.jump(Opcode::JumpIfTrue, after, code_.call(less, {last, counter}));
    code_.place(start);
    visit(counter);
    // Tested before it is increased, as the last may be the greatest Integer.
    code_.jump(Opcode::JumpIfFalse, after, code_.call(less, {counter, last}));
    code_.increment(counter);
    code_.jump(Opcode::Repeat, start);
    code_.place(after);
    code_.releaseFrom(counter);
}

void ExpressionCompiler::forEachOf(const Items& items, const Visit& visit) {
    items.last ? forEachInteger(items.values, *items.last, visit) : forEachItem(items.values, visit);
}

Register ExpressionCompiler::iterator(const Tree& tree, Trees variables) {
    const std::string_view name = tree.text;
    const Tree& body = tree.parts.back();
    // Sorting needs all the values at once.
    const Items items = name == "sortedBy" ? Items{emit(tree.parts[0])} : itemsOf(tree.parts[0]);
    if (name == "iterate")
        return accumulate(tree, items, variables);
    if (name == "forAll" || name == "exists")
        return quantify(items, variables, body, name == "forAll");
    if (variables.size() > 1)
        fail(variables[1], "syntax", fmt::format("'{}' takes one variable", name));
    if (name == "closure")
        return closure(items, variables, body);
    if (name == "collect")
        return collect(items, variables, body);
    if (name == "isUnique") {
        const Register keys = collect(items, variables, body);
        return invoke(equality({}), {keys, invoke(distinct(), {keys})});
    }
    if (name == "sortedBy") {
        const Routine* less = compiler_.overloads("<", 2);
        if (!less)
            unknown(tree, "function", "<");
        // Uncertain values are in no order by `<`, which compares their intervals.
        const Register keys = collect(items, variables, body);
        const Routine* estimates = compiler_.overloads("->estimates", 1);
        return invoke(sortByKeys(less->native),
                      {items.values, estimates ? code_.call(*estimates, {keys}) : keys});
    }
    if (name == "any" || name == "one")
        return search(tree, items, variables);
    return select(items, variables,
                  [&](Register /*item*/, Label skip) { jumpIf(name == "reject", body, skip); });
}

/// `any` stops at the first item that it finds, and `one` at the second.
Register ExpressionCompiler::search(const Tree& tree, const Items& items, Trees variables) {
    const bool isAny = tree.text == "any";
    const Register found = code_.constant(isAny ? Value() : Value::boolean(false));
    const Label decided = code_.newLabel();
    iterate(items, variables, [&](Register item) {
        const Label next = code_.newLabel();
        jumpIf(false, tree.parts.back(), next);
        if (isAny) {
            append(found, item);
        } else {
            const Register wasFound = copyOf(found);
            set(found, Value::boolean(true));
            code_.jump(Opcode::JumpIfFalse, next, wasFound);
            set(found, Value::boolean(false));
        }
        code_.jump(Opcode::Jump, decided);
        code_.place(next);
    });
    code_.place(decided);
    return found;
}

/// With several variables it visits every combination; with none, the item is implicit.
void ExpressionCompiler::iterate(const Items& items, Trees variables, const Visit& visit) {
    constexpr std::size_t mostVariables = 4;
    if (variables.size() > mostVariables)
        fail(variables[mostVariables], "limit",
             fmt::format("an iterator has more than {} variables", mostVariables));
    if (!variables.empty() && !variables.front().parts.empty())
        fail(variables.front(), "syntax", "an iterator's variable takes no value");
    forEachOf(items, [&](Register item) {
        if (variables.empty()) {
            implicitItems_.push_back(item);
            visit(item);
            implicitItems_.pop_back();
            return;
        }
        declare(variables.front(), item);
        variables.size() == 1 ? visit(item) : iterate(items, variables.subspan(1), visit);
        locals_.pop_back();
    });
}

Register ExpressionCompiler::collect(const Items& items, Trees variables, const Tree& body) {
    const Register collected = code_.constant({});
    iterate(items, variables, [&](Register /*item*/) { append(collected, emit(body)); });
    return collected;
}

Register ExpressionCompiler::select(const Items& items, Trees variables, const Filter& filter) {
    const Register selected = code_.constant({});
    iterate(items, variables, [&](Register item) {
        const Label skip = code_.newLabel();
        filter(item, skip);
        append(selected, item);
        code_.place(skip);
    });
    return selected;
}

Register ExpressionCompiler::quantify(const Items& items, Trees variables, const Tree& body,
                                      bool isUniversal) {
    const Register truth = code_.constant(Value::boolean(!isUniversal));
    const Label decided = code_.newLabel();
    iterate(items, variables, [&](Register /*item*/) { jumpIf(!isUniversal, body, decided); });
    set(truth, Value::boolean(isUniversal));
    code_.place(decided);
    return truth;
}

Register ExpressionCompiler::accumulate(const Tree& tree, const Items& items, Trees variables) {
    if (variables.empty() || variables.back().parts.empty())
        fail(tree, "syntax", "'iterate' needs an accumulator with a first value",
             "write ->iterate(x; total = 0 | total + x)");
    const Register accumulator = declare(variables.back());
    const Element* type = locals_.back().type;
    iterate(items, variables.first(variables.size() - 1),
            [&](Register /*item*/) { code_.move(accumulator, fitted(emit(tree.parts.back(), type), type)); });
    noteAssignment(locals_.back(), typeOf(tree.parts.back()));
    typed(tree, locals_.back().known, accumulator);
    locals_.pop_back();
    return accumulator;
}

/// As in OCL 2.4, the sources are part of it. The loop reaches what it appends.
Register ExpressionCompiler::closure(const Items& items, Trees variables, const Tree& body) {
    const Register reached = code_.constant({});
    const Visit add = [&](Register item) {
        const Label known = code_.newLabel();
        code_.jump(Opcode::JumpIfTrue, known, invoke(actions::includes(), {reached, item}));
        append(reached, item);
        code_.place(known);
    };
    forEachOf(items, add);
    iterate({reached}, variables, [&](Register /*item*/) { forEachItem(emit(body), add); });
    return reached;
}

/// It starts from the first item, since no one zero fits every unit.
Register ExpressionCompiler::fold(const Tree& at, std::string_view name, const Items& items) {
    const Fold& how = *std::ranges::find(folds, name, &Fold::name);
    const Register total = code_.constant(how.ofNothing ? Value::integer(*how.ofNothing) : Value(), true);
    const Register count = code_.constant(Value::integer(1));
    const Register others = code_.allocate();
    const Label after = code_.newLabel();
    if (items.last)
        code_.jump(Opcode::JumpIfTrue, after, function(at, "<", {*items.last, items.values}));
    else
        code_.jump(Opcode::JumpIfEmpty, after, items.values);
    code_.operate(Opcode::Head, total, items.values);
    if (items.last)
        code_.move(others, function(at, "+", {items.values, count}));
    else
        code_.operate(Opcode::Tail, others, items.values);
    // Points on a scale cannot be added, but their distances from the scale's origin can.
    const Routine* originOf = how.isMean ? compiler_.overloads("->origin", 1) : nullptr;
    const Register origin = originOf ? code_.call(*originOf, {total}) : total;
    const auto termOf = [&](Register item) { return originOf ? function(at, "-", {item, origin}) : item; };
    if (originOf)
        code_.move(total, termOf(total));
    forEachOf({others, items.last}, [&](Register item) {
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
