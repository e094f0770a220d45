#pragma once

// PSCS's rules for the way of a signal or call through ports, along the links of connectors.

#include "vm/runtime/placement.h"

namespace fumlvm {

/// Through an interaction point, to its owner's inside or to its environment.
enum class Crossing : std::uint8_t { In, Out };

/// All who get a message, in the order of the connectors. Each is an object, or the interaction point at
/// which the message stops. It is valid until a link changes.
const Value& receiversOf(World& world, const Value& point, Crossing crossing);

/// For what is sent to an interaction point itself. That goes in, unless it would be lost there and the
/// sender is inside.
Crossing crossingAt(World& world, const Value& point, const Value& sender);

/// The object that deals with what has come to one of those receivers, and the port at which it arrives.
struct Addressee {
    const Value& object;
    const Element* port;
};
Addressee addresseeOf(const Value& receiver);

/// Sends an event to each of the receivers. If there is none, it warns, and blames `site`.
void sendThrough(World& world, const Value& point, Crossing crossing, const Occurrence& occurrence,
                 const Element* site);

/// Warns that `what` has found no receiver from a point, and names the ports where its ways end.
void warnOfLoss(World& world, const Value& point, Crossing crossing, std::string_view what,
                const Element* site);

} // namespace fumlvm
