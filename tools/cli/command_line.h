#pragma once

#include <atomic>
#include <iosfwd>
#include <string>
#include <vector>

namespace fumlvm::cli {

/// All that the command line uses of its process.
struct Console {
    std::istream& in;
    std::ostream& out;
    std::ostream& err;
    std::atomic<bool>* interrupted = nullptr; ///< Set by Ctrl-C, SIGTERM and SIGHUP.
    /// If there is one, it is called with the exit status as soon as all is printed, which saves
    /// the time that freeing a model takes.
    void (*exit)(int) = nullptr;
    bool outIsTerminal = false;
    bool errIsTerminal = false;
};

/// Does what `fumlvm WORDS...` does, and gives its exit status.
int runCommandLine(const std::vector<std::string>& words, const Console& console);

} // namespace fumlvm::cli
