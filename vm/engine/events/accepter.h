#pragma once

// What a behavior of any kind implements to wait for something. Each of the calls that wake it puts its
// execution on the call stack.

#include "vm/engine/executions/intrusive_list.h"
#include "vm/runtime/occurrence.h"

namespace fumlvm {

/// Waits for what is sent to an object, from ActiveObjects::listen until it is unlinked or destroyed.
class Accepter : public ListHook<Accepter> {
public:
    /// In ascending order of precedence among an object's accepters.
    enum class Response : std::uint8_t { Ignores, Defers, Accepts };

    virtual Response respondTo(const Occurrence& occurrence) const = 0;
    virtual void accept(const Occurrence& occurrence) = 0;
    /// The run is over.
    virtual void reportWaiting() const = 0;

protected:
    ~Accepter() = default;
};

/// Waits for conditions to come true, from ChangeEvents::watch until ChangeEvents::forget.
class Watcher {
public:
    /// Evaluates the condition that it gave that number.
    virtual void poll(std::uint32_t condition) = 0;
    virtual void reportWaiting() const = 0;

protected:
    ~Watcher() = default;
};

} // namespace fumlvm
