#include "tools/debug/shell.h"

#include "tools/debug/completion.h"
#include "tools/debug/prompt.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm::debug {
namespace {

class Shell final : private User {
public:
    Shell(Debuggee& debuggee, const Terminal& terminal)
        : terminal_(terminal), debugger_(debuggee, terminal, *this),
          session_{debuggee, debugger_, terminal, 0, debuggee.setup.stimuli.watches},
          prompt_(terminal, [this](std::string_view line) { return completionsOf(session_, line); }) {}

    ExitStatus run() {
        if (!isScript())
            terminal_.out << "'help' lists the commands. Ctrl-C halts the run, and Ctrl-D leaves.\n";
        debugger_.run();
        if (!isScript() || !terminal_.isInterrupted())
            return status_;
        terminal_.report({.code = "interrupted", .message = "the script was interrupted"});
        return ExitStatus::Limit;
    }

private:
    bool isScript() const { return terminal_.kind == Terminal::Kind::Script; }

    void takeOver(const Halt& halt) override {
        const std::optional<WatchedResult>& result = debugger_.pass().result();
        status_ = result ? statusOf(result->outcome) : ExitStatus::Done;
        session_.frame = 0;
        attempt([&] { announce(halt); });
        while (!debugger_.isResuming())
            attempt([&] { obeyNext(); });
    }

    std::optional<std::string> readForModel() override { return prompt_.readForModel(); }

    void announce(const Halt& halt) {
        if (!halt.remark.empty())
            terminal_.out << halt.remark << '\n';
        if (halt.hit && halt.hit->fault) {
            Diagnostic fault = *halt.hit->fault;
            fault.severity = Severity::Warning;
            fault.message.insert(
                0, fmt::format("the condition of breakpoint {} has no answer: ", halt.hit->number));
            fault.location = {};
            terminal_.report(fault);
        }
        if (halt.hit)
            terminal_.out << fmt::format("Breakpoint {}, ", halt.hit->number);
        showStop(session_);
    }

    void obeyNext() {
        const std::optional<std::string> typed = prompt_.readCommand();
        if (!typed)
            return debugger_.quit();
        const std::string line = typed->empty() ? repeated_ : *typed;
        repeated_.clear();
        if (line.empty())
            return;
        const std::size_t blank = std::min(line.find_first_of(" \t"), line.size());
        const Command& command = commandNamed(line.substr(0, blank));
        const std::string argument(trim(std::string_view(line).substr(blank)));
        if (argument.empty() ? !command.argument.empty() && !command.argument.starts_with('[')
                             : command.argument.empty())
            throw Error(
                "usage",
                fmt::format("'{}' takes {}", command.name, argument.empty() ? "an argument" : "no argument"),
                fmt::format("write {}{}{}", command.name, argument.empty() ? " " : "", command.argument));
        command.perform(session_, argument);
        if (command.repeats)
            repeated_ = line;
    }

    /// A script cannot see that a command has failed, so the rest of it would go wrong.
    template <class Action>
    void attempt(const Action& action) {
        try {
            action();
            debugger_.reportDiagnostics();
        } catch (Error& error) {
            Diagnostic& diagnostic = error.diagnostic();
            // The mistake is in what was typed, and not at the element that it was read in.
            if (diagnostic.related.empty() && diagnostic.code != "io")
                diagnostic.location = isScript() ? Location{"<stdin>", prompt_.lines()} : Location();
            terminal_.report(diagnostic);
            if (!isScript())
                return;
            status_ = statusOf(error, ExitStatus::Unusable);
            debugger_.quit();
        }
    }

    const Terminal& terminal_;
    Debugger debugger_;
    Session session_;
    Prompt prompt_;
    std::string repeated_; ///< What an empty line stands for.
    ExitStatus status_ = ExitStatus::Done;
};

} // namespace

ExitStatus converse(Debuggee& debuggee, const Terminal& terminal) {
    return Shell(debuggee, terminal).run();
}

} // namespace fumlvm::debug
