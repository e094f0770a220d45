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

bool isText(const Element& guard) {
    return guard.is(Metaclass::LiteralString) || guard.is(Metaclass::Expression) ||
           (guard.is(Metaclass::OpaqueExpression) && !guard.ref("behavior"));
}

std::string_view textOf(const Element& guard) {
    return guard.is(Metaclass::Expression) ? guard.text("symbol").value_or("") : guardText(guard);
}

bool isBlank(const Element* guard) {
    return !guard || guard->is(Metaclass::LiteralNull) || (isText(*guard) && textOf(*guard).empty());
}

} // namespace

void ActivityCompiler::addDecision(Index index) {
    const Element& element = *node(index).element;
    const DrawnEdge& flow = outlines_[index].flow;
    const Index place = flow.element ? std::max(flow.source, flow.target) : index;
    Decision decision{.place = place, .staging = addQueue(index), .subject = addCell()};
    decision.value = decision.subject;
    decision.inputFlow = inputFlowOf(index);
    if (decision.inputFlow != noIndex)
        decision.value = decision.input = addCell();
    decision.routesTogether = decision.inputFlow != noIndex;
    const DecisionReading& reading = readings_.at(index);
    node(index).firstStep = addSteps(index, &element, AfterStep::Act, [&] {
        addRemarks(index);
        if (element.ref("decisionInput"))
            addDecisionInput(element, decision);
        if (!reading.question.empty()) {
            const Index answer = addCell();
            addGuardText(reading.question, element, decision, answer);
            decision.value = answer;
        }
        for (std::size_t i = 0; const Index edge : node(index).outgoing)
            decision.branches.push_back(branchFor(edge, reading.meanings[i++], decision));
        blamed_ = &element;
        addChoice(reading, decision);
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

Index ActivityCompiler::inputFlowOf(Index index) const {
    const Element* input = node(index).element->ref("decisionInputFlow");
    const Indices& incoming = node(index).incoming;
    const auto found = std::ranges::find_if(incoming, [&](Index edge) { return flowOf(edge) == input; });
    return found == incoming.end() ? noIndex : *found;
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

Branch ActivityCompiler::branchFor(Index edge, BranchMeaning meaning, const Decision& decision) {
    Branch branch{.edge = edge, .staging = addQueue(current_)};
    const Element& flow = *activity_->edges[edge].element;
    const Element* guard = flow.ref("guard");
    blamed_ = &flow;
    if (meaning == BranchMeaning::Always || meaning == BranchMeaning::Open ||
        (meaning == BranchMeaning::Guard && isBlank(guard)))
        return branch;
    if (meaning == BranchMeaning::Else ||
        (meaning == BranchMeaning::Guard && isText(*guard) && isElse(guard))) {
        branch.guard = Branch::Guard::Else;
        return branch;
    }
    if (meaning != BranchMeaning::Name)
        branch.literals = meaning == BranchMeaning::Guard
                              ? literalsOf(*guard)
                              : std::vector{Value::boolean(meaning == BranchMeaning::Yes)};
    branch.guard = branch.literals.empty() ? Branch::Guard::Computed : Branch::Guard::Literal;
    if (!branch.literals.empty())
        return branch;
    branch.cell = addCell();
    if (meaning == BranchMeaning::Name)
        addGuardText(withoutBrackets(flow.name()), flow, decision, branch.cell);
    else if (guardText(*guard).empty())
        addValue(*guard, {branch.cell, true});
    else
        addGuardText(guardText(*guard), *guard, decision, branch.cell);
    addStep(guardHolds(), {branch.cell, decision.value}, {{branch.cell, true}});
    return branch;
}

/// Tools keep what was typed as a string: it can be a value, a condition or a real String.
std::vector<Value> ActivityCompiler::literalsOf(const Element& guard) {
    std::vector<Value> literals;
    if (const std::optional<Value> plain = isText(guard) ? plainValue(textOf(guard)) : std::nullopt)
        literals.push_back(*plain);
    const bool isCondition = guard.is(Metaclass::LiteralString) &&
                             (textOf(guard).find_first_of("<>=") != std::string_view::npos || !seesValues() ||
                              textOf(guard).find(tokenName) != std::string_view::npos);
    if (const std::optional<Value> literal = isCondition ? std::nullopt : compiler_.literal(guard))
        literals.push_back(*literal);
    return literals;
}

bool ActivityCompiler::seesValues() const {
    const auto isOfObjects = [&](Index edge) {
        const Element* flow = flowOf(edge);
        return flow->is(Metaclass::ObjectFlow) || flow->is(Metaclass::ObjectNode);
    };
    return node(current_).element->ref("decisionInput") || inputFlowOf(current_) != noIndex ||
           std::ranges::any_of(node(current_).incoming, isOfObjects);
}

/// The decision value is `value`, or goes by the name of the pin or node that it comes from.
Scope ActivityCompiler::guardScope(const Element& guard, const Decision& decision, Indices& cells) const {
    Scope scope = scopeAt(guard, cells);
    const auto name = [&](std::string_view text, const Element* type, Index cell) {
        scope.variables.push_back({std::string(text), type});
        cells.push_back(cell);
    };
    for (const Index edge : node(current_).incoming)
        if (const Element& source = *node(activity_->edges[edge].source).element;
            source.is(Metaclass::ObjectNode))
            name(source.name(), source.ref("type"),
                 edge == decision.inputFlow ? decision.input : decision.subject);
    scope.isCondition = !seesValues();
    if (seesValues()) {
        name("value", nullptr, decision.value);
        name(tokenName, nullptr, decision.value);
    }
    return scope;
}

void ActivityCompiler::addGuardText(std::string_view text, const Element& guard, const Decision& decision,
                                    Index cell) {
    Indices cells;
    const Scope scope = guardScope(guard, decision, cells);
    try {
        addExpression(compiler_.expression(withSubject(text), scope), cells, {cell, true});
    } catch (const Error& error) {
        throw asUnsupported(error, guard);
    }
}

} // namespace fumlvm
