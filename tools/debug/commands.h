#pragma once

#include "tools/debug/debugger.h"

#include <filesystem>

namespace fumlvm::debug {

/// What the commands work on, and keep between them.
struct Session {
    Debuggee& debuggee;
    Debugger& debugger;
    const Terminal& terminal;
    std::size_t frame = 0; ///< The one that is selected. Each halt selects the innermost.
    std::vector<std::string> watches;
    std::set<std::filesystem::path> saved; ///< The files that it has made, and so may replace.
};

struct Command {
    /// What its argument is, for completion.
    enum class Takes : std::uint8_t { Other, Place, Expression, Event, Branch, Class, Watch, Command };

    std::string_view name;
    std::string_view aliases; ///< With blanks between.
    /// In brackets if it is optional, and empty if there is none.
    std::string_view argument;
    std::string_view help;
    /// Throws the user's Errors.
    void (*perform)(Session&, const std::string& argument) = nullptr;
    Takes takes = Takes::Other;
    bool repeats = false; ///< An empty line does it again.
};

std::span<const Command> allCommands();
/// By its name, an alias, or a beginning that no other has. Throws a usage Error.
const Command& commandNamed(std::string_view word);

/// Where the run is, and the watches.
void showStop(Session& session);

} // namespace fumlvm::debug
