#pragma once

// A command is described by plain tables, from which its parser and its help are made.

#include "tools/session/status.h"

#include <string_view>
#include <vector>

namespace fumlvm::cli {

class Invocation;

struct Positional {
    std::string_view name; ///< "MODEL".
    std::string_view help;
    bool isOptional = false;
    bool repeats = false; ///< Only the last may.
};

struct Option {
    std::string_view name; ///< "--trace".
    /// What follows it: "FILE", or the words that may, as in "auto|tokens". Empty for a flag.
    std::string_view value;
    std::string help;
    bool repeats = false;   ///< Otherwise the last one counts.
    std::string_view alias; ///< "-o".

    /// The words that may follow it; none if any text may.
    std::vector<std::string> choices() const;
};

struct OptionGroup {
    std::string_view title;
    std::vector<Option> options;
};

struct Command {
    std::string_view name; ///< One word or two: "units list".
    std::string_view summary;
    std::string_view description;
    std::vector<Positional> operands;
    std::vector<OptionGroup> groups; ///< Without --json, --engine and --help, which every command has.
    std::vector<std::string_view> examples;
    /// An Error that it throws is reported, with ExitStatus::Unusable, or Limit for a limit.
    ExitStatus (*perform)(Invocation&) = nullptr;
    bool writesModel = false; ///< It sees to it itself that its output replaces no model of the user's.
};

#define COMMAND(function) Command function();
#include "tools/cli/commands.def"
#undef COMMAND

/// Every command, with the options that all share.
std::vector<Command> commands();

/// "fumlvm run MODEL [ENTRY] [OPTION...]".
std::string usageOf(const Command& command);
std::string helpFor(const Command& command);
/// The help that lists these commands.
std::string overviewOf(const std::vector<Command>& listed);

/// Rows as lines, indented, with each column but the last padded to one width.
std::string tableText(const std::vector<std::vector<std::string>>& rows, std::string_view indent = {});

} // namespace fumlvm::cli
