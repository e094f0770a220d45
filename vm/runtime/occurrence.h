#pragma once

#include "vm/runtime/value.h"

namespace fumlvm {

class PendingCall;

/// A call of an operation that has no method, or the start of a behavior, as a Value of the kind Reply.
struct Request final : Box {
    const Element* subject = nullptr; ///< The operation, or the class whose behavior starts.
    std::vector<Value> values;        ///< The arguments, and after the reply the results.
    bool isAnswered = false;
    PendingCall* pending = nullptr; ///< Kept by the engine, while a caller waits for the reply.
};

/// That something was sent to an object.
struct Occurrence {
    Value event;                   ///< A signal, any other object that was sent, or a Request.
    Value sender;                  ///< Empty if no object sent it; a control value if the user did.
    const Element* port = nullptr; ///< The receiver's, if it came through one.

    bool isFromOutside() const { return sender.is(ValueKind::Control); }
    /// The signal's or operation's name, in a message.
    std::string name() const;
    /// Whether it came through one of these ports, or none is asked for.
    bool cameThrough(const std::vector<const Element*>& ports) const {
        return ports.empty() || isAtOneOf(ports);
    }
    /// Null unless the event is one.
    const Request* request() const { return event.is(ValueKind::Reply) ? &event.as<Request>() : nullptr; }

private:
    bool isAtOneOf(const std::vector<const Element*>& ports) const;
};

/// An occurrence on its way to an object. Without an event, it is that object's turn to dispatch one.
struct Message {
    Value target;
    Occurrence occurrence;
};

} // namespace fumlvm
