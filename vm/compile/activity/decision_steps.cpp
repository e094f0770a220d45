// Decision nodes: what gives the decision value, and what each guard means.

#include "vm/compile/activity/compiler.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

/// (the guard's value, the decision value) -> whether the guard holds
Native guardHolds() {
    const auto function = [](Call& call) {
        if (!call[0].is(ValueKind::Boolean) && call[1].empty())
            throw Error("type-mismatch",
                        fmt::format("the guard gives {}, but no value is there to compare it with",
                                    describeKind(call[0])),
                        "make the guard a condition, or give the decision an input");
        call.result() = call[0].is(ValueKind::Boolean) ? call[0] : Value::boolean(equal(call[0], call[1]));
    };
    return {.function = function, .total = true, .fastPath = {FastPath::Kind::Keep, ValueKind::Boolean}};
}

std::optional<Value> plainValue(std::string_view text) {
    if (const std::string lowered = toLower(text); lowered == "true" || lowered == "false")
        return Value::boolean(lowered == "true");
    // A leading zero may make it octal.
    if (const std::optional<std::int64_t> number = parseInteger(text);
        number && (*number < 8 || text[0] != '0'))
        return Value::integer(*number);
    return std::nullopt;
}

} // namespace

void ActivityCompiler::addDecision(Index index) {
    const Element& element = *node(index).element;
    const DrawnEdge& flow = outlines_[index].flow;
    const Index place = flow.element ? std::max(flow.source, flow.target) : index;
    Decision decision{.place = place, .staging = addQueue(index), .subject = addCell()};
    decision.value = decision.subject;
    for (const Index edge : node(index).incoming)
        if (const Element* input = element.ref("decisionInputFlow"); input && flowOf(edge) == input) {
            decision.inputFlow = edge;
            decision.value = decision.input = addCell();
        }
    decision.routesTogether = decision.inputFlow != noIndex;
    node(index).firstStep = addSteps(index, &element, AfterStep::Act, [&] {
        if (element.ref("decisionInput"))
            addDecisionInput(element, decision);
        for (const Index edge : node(index).outgoing)
            decision.branches.push_back(branchFor(edge, decision));
    });
    decision.routesTogether = decision.routesTogether && node(index).firstStep == noIndex;
    node(index).table = static_cast<Index>(activity_->decisions.size());
    activity_->decisions.push_back(std::move(decision));
}

/// The drawn edge of which a queue is a part.
const Element* ActivityCompiler::flowOf(Index edge) const {
    const Edge& queue = activity_->edges[edge];
    return queue.element ? queue.element : node(queue.source).element;
}

void ActivityCompiler::addDecisionInput(const Element& element, Decision& decision) {
    const Routine& behavior = compiler_.called(required(element, "decisionInput"));
    const bool hasObjectFlow = std::ranges::any_of(node(current_).incoming, [&](Index edge) {
        return edge != decision.inputFlow && flowOf(edge)->is(Metaclass::ObjectFlow);
    });
    Indices arguments;
    if (hasObjectFlow)
        arguments.push_back(decision.subject);
    if (decision.inputFlow != noIndex)
        arguments.push_back(decision.input);
    arguments.resize(behavior.inputs, Activity::emptyCell);
    decision.value = addCell();
    addStep(behavior, arguments, {{decision.value, true}}, Activity::contextCell);
}

Branch ActivityCompiler::branchFor(Index edge, const Decision& decision) {
    Branch branch{.edge = edge, .staging = addQueue(current_)};
    const Element* flow = activity_->edges[edge].element;
    const Element* guard = flow ? flow->ref("guard") : nullptr;
    if (!guard || guard->is(Metaclass::LiteralNull))
        return branch;
    blamed_ = flow;
    const std::string_view text =
        guard->is(Metaclass::Expression) ? guard->text("symbol").value_or("") : guardText(*guard);
    const bool isString = guard->is(Metaclass::LiteralString);
    const bool isText = isString || guard->is(Metaclass::Expression) ||
                        (guard->is(Metaclass::OpaqueExpression) && !guard->ref("behavior"));
    if (isText && (text.empty() || isElse(guard))) {
        branch.guard = text.empty() ? Branch::Guard::None : Branch::Guard::Else;
        return branch;
    }
    // Tools keep what was typed as a string: it can be a value, a condition or a real String.
    if (const std::optional<Value> plain = isText ? plainValue(text) : std::nullopt)
        branch.literals.push_back(*plain);
    const bool isCondition =
        isString && (text.find_first_of("<>=") != std::string_view::npos || !seesValues(decision));
    if (const std::optional<Value> literal = isCondition ? std::nullopt : compiler_.literal(*guard))
        branch.literals.push_back(*literal);
    branch.guard = Branch::Guard::Literal;
    if (branch.literals.empty())
        addComputedGuard(*guard, decision, branch);
    return branch;
}

bool ActivityCompiler::seesValues(const Decision& decision) const {
    return decision.value != decision.subject ||
           std::ranges::any_of(node(current_).incoming, [&](Index edge) {
               const Element* flow = flowOf(edge);
               return flow->is(Metaclass::ObjectFlow) || flow->is(Metaclass::ObjectNode);
           });
}

void ActivityCompiler::addComputedGuard(const Element& guard, const Decision& decision, Branch& branch) {
    branch.guard = Branch::Guard::Computed;
    branch.cell = addCell();
    if (guardText(guard).empty()) {
        addValue(guard, {branch.cell, true});
    } else {
        Indices cells;
        Scope scope = scopeAt(guard, cells);
        // The decision value is `value`, or goes by the name of the pin or node that it comes from.
        const auto name = [&](std::string_view text, const Element* type, Index cell) {
            scope.variables.push_back({std::string(text), type});
            cells.push_back(cell);
        };
        for (const Index edge : node(current_).incoming)
            if (const Element& source = *node(activity_->edges[edge].source).element;
                source.is(Metaclass::ObjectNode))
                name(source.name(), source.ref("type"),
                     edge == decision.inputFlow ? decision.input : decision.subject);
        scope.isCondition = !seesValues(decision);
        if (seesValues(decision))
            name("value", nullptr, decision.value);
        std::string text(guardText(guard));
        if (std::string_view("<>=").find(text.front()) != std::string_view::npos || text.starts_with("!="))
            text.insert(0, "value ");
        try {
            addExpression(compiler_.expression(text, scope), cells, {branch.cell, true});
        } catch (const Error& error) {
            throw asUnsupported(error, guard);
        }
    }
    addStep(guardHolds(), {branch.cell, decision.value}, {{branch.cell, true}});
}

} // namespace fumlvm
