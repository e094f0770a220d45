#include "tools/debug/prompt.h"

#include "vm/support/text.h"

#include <cstdio>
#include <istream>
#include <ostream>

namespace fumlvm::debug {

Prompt::Prompt(const Terminal& terminal, LineEditor::Completer completer) : terminal_(terminal) {
    try {
        if (terminal.kind == Terminal::Kind::Editing)
            editor_.emplace(std::move(completer));
    } catch (Error& error) {
        error.diagnostic().severity = Severity::Note;
        terminal.report(error.diagnostic());
    }
}

std::optional<std::string> Prompt::readCommand() {
    const std::string prompt = "(fumlvm) ";
    const bool isScript = terminal_.kind == Terminal::Kind::Script;
    for (;;) {
        if (!isScript)
            terminal_.forgetInterrupt();
        const std::optional<std::string> line = read(prompt, true);
        if (!line && (isScript || !terminal_.isInterrupted()))
            return std::nullopt;
        std::string command(line ? trim(*line) : "");
        if (!line || command.starts_with('#') || (isScript && command.empty()))
            continue;
        if (isScript)
            terminal_.out << prompt << command << '\n';
        else // Ctrl-C between two keys of a burst ends no read, and is not meant for the run.
            terminal_.forgetInterrupt();
        return command;
    }
}

std::optional<std::string> Prompt::readForModel() {
    const std::string prompt = "(input) ";
    std::optional<std::string> line = read(prompt, false);
    if (line && terminal_.kind == Terminal::Kind::Script)
        terminal_.out << prompt << *line << '\n';
    return line;
}

std::optional<std::string> Prompt::read(const std::string& prompt, bool isCommand) {
    ++lines_;
    if (terminal_.kind == Terminal::Kind::Plain || (terminal_.kind == Terminal::Kind::Editing && !editor_))
        terminal_.out << prompt;
    terminal_.out.flush();
    std::optional<std::string> line = editor_ ? editor_->read(prompt, isCommand) : readPlainly();
    if (!line && terminal_.kind != Terminal::Kind::Script) {
        // A person can type more after Ctrl-C or Ctrl-D.
        terminal_.out << '\n';
        terminal_.in.clear();
        std::clearerr(stdin);
    }
    return line;
}

std::optional<std::string> Prompt::readPlainly() {
    constexpr std::size_t longestLine = std::size_t{1} << 20U;
    std::string line;
    char next = 0;
    while (line.size() <= longestLine && terminal_.in.get(next) && next != '\n')
        line += next;
    if (line.size() > longestLine)
        throw Error("limit", "a line of the standard input is longer than 1 MiB",
                    "give one command on each line");
    if (terminal_.isInterrupted() || (line.empty() && !terminal_.in))
        return std::nullopt;
    if (line.ends_with('\r'))
        line.pop_back();
    // Some editors begin a file with a byte order mark.
    return lines_ == 1 && line.starts_with("\xef\xbb\xbf") ? line.substr(3) : line;
}

} // namespace fumlvm::debug
