// Writes the man page and the bash completion from the tables that the parser and the help use.

#include "tools/cli/command.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace fumlvm::cli {
namespace {

/// Text that roff shows as it is, so that commands can be copied from the page.
std::string roff(std::string_view text) {
    const std::map<char, std::string_view> escapes{
        {'\\', "\\e"}, {'-', "\\-"}, {'\'', "\\(aq"}, {'^', "\\(ha"}};
    std::string escaped = text.starts_with('.') ? "\\&" : "";
    for (const char letter : text)
        escaped += escapes.contains(letter) ? escapes.at(letter) : std::string_view(&letter, 1);
    return escaped;
}

std::string manEntry(const Option& option) {
    const std::string alias = option.alias.empty() ? "" : fmt::format("\\fB{}\\fR, ", roff(option.alias));
    return fmt::format(".TP\n{}\\fB{}\\fR \\fI{}\\fR\n{}\n", alias, roff(option.name), roff(option.value),
                       roff(option.help));
}

std::string manSection(const Command& command) {
    std::string text = fmt::format(".SS {}\n{} {}\n", roff(usageOf(command)), roff(command.summary),
                                   roff(command.description));
    for (const Positional& operand : command.operands)
        text += fmt::format(".TP\n\\fI{}\\fR\n{}\n", roff(operand.name), roff(operand.help));
    for (const OptionGroup& group : command.groups)
        for (const Option& option : group.options)
            text += manEntry(option);
    for (const std::string_view example : command.examples)
        text += fmt::format(".PP\n$ fumlvm {} {}\n", roff(command.name), roff(example));
    return text;
}

std::string manPage(const std::vector<Command>& all) {
    std::string text = R"(.\" -*- coding: UTF-8 -*-
.TH FUMLVM 1 "" "fumlvm )" FUMLVM_VERSION R"(" "User Commands"
.nh
.ad l
.SH NAME
fumlvm \- run UML activities whose values have units and uncertainty
.SH SYNOPSIS
.nf
)";
    for (const Command& command : all)
        text += roff(usageOf(command)) + "\n";
    text += R"(fumlvm \-\-version
.fi
.SH DESCRIPTION
fumlvm checks and executes UML activities, with the semantics of fUML 1.5, from files as Papyrus or
MagicDraw saved them. Values carry a unit, a kind and a measurement uncertainty.
.SH COMMANDS
)";
    for (const Command& command : all)
        text += manSection(command);
    return text + R"(.SH EXIT STATUS
.TP
0
Done.
.TP
1
The model is at fault: a check error, a fault while running, or a failed test.
.TP
2
The command or a file cannot be used.
.TP
3
A limit was reached.
.SH SEE ALSO
The manual and the example models in share/doc/fumlvm.
)";
}

/// One branch of a `case` on the command line so far.
std::string completionCase(const Command& command) {
    std::vector<std::string> names;
    std::string values;
    for (const OptionGroup& group : command.groups)
        for (const Option& option : group.options) {
            names.emplace_back(option.name);
            if (!option.choices().empty())
                values += fmt::format("        [[ $previous != {} ]] || words='{}'\n", option.name,
                                      join(option.choices(), " "));
        }
    return fmt::format("    '{} '*)\n        [[ $current != -* ]] || words='{}'\n{}        ;;\n",
                       command.name, join(names, " "), values);
}

std::string bashCompletion(const std::vector<Command>& all) {
    std::string cases;
    std::map<std::string, std::string> following{{"", "--help --version"}}; ///< By the words before.
    for (const Command& command : all) {
        cases += completionCase(command);
        std::string before;
        for (const std::string_view word : split(command.name, " ")) {
            if (std::string& words = following[before]; std::ranges::count(split(words, " "), word) == 0)
                words += fmt::format("{}{}", words.empty() ? "" : " ", word);
            before += fmt::format("{} ", word);
        }
    }
    for (const auto& [before, words] : following)
        cases += fmt::format("    '{}') words='{}' ;;\n", before, words);
    return R"(# shellcheck shell=bash
# Completion for fumlvm. Where it offers no words, bash offers files.
_fumlvm() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} before='' words='' word
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        before+="$word "
    done
    case $before in
)" + cases +
           R"(    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _fumlvm fumlvm
)";
}

} // namespace
} // namespace fumlvm::cli

int main() try {
    using namespace fumlvm::cli;
    const std::vector<Command> all = commands();
    fumlvm::writeFile("fumlvm.1", manPage(all));
    fumlvm::writeFile("fumlvm.bash", bashCompletion(all));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
