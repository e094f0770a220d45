#pragma once

// What a behavior of any kind implements to wait for something. A call that wakes it may put its execution
// on the call stack.

#include "vm/engine/executions/execution.h"
#include "vm/engine/executions/intrusive_list.h"
#include "vm/runtime/occurrence.h"

namespace fumlvm {

/// Waits for what is sent to an object, from ActiveObjects::listen until it is unlinked or destroyed.
class Accepter : public ListHook<Accepter> {
public:
    /// In ascending order of precedence among an object's accepters. A signal that all ignore is lost, but a
    /// call is kept, as its caller could never go on. One that is refused is lost in either case.
    enum class Response : std::uint8_t { Ignores, Refuses, Defers, Accepts };

    /// One that must run to find out says that it accepts, and may then call ActiveObjects::decline.
    virtual Response respondTo(const Occurrence& occurrence) const = 0;
    /// The same for one that is deferred. `deferral` is the pool's count of deferrals when that happened.
    virtual Response reconsider(const Occurrence& occurrence, std::uint64_t /*deferral*/) const {
        return respondTo(occurrence);
    }
    virtual void accept(const Occurrence& occurrence) = 0;
    /// Why it has just refused one, as a clause; empty if there is no more to say.
    virtual std::string explainRefusal() const { return {}; }
    /// Its object takes no more events, ever.
    virtual void objectStops() {}
    /// The run is over.
    virtual void reportWaiting() const = 0;

protected:
    ~Accepter() = default;

private:
    friend class ActiveObjects;

    bool hasDeclined_ = false; ///< The occurrence that is on offer.
};

/// Something that happens inside an object and takes a run-to-completion step of its own, from
/// ActiveObjects::raise until it is dispatched, unlinked or destroyed.
class InternalEvent : public ListHook<InternalEvent> {
public:
    enum class Priority : std::uint8_t {
        Start,      ///< Before all else.
        Completion, ///< Before the pool.
        InTurn,     ///< After the occurrences that are in the pool now.
    };
    static constexpr std::size_t priorities = 3;

    /// Gives the call to make, if there is one.
    virtual std::optional<MakeCall> dispatch() = 0;
    /// Whether it belongs to a behavior that was called from a held step, which could not end without it.
    virtual bool isOfCallee() const = 0;

protected:
    ~InternalEvent() = default;

private:
    friend class ActiveObjects;

    std::uint64_t behind_ = 0; ///< How many occurrences the pool must have given before it.
};

/// Waits for conditions to come true, from ChangeEvents::watch until ChangeEvents::forget.
class Watcher {
public:
    /// Evaluates the condition that it gave that number, or gives the call that does.
    virtual std::optional<MakeCall> poll(std::uint32_t condition) = 0;
    virtual void reportWaiting() const = 0;

protected:
    ~Watcher() = default;
};

} // namespace fumlvm
