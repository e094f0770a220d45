#include "tools/cli/command_line.h"

#include "tools/cli/invocation.h"
#include "tools/cli/outputs.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>

namespace fumlvm::cli {
namespace {

using Words = std::vector<std::string>;

/// Under --json, even help is a member of the document.
ExitStatus show(Invocation& invocation, std::string_view key, std::string_view text) {
    if (invocation.wantsJson())
        invocation.json().key(key).string(text);
    else
        invocation.console().out << text;
    return ExitStatus::Done;
}

bool startsWithName(const Words& words, const Command& command) {
    const std::vector<std::string_view> name = split(command.name, " ");
    return words.size() >= name.size() && std::equal(name.begin(), name.end(), words.begin());
}

Error unknownCommand(const Words& words, const std::vector<Command>& all) {
    if (words.empty())
        return {"usage", "no command is given", "see 'fumlvm --help'"};
    Words names;
    Words related;
    for (const Command& command : all) {
        names.emplace_back(command.name);
        if (command.name.starts_with(words.front() + " "))
            related.push_back(fmt::format("'{}'", command.name));
    }
    if (!related.empty())
        return {"usage", fmt::format("'{}' is the start of a command", words.front()),
                fmt::format("the command is {}", join(related, " or "))};
    std::string remedy = didYouMean(words.front(), names);
    if (remedy.empty() && words.front().find('.') != std::string::npos)
        remedy = fmt::format("to run a model: fumlvm run {}", words.front());
    return {"usage", fmt::format("there is no command '{}'", words.front()),
            remedy.empty() ? "the commands are " + join(names, ", ") : remedy};
}

ExitStatus dispatch(Words words, Invocation& invocation) {
    if (!words.empty() && words.front() == "--json")
        std::ranges::rotate(words, words.begin() + 1);
    if (!words.empty() && words.front() == "help") {
        words.erase(words.begin());
        words.emplace_back("--help");
    }
    const std::vector<Command> all = commands();
    for (const Command& command : all) {
        if (!startsWithName(words, command))
            continue;
        words.erase(words.begin(), words.begin() + std::ssize(split(command.name, " ")));
        invocation.setArguments(Arguments(command, words));
        if (invocation.arguments().has("--help"))
            return show(invocation, "help", helpFor(command));
        if (!command.writesModel)
            refuseToReplaceSources(invocation.arguments());
        return command.perform(invocation);
    }
    const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
    if (has("--version"))
        return show(invocation, "program",
                    invocation.wantsJson() ? FUMLVM_VERSION : "fumlvm " FUMLVM_VERSION "\n");
    if (has("--help") || has("-h"))
        return show(invocation, "help", overviewOf(all));
    if (!words.empty())
        throw unknownCommand(words == Words{"--json"} ? Words() : words, all);
    invocation.console().err << overviewOf(all);
    return ExitStatus::Unusable;
}

ExitStatus attempt(const Words& words, Invocation& invocation) {
    try {
        return dispatch(words, invocation);
    } catch (const Error& error) {
        invocation.report(error.all());
        return statusOf(error, ExitStatus::Unusable);
    } catch (const Reported& reported) {
        return reported.status;
    } catch (const std::bad_alloc&) {
        invocation.report(Diagnostic{.code = "limit", .message = "the computer has no more memory to give"});
        return ExitStatus::Limit;
    } catch (const std::exception& error) {
        invocation.report(
            Diagnostic{.code = "internal",
                       .message = error.what(),
                       .remedy = "this is a mistake in fumlvm; please report it, with the model"});
        return ExitStatus::Unusable;
    }
}

} // namespace

int runCommandLine(const Words& words, const Console& console) {
    // This is settled before parsing, so that a usage error is JSON too.
    const auto optionsEnd = std::ranges::find(words, "--");
    const auto asksForJson = [](const std::string& word) {
        return word == "--json" || word == "--json=true";
    };
    Invocation invocation(console, std::any_of(words.begin(), optionsEnd, asksForJson));
    const int status = static_cast<int>(invocation.finish(attempt(words, invocation)));
    if (console.exit)
        console.exit(status);
    return status;
}

} // namespace fumlvm::cli
