#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace fumlvm::debug {

/// What the end of a line could become.
struct Completions {
    std::size_t start = 0; ///< Where the part begins that they replace.
    std::vector<std::string> words;
};

/// Reads the process's terminal through libedit, with a history that lasts from one session to the next.
class LineEditor {
public:
    using Completer = std::function<Completions(std::string_view beforeCursor)>;

    /// Throws an io Error if libedit is not installed.
    explicit LineEditor(Completer completer);
    ~LineEditor();

    /// Without its end. Nothing after Ctrl-D or Ctrl-C. Only a command is completed and remembered.
    std::optional<std::string> read(std::string prompt, bool isCommand);

private:
    class State;
    std::unique_ptr<State> state_;
};

} // namespace fumlvm::debug
