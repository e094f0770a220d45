#include "tools/debug/commands.h"

#include "tools/debug/saved_test.h"
#include "tools/debug/views.h"
#include "tools/session/notation.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::debug {
namespace {

using Text = const std::string&;

std::size_t wholeNumberIn(Text text, std::int64_t least, std::string_view what) {
    const std::optional<std::int64_t> number = parseInteger(text);
    if (!number || *number < least)
        throw Error("usage", fmt::format("'{}' is no {}", text, what),
                    fmt::format("give a whole number from {}", least));
    return static_cast<std::size_t>(*number);
}

std::size_t timesIn(Text text) {
    return text.empty() ? 1 : wholeNumberIn(text, 1, "number of steps");
}

CallView selectedFrame(Session& session) {
    const std::vector<CallView> frames = session.debugger.pass().frames(session.frame + 1);
    return session.frame < frames.size() ? frames[session.frame] : CallView();
}

// Breakpoints.

void addBreakpoint(Session& session, Text text) {
    Breakpoints& breakpoints = session.debugger.breakpoints();
    const auto show = [&](const Breakpoint& breakpoint) {
        session.terminal.out << fmt::format("Breakpoint {}: {}\n", breakpoint.number, breakpoint.description);
    };
    if (!text.empty())
        return show(breakpoints.add(session.debuggee, session.debugger.pass(), text));
    std::ranges::for_each(breakpoints.all(), show);
    if (breakpoints.all().empty())
        session.terminal.out << "There are no breakpoints.\n";
}

void deleteBreakpoint(Session& session, Text text) {
    Breakpoints& breakpoints = session.debugger.breakpoints();
    text.empty() ? breakpoints.clear() : breakpoints.remove(wholeNumberIn(text, 1, "breakpoint's number"));
}

// Going on.

void goBack(Session& session, Text text) {
    // The search keeps that many stops.
    constexpr std::size_t most = 100'000;
    if (timesIn(text) > most)
        throw Error("usage", fmt::format("'back' takes at most {} steps at once", most),
                    "set a breakpoint, and 'reverse' to it");
    session.debugger.back(timesIn(text));
}

void chooseBranch(Session& session, Text text) {
    const OpenChoices::Question* question = session.debugger.pass().stop().question;
    if (!question)
        throw Error("bad-input", "the run is not at an open choice",
                    "it halts by itself when it comes to one");
    std::vector<std::string> names;
    for (const Element* branch : question->branches)
        names.push_back(branchName(*branch));
    const std::string name = unquoted(text).value_or(text);
    const std::optional<std::int64_t> number = parseInteger(text);
    if (number && *number >= 1 && *number <= std::ssize(names))
        return session.debugger.choose(static_cast<std::size_t>(*number - 1));
    if (std::ranges::count(names, name) != 1)
        throw Error(
            "bad-input", fmt::format("no one branch is called '{}'", name),
            fmt::format("give a number from 1 to {}, or one of '{}'", names.size(), join(names, "', '")));
    session.debugger.choose(static_cast<std::size_t>(std::ranges::find(names, name) - names.begin()));
}

// Looking.

void selectFrame(Session& session, Text text) {
    Pass& pass = session.debugger.pass();
    if (text.empty())
        return showStop(session);
    const std::size_t number = wholeNumberIn(text, 0, "frame's number");
    const std::vector<CallView> frames = pass.frames(number + 1);
    if (number >= frames.size())
        throw Error("bad-input", fmt::format("there is no frame {}", number), "'stack' lists them");
    session.frame = number;
    session.terminal.out << frameText(frames[number], number, pass.machine().calls(1).empty());
}

void listSource(Session& session, Text /*text*/) {
    const Element* site = selectedFrame(session).site;
    session.terminal.out << sourceText(site ? *site : session.debuggee.setup.entry);
}

void printValue(Session& session, Text text) {
    session.terminal.out << valueText(text, session.debugger.pass().evaluate(text, session.frame));
}

void setValue(Session& session, Text text) {
    const std::string target = session.debugger.pass().set(text, session.frame);
    printValue(session, target);
}

void showWatch(Session& session, Text text) {
    try {
        const Value value = session.debugger.pass().peek(text, session.frame);
        session.terminal.out << fmt::format("  {} = {}\n", text,
                                            value.empty() ? "(no value)" : excerptOf(value));
    } catch (const Error& error) {
        const std::string_view message = error.what();
        session.terminal.out << fmt::format("  {}: {}\n", text,
                                            error.diagnostic().code == "unknown-name"
                                                ? "not known here"
                                                : message.substr(0, message.find('\n')));
    }
}

void addWatch(Session& session, Text text) {
    // It need not mean anything here, as long as it does somewhere.
    [[maybe_unused]] const Condition check(session.debuggee, session.debugger.pass(), text, {});
    if (std::ranges::count(session.watches, text) == 0)
        session.watches.push_back(text);
    showWatch(session, text);
}

void removeWatch(Session& session, Text text) {
    if (text.empty())
        session.watches.clear();
    else if (std::erase(session.watches, text) == 0)
        throw Error("bad-input", fmt::format("'{}' is not watched", text),
                    choicesFor(text, session.watches, "watches"));
}

// The session.

void saveTest(Session& session, Text text) {
    const std::size_t separator = text.find(" as ");
    const std::string_view written = trim(std::string_view(text).substr(0, separator));
    std::string file = unquoted(written).value_or(std::string(written));
    if (!file.ends_with(".toml"))
        file += ".test.toml";
    const std::filesystem::path path = std::filesystem::absolute(file).lexically_normal();
    if (std::error_code ignored; exists(symlink_status(path, ignored)) && !session.saved.contains(path))
        throw Error("io", fmt::format("{} is there already", file),
                    "name a new file, and copy the test from there");
    const std::string_view given =
        separator == std::string::npos ? "" : trim(std::string_view(text).substr(separator + 4));
    const std::string name =
        given.empty() ? path.stem().stem().string() : unquoted(given).value_or(std::string(given));
    const SavedTest test = testOf(session.debuggee, session.debugger.pass(), session.debugger.journal(),
                                  path.parent_path(), name);
    writeFile(file, test.text);
    session.saved.insert(path);
    session.terminal.out << fmt::format("Saved a test with {} step{} in {}\n", test.steps,
                                        test.steps == 1 ? "" : "s", file);
    std::ranges::for_each(test.warnings, session.terminal.report);
}

void showHelp(Session& session, Text text) {
    const Command* wanted = text.empty() ? nullptr : &commandNamed(text);
    for (const Command& command : allCommands())
        if (!wanted || wanted == &command)
            session.terminal.out << fmt::format(
                "{:<22}{}\n", fmt::format("{} {}", command.name, command.argument), command.help);
    if (wanted && !wanted->aliases.empty())
        session.terminal.out << fmt::format("{:<22}Also: {}\n", "", wanted->aliases);
    if (!wanted || wanted->name == "break")
        session.terminal.out << "\nWHERE is 'NAME', 'FILE:LINE' or 'LINE', with or without 'if CONDITION'; "
                                "or only 'if CONDITION';\n"
                                "or 'at TIME'. NAME is an action's, activity's, state's or transition's.\n";
}

using Takes = Command::Takes;
using Pace = Stepping::Kind;

constexpr Command commandTable[] = {
    {"break", "b", "[WHERE]", "Halt there; by itself, list the breakpoints", addBreakpoint, Takes::Place},
    {"delete", "", "[N]", "Remove a breakpoint, or all", deleteBreakpoint},
    {"continue", "c run", "", "Go on to a breakpoint, an open choice or the end",
     [](Session& s, Text) { s.debugger.resume(); }, Takes::Other, true},
    {"step", "s next n", "[N]", "Go to the next action, transition or state, over calls",
     [](Session& s, Text t) { s.debugger.step(Pace::Over, timesIn(t)); }, Takes::Other, true},
    {"into", "i", "[N]", "The same, into calls",
     [](Session& s, Text t) { s.debugger.step(Pace::Into, timesIn(t)); }, Takes::Other, true},
    {"out", "finish", "", "Go on until this call is over",
     [](Session& s, Text) { s.debugger.step(Pace::Out, 1); }, Takes::Other, true},
    {"back", "", "[N]", "Take a step backwards", goBack, Takes::Other, true},
    {"reverse", "", "", "Go back to the last breakpoint that was hit",
     [](Session& s, Text) { s.debugger.reverse(); }, Takes::Other, true},
    {"restart", "", "", "Begin again, with the same breakpoints",
     [](Session& s, Text) { s.debugger.restart(); }},
    {"send", "", "EVENT", "Send a signal or call, as EVENT [to PATH] [at TIME], and let the model react",
     [](Session& s, Text t) { s.debugger.send(t); }, Takes::Event},
    {"wait", "", "TIME", "Let that much simulated time pass",
     [](Session& s, Text t) { s.debugger.wait(secondsAt(s.debugger.pass(), t)); }, Takes::Expression, true},
    {"choose", "", "BRANCH", "Answer an open choice, by number or name", chooseBranch, Takes::Branch},
    {"stack", "bt backtrace where", "", "Show the calls that led here; at rest, the activities that wait",
     [](Session& s, Text) { s.terminal.out << stackText(s.debugger.pass(), s.frame); }},
    {"frame", "f", "[N]", "Select one of them; by itself, show where the run is", selectFrame},
    {"list", "l", "", "Show the frame's place in its file", listSource},
    {"locals", "", "", "Show the frame's pins, variables, parameters and self",
     [](Session& s, Text) { s.terminal.out << localsText(s.debugger.pass(), s.frame); }},
    {"tokens", "", "", "Show the frame's tokens, and its nodes that wait",
     [](Session& s, Text) { s.terminal.out << tokensText(selectedFrame(s)); }},
    {"states", "", "", "Show the active states of all objects",
     [](Session& s, Text) { s.terminal.out << activeStatesText(s.debugger.pass()); }},
    {"objects", "", "[CLASS|#N]", "Show the live objects",
     [](Session& s, Text t) { s.terminal.out << liveObjectsText(s.debuggee, s.debugger.pass(), t); },
     Takes::Class},
    {"print", "p", "EXPRESSION", "Evaluate it in the frame; #3 is the object with that number", printValue,
     Takes::Expression},
    {"set", "", "NAME = VALUE", "Change a pin, variable, parameter or attribute", setValue,
     Takes::Expression},
    {"watch", "display", "EXPRESSION", "Show its value at each halt", addWatch, Takes::Expression},
    {"unwatch", "", "[EXPRESSION]", "Show it, or any, no longer", removeWatch, Takes::Watch},
    {"save", "", "FILE [as NAME]", "Write what was sent and chosen as a test for 'fumlvm test'", saveTest},
    {"help", "h ?", "[COMMAND]", "Show this", showHelp, Takes::Command},
    {"quit", "q exit", "", "Leave", [](Session& s, Text) { s.debugger.quit(); }},
};

} // namespace

std::span<const Command> allCommands() {
    return commandTable;
}

const Command& commandNamed(std::string_view word) {
    std::vector<std::string> all;
    std::vector<std::string> begun;
    for (const Command& command : commandTable) {
        if (command.name == word || std::ranges::count(split(command.aliases, " "), word) > 0)
            return command;
        if (all.emplace_back(command.name).starts_with(word))
            begun.push_back(all.back());
    }
    if (begun.size() == 1)
        return commandNamed(begun.front());
    if (!begun.empty())
        throw Error("usage", fmt::format("'{}' could be '{}'", word, join(begun, "' or '")),
                    "type more of it");
    const std::string nearest = didYouMean(word, all);
    throw Error("usage", fmt::format("there is no command '{}'", word),
                nearest.empty() ? "'help' lists them" : nearest);
}

void showStop(Session& session) {
    session.terminal.out << stopText(session.debuggee, session.debugger.pass());
    for (const std::string& watch : session.watches)
        showWatch(session, watch);
}

} // namespace fumlvm::debug
