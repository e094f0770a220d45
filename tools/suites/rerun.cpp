#include "tools/suites/rerun.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::suites {
namespace {

/// As one word for a POSIX shell.
std::string shellWord(std::string_view text) {
    const auto isPlain = [](unsigned char c) {
        return std::isalnum(c) != 0 ||
               std::string_view("_-+=./:,").find(static_cast<char>(c)) != std::string_view::npos;
    };
    if (!text.empty() && std::ranges::all_of(text, isPlain))
        return std::string(text);
    std::string word = "'";
    for (const char c : text)
        word += c == '\'' ? "'\\''" : std::string(1, c);
    return word + "'";
}

/// The options of `fumlvm run` that stand for the settings which are not its defaults.
std::vector<std::string> optionsFor(const Settings& settings) {
    std::vector<std::string> words;
    const auto add = [&](bool isNeeded, std::string option, std::string value) {
        if (isNeeded)
            words.insert(words.end(), {std::move(option), std::move(value)});
    };
    const WorkspaceOptions& workspace = settings.workspace;
    add(workspace.quantities.uncertainty == UncertaintyMode::Independent, "--uncertainty", "independent");
    add(workspace.quantities.rules == UnitRules::Strict, "--units", "strict");
    for (const auto& [name, folder] : workspace.load.pathmaps)
        add(true, "--pathmap", name + "=" + std::filesystem::path(folder).string());
    for (const std::filesystem::path& file : settings.definitions)
        add(true, "--define", file.string());
    for (const std::filesystem::path& file : workspace.plugins)
        add(true, "--plugin", file.string());
    add(!settings.until.empty(), "--until", settings.until);
    add(settings.run.seed != 0, "--seed", std::to_string(settings.run.seed));
    add(settings.run.durations != Durations::Minimum, "--durations",
        std::array{"min", "max", "average", "random"}.at(static_cast<std::size_t>(settings.run.durations)));
    add(settings.run.maxDepth != RunOptions().maxDepth, "--max-depth", std::to_string(settings.run.maxDepth));
    for (const std::string& choice : workspace.compile.choices)
        add(true, "--choose", choice);
    if (workspace.compile.isSketch)
        words.emplace_back("--sketch");
    if (!settings.checksFirst)
        words.emplace_back("--no-check");
    if (settings.usesDefaultInputs)
        words.emplace_back("--default-inputs");
    return words;
}

std::vector<std::string> optionsFor(const CompiledTest& compiled, const Rerun& rerun,
                                    const Failures& failures) {
    const auto hasCode = [&](std::string_view code) {
        return std::ranges::any_of(failures,
                                   [&](const Failure& each) { return each.diagnostic.code == code; });
    };
    Settings settings = compiled.test.settings;
    if (rerun.until)
        settings.until = fmt::format("{} s", *rerun.until);
    std::vector<std::string> words = optionsFor(settings);
    if (hasCode("constraint-violated"))
        words.emplace_back("--constraints");
    if (hasCode("limit"))
        words.insert(words.end(), {"--max-steps", std::to_string(settings.run.maxSteps)});
    if (settings.isMonteCarlo)
        words.insert(words.end(), {rerun.sample ? "--replay" : "--samples",
                                   std::to_string(rerun.sample.value_or(settings.samples))});
    if (rerun.schedule)
        words.insert(words.end(), {"--schedule", std::to_string(*rerun.schedule)});
    return words;
}

} // namespace

Rerun rerunOf(const CompiledTest& compiled, const Observation& seen, std::optional<std::uint64_t> schedule) {
    constexpr std::size_t mostWatches = 6;
    Rerun rerun{.sample = seen.failedSample, .schedule = schedule};
    for (std::size_t i = 0; i < seen.stepTimes.size(); ++i)
        if (const std::optional<OutsideEvent>& event = compiled.steps[i].event)
            rerun.events.push_back(event->hasTime() || seen.stepTimes[i] == 0
                                       ? event->text()
                                       : fmt::format("{} at {} s", event->text(), seen.stepTimes[i]));
    for (const Failure& failure : seen.failures)
        for (const std::string& watch : failure.watches)
            if (rerun.watches.size() < mostWatches && std::ranges::count(rerun.watches, watch) == 0)
                rerun.watches.push_back(watch);
    if (seen.wasStopped)
        rerun.until = seen.endTime;
    return rerun;
}

std::vector<NamedInput> inputsOf(const CompiledTest& compiled) {
    std::vector<NamedInput> inputs;
    inputs.reserve(compiled.stimuli.inputs.size() + compiled.stimuli.attributeValues.size());
    for (const auto& [name, text] : compiled.stimuli.inputs)
        inputs.push_back({name, text});
    for (const auto& [name, text] : compiled.stimuli.attributeValues)
        inputs.push_back({fmt::format("{}.{}", selfName, name), text});
    return inputs;
}

std::string commandFor(const CompiledTest& compiled, const Rerun& rerun, const Failures& failures) {
    const Test& test = compiled.test;
    std::vector<std::string> words{"fumlvm", "run", test.model.string()};
    if (!test.entry.empty())
        words.push_back(test.entry);
    for (const auto& [name, text] : inputsOf(compiled))
        words.insert(words.end(), {"--in", fmt::format("{}={}", name, text)});
    for (const std::string& watch : rerun.watches)
        words.insert(words.end(), {"--watch", watch});
    for (const std::string& event : rerun.events)
        words.insert(words.end(), {"--send", event});
    std::ranges::move(optionsFor(compiled, rerun, failures), std::back_inserter(words));
    std::ranges::transform(words, words.begin(), shellWord);
    const std::string feed =
        test.standardInput.empty() ? "" : "printf %s " + shellWord(test.standardInput) + " | ";
    return feed + join(words, " ");
}

} // namespace fumlvm::suites
