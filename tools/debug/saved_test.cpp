#include "tools/debug/saved_test.h"

#include "tools/debug/rehearsal.h"
#include "tools/debug/toml.h"
#include "tools/session/entries.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::debug {
namespace {

std::vector<ScenarioStep> stepsOf(const Pass& pass) {
    std::vector<ScenarioStep> steps;
    double time = 0;
    const auto waitUntil = [&](double end) {
        // As it will be read back.
        if (isAfter(end, time))
            steps.push_back({.wait = parseReal(fmt::format("{:.15g}", end - time)).value()});
    };
    for (const SentEvent& event : pass.outbox().sent()) {
        if (!event.hasOwnTime)
            waitUntil(event.time);
        steps.push_back({event.text});
        time = event.time;
    }
    if (!steps.empty() || !pass.result())
        waitUntil(pass.stop().moment.time);
    if (steps.empty() && !pass.result())
        steps.emplace_back();
    return steps;
}

/// By names if they mean this branch and no other, and else by ids.
std::string choiceOf(const Model& model, const TakenBranch& taken) {
    std::string named = decisionName(*taken.decision, taken.before) + "=" + branchName(*taken.branch);
    try {
        const Answers answers(model, {named});
        const auto isMeant = [&](const Element& each) {
            return answers.to(each) == (&each == taken.decision ? Elements{taken.branch} : Elements());
        };
        if (std::ranges::all_of(model.elements(), isMeant))
            return named;
    } catch (const Error&) { // NOLINT(bugprone-empty-catch): the names are ambiguous
    }
    return fmt::format("#{}=#{}", taken.decision->id(), taken.branch->id());
}

std::vector<std::string> choicesOf(const Debuggee& debuggee, const Pass& pass) {
    std::set<const Element*> answered;
    for (const TakenBranch& taken : pass.branches())
        if (taken.isAnswered)
            answered.insert(taken.decision);
    std::vector<std::string> choices = debuggee.compiler.options().choices;
    for (const TakenBranch& taken : pass.branches())
        if (taken.branch && answered.contains(taken.decision))
            choices.push_back(choiceOf(debuggee.compiler.model(), taken));
    return choices;
}

std::string settingText(const Setup::Setting& setting, const std::filesystem::path& folder) {
    using Kind = Setup::Setting::Kind;
    const auto fromFolder = [&](std::string_view path) {
        return std::filesystem::proximate(path, folder).string();
    };
    std::vector<std::string> items;
    for (const std::string_view value : setting.values) {
        const std::size_t sign = value.find('=');
        if (setting.kind == Kind::Folders)
            items.push_back(tomlKey(value.substr(0, sign)) + " = " +
                            tomlString(fromFolder(value.substr(sign + 1))));
        else if (setting.kind == Kind::Number)
            items.emplace_back(value);
        else
            items.push_back(tomlString(setting.kind == Kind::Files ? fromFolder(value) : value));
    }
    if (setting.kind == Kind::Folders)
        return "{ " + join(items, ", ") + " }";
    return setting.kind == Kind::Files && items.size() > 1 ? "[" + join(items, ", ") + "]" : items.back();
}

std::vector<Member> conditionsOf(const Setup& setup, const Scenario& scenario,
                                 const std::filesystem::path& folder) {
    const CompileOptions& compile = setup.workspace.compiler().options();
    std::vector<Member> members;
    for (const Setup::Setting& setting : setup.settings)
        if (!setting.values.empty())
            members.emplace_back(setting.key, settingText(setting, folder));
    members.emplace_back("run", tomlString(shortestNames(setup.workspace.model(), {&setup.entry}).front()));
    for (const auto& [name, text] : setup.stimuli.inputs)
        members.emplace_back("in." + tomlKey(name), tomlString(text));
    if (setup.stimuli.usesPlaceholders)
        members.emplace_back("default-inputs", "true");
    if (!scenario.input.empty())
        members.emplace_back("stdin", tomlString(scenario.input));
    if (compile.isSketch)
        members.emplace_back("sketch", "true");
    if (!scenario.choices.empty())
        members.emplace_back("choose", tomlList(scenario.choices));
    if (!setup.checksFirst)
        members.emplace_back("check", "false");
    if (!compile.checksConstraints)
        members.emplace_back("constraints", "false");
    return members;
}

std::string linesOf(const std::vector<Member>& members) {
    std::string text;
    for (const auto& [key, value] : members)
        text += fmt::format("{} = {}\n", key, value);
    return text;
}

Diagnostics omissionsOf(const Debuggee& debuggee, const Pass& pass, const Journal& journal,
                        const Scenario& scenario) {
    Diagnostics warnings;
    const auto warn = [&](std::string message, std::string remedy) {
        warnings.push_back({Severity::Warning, "not-saved", std::move(message), std::move(remedy)});
    };
    const auto set = std::ranges::find(journal.interventions, Intervention::Kind::Set, &Intervention::kind);
    if (set != journal.interventions.end())
        warn(fmt::format("a test cannot 'set {}', so it expects what the model does without any 'set'",
                         set->text),
             "give a value at the start with --in, or send a signal that changes it");
    if (debuggee.setup.schedule)
        warn("the test runs in the usual order, and not in that of --schedule",
             "add schedules = N to try others");
    if (!pass.outbox().pending().empty())
        warn(fmt::format("'{}' has not been sent yet, so the test ends before it",
                         pass.outbox().pending().front()),
             "go on until it has, and save again");
    if (!scenario.fault.empty())
        warnings.push_back({Severity::Note, "not-saved",
                            fmt::format("the test expects the fault '{}'", scenario.fault),
                            "remove its line 'error' to have it fail until the model is mended"});
    return warnings;
}

} // namespace

SavedTest testOf(const Debuggee& debuggee, const Pass& pass, const Journal& journal,
                 const std::filesystem::path& folder, std::string_view name) {
    Scenario scenario{choicesOf(debuggee, pass), join(journal.lines, ""), stepsOf(pass)};
    rehearse(debuggee.setup, scenario);
    std::string text = fmt::format("[[test]]\nname = {}\n", tomlString(name)) +
                       linesOf(conditionsOf(debuggee.setup, scenario, folder)) +
                       linesOf(scenario.expectations);
    if (!scenario.fault.empty())
        text += fmt::format("error = {}\n", tomlString(scenario.fault));
    for (const ScenarioStep& step : scenario.steps) {
        text += "\n[[test.steps]]\n";
        text += step.event.empty() ? fmt::format("wait = \"{:.15g} s\"\n", step.wait)
                                   : fmt::format("send = {}\n", tomlString(step.event));
        text += linesOf(step.expectations);
    }
    return {text, scenario.steps.size(), omissionsOf(debuggee, pass, journal, scenario)};
}

} // namespace fumlvm::debug
