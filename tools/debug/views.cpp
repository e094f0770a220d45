#include "tools/debug/views.h"

#include "tools/debug/places.h"
#include "tools/session/notation.h"
#include "tools/session/value_tree.h"
#include "vm/model/alf.h"
#include "vm/runtime/active_states.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

namespace fumlvm::debug {
namespace {

constexpr std::size_t mostListed = 50;

std::string briefText(const Value& value) {
    return value.empty() ? "(no value)" : excerptOf(value);
}

/// An activity of no class is its own context, which is of interest only if it has attributes.
bool isWorthShowing(const Value& self) {
    const Type* type = self.is(ValueKind::Object) ? typeOf(self) : nullptr;
    const auto isActivity = [](const Element* each) { return each->is(Metaclass::Activity); };
    return type && (!type->attributes().empty() || std::ranges::none_of(type->classifiers(), isActivity));
}

std::string located(std::string text, const Element* element) {
    const std::string line = element ? lineText(*element) : "";
    return line.empty() ? text : fmt::format("{}  ({})", text, line);
}

/// The first few, each with its newline, and how many more there are.
std::string listOf(std::vector<std::string> lines, std::size_t count, std::string_view whenEmpty) {
    if (lines.empty())
        return fmt::format("{}\n", whenEmpty);
    lines.resize(std::min(lines.size(), mostListed));
    return join(lines, "") +
           (count > lines.size() ? fmt::format("… and {} more\n", count - lines.size()) : "");
}

std::string attributesText(const Value& object) {
    std::string text = toText(object) + statesText(object) + "\n";
    const auto& structure = object.as<StructuredValue>();
    for (std::size_t i = 0; i < structure.slots().size(); ++i)
        if (const Value& slot = structure.slots()[i]; !slot.empty())
            text += fmt::format("  {} = {}\n", structure.type().attributes()[i]->label(), excerptOf(slot));
    return text;
}

/// " with x = 1, y = 2".
std::string pinsText(Pass& pass) {
    const std::vector<CallView> frames = pass.frames(1);
    const Activity* activity = frames.empty() ? nullptr : frames.front().activity;
    const Node* action = activity ? nodeAt(*activity, pass.stop().element) : nullptr;
    std::vector<std::string> pins;
    for (const Index index : action ? action->inputs : Indices()) {
        const Node& pin = activity->nodes[index];
        if (const Value& value = frames.front().cells[pin.cell]; !value.empty())
            pins.push_back(pin.element && !pin.element->name().empty()
                               ? fmt::format("{} = {}", pin.element->name(), excerptOf(value))
                               : excerptOf(value));
    }
    return pins.empty() ? "" : " with " + join(pins, ", ");
}

std::string eventText(const Value& event) {
    const Type* type = typeOf(event);
    return type && !type->attributes().empty() ? " with " + excerptOf(event) : "";
}

std::string choiceText(const OpenChoices::Question& question) {
    std::string text =
        located(fmt::format("open choice at '{}'", decisionName(question.decision, question.before)),
                &question.decision);
    for (std::size_t i = 0; i < question.branches.size(); ++i)
        text += fmt::format("\n  {}  {}{}", i + 1, branchName(*question.branches[i]),
                            i == question.usual ? "  (unless you 'choose' another)" : "");
    return question.usual < question.branches.size() ? text
                                                     : text + "\n  Unless you 'choose', none is taken.";
}

std::string restText(Pass& pass) {
    std::string text = "at rest" + statesText(pass.self());
    if (const std::vector<std::string> pending = pass.outbox().pending(); !pending.empty())
        text += fmt::format("; still to send: {}", join(pending, ", "));
    if (const std::optional<double> timer = pass.machine().nextTimer())
        return text + fmt::format("; the next timer is at {:.15g} s", *timer);
    return pass.nextEvent() ? text : text + "; nothing happens unless you 'send' an event";
}

std::string endText(const Debuggee& debuggee, const WatchedResult& result) {
    const bool isDone = result.outcome == Outcome::Done;
    const std::string_view how = isDone                             ? "is done"
                                 : result.outcome == Outcome::Fault ? "has ended in a fault"
                                                                    : "has reached a limit";
    std::string text = fmt::format("the run {}{}\n", how, statesText(result.context)) +
                       outputsText(debuggee.launch.entry().outputs, result.outputs, isDone);
    if (result.verdicts && !result.verdicts->empty())
        text += verdictsText(*result.verdicts, false);
    return text;
}

std::string happening(Pass& pass) {
    const Stop& stop = pass.stop();
    const std::string place = placeText(*stop.element);
    switch (stop.kind) {
    case Stop::Kind::Start: return "start of " + place;
    case Stop::Kind::Accept:
        return place + " accepts" + (stop.event.empty() ? "" : " " + excerptOf(stop.event));
    case Stop::Kind::Entry: return fmt::format("{} enters {}", toText(stop.object), place);
    case Stop::Kind::Exit: return fmt::format("{} has left {}", toText(stop.object), place);
    case Stop::Kind::Transition:
        return fmt::format("{} takes {}{}", toText(stop.object), place, eventText(stop.event));
    default: return place + (stop.element->is(Metaclass::Action) ? pinsText(pass) : "");
    }
}

std::string tokenPlaceText(const Element& place) {
    const auto nodeText = [](const Element* node) {
        if (node && node->is(Metaclass::Pin))
            return fmt::format("{}.{}", displayName(*node->owner()), node->label());
        return node ? displayName(*node) : "?";
    };
    if (!place.is(Metaclass::ActivityEdge))
        return nodeText(&place);
    return fmt::format("{} -> {}", nodeText(place.ref("source")), nodeText(place.ref("target")));
}

} // namespace

std::string stopText(const Debuggee& debuggee, Pass& pass) {
    const Stop& stop = pass.stop();
    const std::string time = fmt::format("[{:.15g} s] ", stop.moment.time);
    switch (stop.kind) {
    case Stop::Kind::End: return time + endText(debuggee, *pass.result());
    case Stop::Kind::Rest: return time + restText(pass) + "\n";
    case Stop::Kind::Choice: return time + choiceText(*stop.question) + "\n";
    default: return time + located(happening(pass), stop.element) + "\n";
    }
}

std::string frameText(const CallView& frame, std::size_t number, bool isWaiting) {
    const Element* site = frame.site;
    if (site && behaviorWithText(*site))
        site = statementAround(*site);
    // A guard or an effect goes by the state or transition that has it.
    while (site && site->owner() && !site->is(Metaclass::ActivityNode) && !site->is(Metaclass::Vertex) &&
           !site->is(Metaclass::Transition) && !site->is(Metaclass::StateMachine) &&
           (!frame.activity || site != frame.activity->element))
        site = site->owner();
    if (!site && frame.activity)
        site = frame.activity->element;
    std::string text = site ? placeText(*site) : "the entry";
    if (isWorthShowing(frame.context))
        text += " on " + toText(frame.context);
    if (isWaiting && frame.site)
        text += ", waiting";
    return located(fmt::format("{:<2} {}", number, text), site) + "\n";
}

std::string stackText(Pass& pass, std::size_t selected) {
    const bool isWaiting = pass.machine().calls(1).empty();
    const std::size_t first = selected < mostListed ? 0 : selected - mostListed / 2;
    const std::vector<CallView> frames = pass.frames(std::numeric_limits<std::size_t>::max());
    std::vector<std::string> lines;
    for (std::size_t i = first; i < std::min(frames.size(), first + mostListed); ++i)
        lines.push_back((i == selected ? "> " : "  ") + frameText(frames[i], i, isWaiting));
    return listOf(std::move(lines), frames.size() - first, "");
}

std::string localsText(Pass& pass, std::size_t frame) {
    const auto [view, viewpoint] = pass.scopeOf(frame);
    std::string text;
    for (const Local& local : localsAt(pass.compiler(), viewpoint))
        text += fmt::format("{} = {}\n", local.variable.name, briefText(view.cells[local.cell]));
    if (isWorthShowing(view.context))
        text += "self = " + attributesText(view.context);
    return text.empty() ? "There are no pins, variables or parameters here.\n" : text;
}

std::string tokensText(const CallView& frame) {
    std::vector<std::string> lines;
    const std::vector<TokenView> tokens = frame.tokens();
    for (const auto& [place, value] : std::span(tokens).first(std::min(tokens.size(), mostListed))) {
        const std::string content = value.is(ValueKind::Control) ? "control token"
                                    : value.empty()              ? "null token"
                                                                 : excerptOf(value);
        lines.push_back(fmt::format("{}: {}\n", place ? tokenPlaceText(*place) : "?", content));
    }
    const Elements waiting = frame.waiting();
    for (const Element* node : waiting)
        lines.push_back(fmt::format("{}: waiting\n", tokenPlaceText(*node)));
    return listOf(std::move(lines), tokens.size() + waiting.size(), "There are no tokens.");
}

std::string activeStatesText(Pass& pass) {
    Value objects = pass.machine().world().locus().extent(nullptr);
    if (pass.self().is(ValueKind::Object) && pass.self().as<Object>().isDestroyed())
        objects.append(pass.machine().world().heap(), pass.self());
    std::vector<std::string> lines;
    std::size_t count = 0;
    for (const Value& object : objects.items()) {
        if (!hasStates(object) || ++count > mostListed)
            continue;
        std::vector<std::string> names;
        for (const Element* state : statesOf(object))
            names.push_back(placeText(*state));
        lines.push_back(
            fmt::format("{}: {}\n", toText(object), names.empty() ? "no state" : join(names, ", ")));
    }
    return listOf(std::move(lines), count, "No state machine is running.");
}

std::string liveObjectsText(const Debuggee& debuggee, Pass& pass, std::string_view which) {
    World& world = pass.machine().world();
    if (const std::size_t sign = which.rfind('#'); sign != std::string_view::npos)
        if (const std::optional<std::int64_t> serial = parseInteger(which.substr(sign + 1)); serial > 0)
            return attributesText(objectNumbered(world, static_cast<std::uint64_t>(*serial)));
    const Value objects = liveObjects(world, debuggee.compiler.registry());
    std::vector<std::string> lines;
    std::set<std::string> classes;
    std::size_t count = 0;
    for (const Value& object : objects.items()) {
        const bool isWanted =
            which.empty() || std::ranges::count(typeOf(object)->ancestors(), which, &Element::name) > 0;
        if (isWanted && ++count <= mostListed)
            lines.push_back(attributesText(object));
        else if (!isWanted)
            classes.insert(typeOf(object)->name());
    }
    if (lines.empty() && !classes.empty())
        return fmt::format("No live object is a '{}': {}\n", which,
                           choicesFor(which, {classes.begin(), classes.end()}, "classes that have some"));
    return listOf(std::move(lines), count, "There are no objects.");
}

std::string valueText(std::string_view name, const Value& value) {
    if (value.is(ValueKind::Object))
        return fmt::format("{} = {}", name, attributesText(value));
    return fmt::format("{} = {}\n", name, value.empty() ? "(no value)" : toText(value));
}

std::string sourceText(const Element& element) {
    constexpr int around = 4;
    constexpr std::size_t widest = 160;
    const Document& file = element.document();
    const std::string bytes = file.text.empty() && element.line() > 0 ? readFile(file.path) : file.text;
    if (bytes.empty() || bytes.find('\0') != std::string::npos)
        throw Error("bad-input", fmt::format("there is no text to show of '{}'", placeText(element)),
                    "'list' needs a file of plain text, and no archive");
    std::istringstream lines(bytes);
    std::string text;
    std::string line;
    for (int number = 1; number <= element.line() + around && std::getline(lines, line); ++number) {
        std::size_t end = std::min({line.size(), line.find('\r'), widest});
        while (end > 0 && end < line.size() && !startsCharacter(line[end]))
            --end;
        if (number >= element.line() - around)
            text += fmt::format("{} {:>4}  {}{}\n", number == element.line() ? ">" : " ", number,
                                line.substr(0, end), line.size() > widest ? "…" : "");
    }
    return text;
}

} // namespace fumlvm::debug
