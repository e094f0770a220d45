#include "tools/report/diagram/machine_labels.h"

#include "tools/report/diagram/wording.h"
#include "vm/compile/conditions.h"
#include "vm/compile/triggers.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm::report {
namespace {

using machine::Lineage;

constexpr double arrowEms = 18;
constexpr double rowEms = 34;

std::string onOneLine(std::string text) {
    std::ranges::replace_if(text, [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
    std::string line;
    for (const std::string_view word : split(text, " "))
        line.append(line.empty() ? "" : " ").append(word);
    return line;
}

/// Where only the end of a line ends a statement, a semicolon takes its place.
std::string statementsOnOneLine(std::string_view body) {
    std::string text;
    for (const std::string_view line : split(body, "\n")) {
        const bool goesOn =
            text.empty() || std::string_view(";:,{}([+-*/=&|").find(text.back()) != std::string_view::npos;
        text.append(goesOn ? " " : "; ").append(line);
    }
    return onOneLine(text);
}

/// Its body, unless it has none, or a long one and a name that somebody chose.
std::string behaviorLabel(const Element& behavior) {
    constexpr std::size_t longestBody = 80;
    std::string body = statementsOnOneLine(bodyOf(behavior));
    if (body.ends_with(';'))
        body.pop_back();
    const bool isTold = !body.empty() && (hasStockName(behavior) || body.size() <= longestBody);
    return isTold ? body : behavior.name().empty() ? behavior.label() : plainName(behavior);
}

const Element* specificationIn(const Element* constraint) {
    return constraint && constraint->is(Metaclass::Constraint) ? constraint->ref("specification")
                                                               : constraint;
}

std::string valueLabel(const Element* value) {
    if (value && value->ref("behavior"))
        return behaviorLabel(*value->ref("behavior"));
    const std::string text = onOneLine(specificationText(value));
    return text.empty() ? "?" : text;
}

std::string guardLabel(const Element* guard) {
    const Element* specification = specificationIn(guard);
    // An unfinished guard often has its condition for a name.
    if (isTrivialGuard(specification))
        return guard && !hasStockName(*guard) && specificationText(specification).empty()
                   ? fmt::format("[“{}”]", plainName(*guard))
                   : "";
    const std::string text = valueLabel(specification);
    return text.starts_with('[') && text.ends_with(']') ? text : "[" + text + "]";
}

std::string triggersLabel(const Elements& triggers) {
    Lines events;
    for (const Element* trigger : triggers)
        events.push_back(trigger->ref("event")    ? eventLabel(*trigger->ref("event"))
                         : hasStockName(*trigger) ? "?"
                                                  : fmt::format("“{}”", plainName(*trigger)));
    return join(events, ", ");
}

void addOpened(const Element* element, Elements& opens) {
    if (const Element* behavior = element ? behaviorBehind(*element) : nullptr)
        opens.push_back(behavior);
}

/// On one line if they fit, and else each part from a line of its own.
Row rowOf(Lines parts, double lineEms) {
    std::erase(parts, "");
    Row row{.caption = {.isLabel = true}, .particulars = {join(parts, " ")}};
    row.caption.note = wrapped(row.particulars.label, 2, lineEms);
    if (row.caption.note.size() > 1) {
        row.caption.note.clear();
        for (const std::string& part : parts)
            std::ranges::move(wrapped(part, 2, lineEms), std::back_inserter(row.caption.note));
    }
    return row;
}

} // namespace

std::string eventLabel(const Element& event) {
    if (event.is(Metaclass::TimeEvent))
        return fmt::format("{}({})", event.flag("isRelative") ? "after" : "at",
                           valueLabel(unwrapTime(event.ref("when"))));
    if (event.is(Metaclass::ChangeEvent))
        return fmt::format("when({})", valueLabel(event.ref("changeExpression")));
    if (event.is(Metaclass::AnyReceiveEvent))
        return "all";
    if (const Element* operation = event.ref("operation"))
        return operation->label() + "()";
    return (event.ref("signal") ? *event.ref("signal") : event).label();
}

Caption nameCaptionOf(const Lineage& lineage) {
    const Element& element = lineage.front();
    const auto named =
        std::ranges::find_if(lineage.elements(), [](const Element* each) { return !each->name().empty(); });
    const Element& bearer = named == lineage.elements().end() ? element : **named;
    const std::string extended = lineage.elements().size() > 1 ? " {extended}" : "";
    if (element.is(Metaclass::StateMachine))
        return {{shortened(element.label(), 60) + extended}, {}};
    if (const Element* submachine = lineage.nearest("submachine"))
        return {wrapped(plainName(bearer) + " : " + submachine->label(), 3, arrowEms), {}};
    if (element.metaclass() == Metaclass::State)
        return {wrapped(plainName(bearer) + extended, 3, arrowEms), {}};
    if (const Element* point = element.ref("exit") ? element.ref("exit") : element.ref("entry"))
        return {{}, wrapped(plainName(*point), 1)};
    const std::optional<VertexKind> kind = kindOfVertex(element);
    const bool isPoint = kind == VertexKind::EntryPoint || kind == VertexKind::ExitPoint;
    const bool saysNothing = kind == VertexKind::Initial || (hasStockName(bearer) && !isPoint);
    return {{}, saysNothing ? Lines() : wrapped(plainName(bearer), 1)};
}

Row rowOfTransition(const Lineage& transition, bool isInternal) {
    const Element& element = transition.front();
    const Element* guard = transition.nearest("guard");
    const Element* effect = transition.nearest("effect");
    Lines parts{triggersLabel(transition.all("trigger")), guardLabel(guard),
                effect ? "/ " + behaviorLabel(*effect) : ""};
    // Sketches have names for triggers. The quotes tell that nothing is waited for.
    if (parts[0].empty() && !hasStockName(element))
        parts[0] = fmt::format("“{}”", plainName(element));
    if (isInternal && parts[2].empty())
        parts[2] = "/";
    Row row = rowOf(std::move(parts), isInternal ? rowEms : arrowEms);
    row.transition = &element;
    addOpened(effect, row.particulars.opens);
    addOpened(specificationIn(guard), row.particulars.opens);
    return row;
}

std::vector<Row> rowsOfState(const Lineage& state) {
    std::vector<Row> rows;
    if (const Element* invariant = specificationIn(state.nearest("stateInvariant")))
        addOpened(invariant,
                  rows.emplace_back(rowOf({"{" + valueLabel(invariant) + "}"}, rowEms)).particulars.opens);
    for (const auto& [key, word] : {std::pair{PropertyName("entry"), "entry / "},
                                    {PropertyName("doActivity"), "do / "},
                                    {PropertyName("exit"), "exit / "}})
        if (const Element* behavior = state.nearest(key))
            addOpened(behavior,
                      rows.emplace_back(rowOf({word + behaviorLabel(*behavior)}, rowEms)).particulars.opens);
    if (const Elements deferred = state.all("deferrableTrigger"); !deferred.empty())
        rows.push_back(rowOf({triggersLabel(deferred), "/ defer"}, rowEms));
    return rows;
}

} // namespace fumlvm::report
