#include "tools/cli/command.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::cli {
namespace {

constexpr std::size_t pageWidth = 100;
constexpr std::size_t helpColumn = 28;

/// Lines that begin at `column`, where the first is taken to be already.
std::string wrapped(std::string_view text, std::size_t column) {
    std::string lines;
    std::size_t reached = column;
    for (const std::string_view word : split(text, " ")) {
        if (reached > column && reached + 1 + widthOf(word) > pageWidth) {
            lines += "\n" + std::string(column, ' ');
            reached = column;
        } else if (reached > column) {
            lines += ' ';
            ++reached;
        }
        lines += word;
        reached += widthOf(word);
    }
    return lines + "\n";
}

std::string definition(std::string_view term, std::string_view help) {
    const std::size_t used = widthOf(term) + 2;
    const std::string gap =
        used + 2 > helpColumn ? "\n" + std::string(helpColumn, ' ') : std::string(helpColumn - used, ' ');
    return fmt::format("  {}{}{}", term, gap, wrapped(help, helpColumn));
}

std::string termFor(const Option& option) {
    return fmt::format("{}{}{}{}{}", option.alias, option.alias.empty() ? "" : ", ", option.name,
                       option.value.empty() ? "" : " ", option.value);
}

} // namespace

std::vector<std::string> Option::choices() const {
    const std::vector<std::string_view> words = split(value, "|");
    return words.size() > 1 ? std::vector<std::string>(words.begin(), words.end())
                            : std::vector<std::string>();
}

std::vector<Command> commands() {
    std::vector<Command> all{
#define COMMAND(function) function(),
#include "tools/cli/commands.def"
#undef COMMAND
    };
    for (Command& command : all)
        command.groups.push_back(
            {"General",
             {{"--json", "", "Print one JSON document and nothing else, also on failure."},
              {"--engine", "auto|interpreter|tokens",
               "'interpreter' makes no machine code; 'tokens' does not specialise. The results are the "
               "same."},
              {.name = "--help", .help = "Show this help.", .alias = "-h"}}});
    return all;
}

std::string usageOf(const Command& command) {
    std::string usage = fmt::format("fumlvm {}", command.name);
    for (const Positional& operand : command.operands) {
        const std::string name = fmt::format("{}{}", operand.name, operand.repeats ? "..." : "");
        usage += operand.isOptional ? " [" + name + "]" : " " + name;
    }
    return usage + " [OPTION...]";
}

std::string helpFor(const Command& command) {
    std::string help = fmt::format("Usage: {}\n\n{}", usageOf(command),
                                   wrapped(fmt::format("{} {}", command.summary, command.description), 0));
    if (!command.operands.empty())
        help += "\n";
    for (const Positional& operand : command.operands)
        help += definition(operand.name, operand.help);
    for (const auto& [title, options] : command.groups) {
        help += fmt::format("\n{}:\n", title);
        for (const Option& option : options)
            help += definition(termFor(option), option.help);
    }
    if (!command.examples.empty())
        help += "\nExamples:\n";
    for (const std::string_view example : command.examples)
        help += fmt::format("  fumlvm {} {}\n", command.name, example);
    return help;
}

std::string overviewOf(const std::vector<Command>& listed) {
    std::vector<std::vector<std::string>> rows;
    rows.reserve(listed.size());
    for (const Command& command : listed)
        rows.push_back({std::string(command.name), std::string(command.summary)});
    return fmt::format(
        "fumlvm runs UML activities (fUML 1.5) whose values have units and uncertainty.\n\n"
        "Usage: fumlvm COMMAND [ARGUMENT...]\n\nCommands:\n{}\n"
        "'fumlvm COMMAND --help' explains a command, and 'fumlvm --version' gives the version.\n"
        "Exit status: 0 done, 1 the model is at fault, 2 the command or a file cannot be used,\n"
        "3 a limit was reached.\n",
        tableText(rows, "  "));
}

std::string tableText(const std::vector<std::vector<std::string>>& rows, std::string_view indent) {
    std::vector<std::size_t> widths;
    for (const std::vector<std::string>& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t i = 0; i < row.size(); ++i)
            widths[i] = std::max(widths[i], widthOf(row[i]));
    }
    std::string text;
    for (const std::vector<std::string>& row : rows) {
        text += indent;
        for (std::size_t i = 0; i < row.size(); ++i)
            text += row[i] + std::string(widths[i] - widthOf(row[i]) + 2, ' ');
        text.erase(text.find_last_not_of(' ') + 1) += '\n';
    }
    return text;
}

} // namespace fumlvm::cli
