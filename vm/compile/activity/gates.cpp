#include "vm/compile/activity/gates.h"

#include "vm/actions/actions.h"
#include "vm/compile/activity/compiler.h"
#include "vm/compile/sketch.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

std::string_view wordingOf(const Element& specification) {
    return specification.is(Metaclass::Expression) ? trim(specification.text("symbol").value_or(""))
                                                   : guardText(specification);
}

/// Whether it does no more than combine names with and, or and not.
bool isPurelyLogical(std::string_view text) {
    return text.find_first_of("<>=+-*/.%") == std::string_view::npos;
}

Native asWeight() {
    const auto function = [](Call& call) {
        const std::int64_t weight = call.natural(0);
        call.result() = Value::integer(weight == Value::unlimited ? 1 : weight);
    };
    return {.function = function, .total = true};
}

Native asTruth() {
    return {.function = [](Call& call) { call.result() = Value::boolean(call.boolean(0)); }, .total = true};
}

} // namespace

bool hasWeight(const Element& edge) {
    const Element* weight = edge.ref("weight");
    const std::string_view text = weight ? wordingOf(*weight) : "";
    const bool isText =
        weight && (weight->is(Metaclass::OpaqueExpression) || weight->is(Metaclass::LiteralString));
    const std::optional<std::int64_t> number = parseInteger(text);
    return number ? *number > 1 : isText && !text.empty() && text != "*";
}

bool hasJoinSpecification(const Element& join) {
    const Element* specification = join.ref("joinSpec");
    if (!specification || specification->is(Metaclass::LiteralBoolean))
        return specification && specification->text("value") == "false";
    const std::string text = toLower(wordingOf(*specification));
    return specification->ref("behavior") || (!text.empty() && text != "and" && text != "true");
}

void ActivityCompiler::addWeight(Index index) {
    const Element& edge = *node(index).element;
    const Element& weight = *edge.ref("weight");
    if (const std::optional<std::int64_t> number = parseInteger(wordingOf(weight))) {
        node(index).bounds.lower =
            static_cast<std::uint32_t>(std::min<std::int64_t>(*number, Multiplicity::unlimited));
        return;
    }
    const Index cell = node(index).outcomeCell = addCell();
    node(index).firstStep = addSteps(index, &edge, AfterStep::Act, [&] {
        try {
            addText(wordingOf(weight), &weight, cell);
        } catch (const Error& error) {
            addStep(actions::warn("unsupported",
                                  libertyText(error.diagnostic(), "the edge's weight is taken as 1"),
                                  "give it as a number or an expression"),
                    {}, {});
            addConstant(Value::integer(1), {cell, true});
        }
        addStep(asWeight(), {cell}, {{cell, true}});
    });
}

void ActivityCompiler::addJoinSpecification(Index index) {
    const Element& join = *node(index).element;
    const Element& specification = *join.ref("joinSpec");
    const std::string_view text = wordingOf(specification);
    const Index cell = node(index).outcomeCell = addCell();
    node(index).table = static_cast<Index>(activity_->joins.size());
    activity_->joins.emplace_back();
    const auto addTest = [&] {
        Indices cells;
        Scope scope = scopeAt(specification, cells);
        // The names of the edges hide all others, so they come first.
        std::vector<Scope::Variable> edges;
        Indices edgeCells;
        for (const Index edge : node(index).incoming) {
            edges.push_back({std::string(trim(flowOf(edge)->name()))});
            edgeCells.push_back(addCell());
        }
        scope.variables.insert(scope.variables.begin(), edges.begin(), edges.end());
        cells.insert(cells.begin(), edgeCells.begin(), edgeCells.end());
        const CompiledExpression condition = compiler_.expression(text, scope);
        for (const std::size_t read : condition.reads)
            if (const Index edge = read < edges.size() ? node(index).incoming[read] : noIndex;
                edge != noIndex)
                activity_->joins.back().operands.push_back(
                    {edge, cells[read], flowOf(edge)->is(Metaclass::ObjectFlow) && !isPurelyLogical(text)});
        addExpression(condition, cells, {cell, true});
    };
    node(index).firstStep = addSteps(index, &join, AfterStep::Act, [&] {
        try {
            if (specification.ref("behavior"))
                addValue(specification, {cell, true});
            else if (toLower(text) == "or")
                addConstant(Value::boolean(true), {cell, true});
            else
                addTest();
            addStep(asTruth(), {cell}, {{cell, true}});
        } catch (const Error& error) {
            if (!passesOver(compiler_, error.diagnostic()))
                throw asUnsupported(error, specification);
            node(index).kind = NodeKind::Join;
            addFlaw(noIndex, join, error, "a join waits for all its edges");
        }
    });
}

} // namespace fumlvm
