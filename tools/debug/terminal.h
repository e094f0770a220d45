#pragma once

#include "vm/support/diagnostic.h"

#include <atomic>
#include <functional>
#include <iosfwd>

namespace fumlvm::debug {

/// All that the debugger uses of its process.
struct Terminal {
    enum class Kind : std::uint8_t {
        Script,  ///< Commands are echoed, and a mistake in one ends the session.
        Plain,   ///< A person types them.
        Editing, ///< And both of the process's standard streams are that person's terminal.
    };

    Kind kind = Kind::Script;
    std::istream& in;
    std::ostream& out;
    std::function<void(const Diagnostic&)> report;
    /// Set by Ctrl-C, and cleared here once that has been heeded. It may be null.
    std::atomic<bool>* interrupted = nullptr;

    bool isInterrupted() const { return interrupted && interrupted->load(std::memory_order_relaxed); }
    void forgetInterrupt() const {
        if (interrupted)
            *interrupted = false;
    }
};

} // namespace fumlvm::debug
