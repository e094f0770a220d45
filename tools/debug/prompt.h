#pragma once

#include "tools/debug/line_editor.h"
#include "tools/debug/terminal.h"

namespace fumlvm::debug {

/// Where the commands and the model's standard input come from.
class Prompt {
public:
    Prompt(const Terminal& terminal, LineEditor::Completer completer);

    /// Nothing at the end of the input. Ctrl-C only drops what a person has typed so far.
    std::optional<std::string> readCommand();
    /// Nothing at the end of the input, or after Ctrl-C.
    std::optional<std::string> readForModel();
    /// How many lines have been read.
    int lines() const { return lines_; }

private:
    std::optional<std::string> read(const std::string& prompt, bool isCommand);
    std::optional<std::string> readPlainly();

    const Terminal& terminal_;
    std::optional<LineEditor> editor_;
    int lines_ = 0;
};

} // namespace fumlvm::debug
