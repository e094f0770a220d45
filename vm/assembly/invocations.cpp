#include "vm/assembly/invocations.h"

#include "vm/model/uml.h"
#include "vm/runtime/routing.h"

#include <fmt/core.h>

namespace fumlvm::assembly {
namespace {

/// Finds an object's interaction points for one port, which may also be a port of one of its ports.
class Points {
public:
    explicit Points(const Element& port) : port_(port), isEnd_(associationOf(port) != nullptr) {}

    /// Warns if there are none.
    Value of(const Call& call, const Value& target) const {
        if (!isEnd_ && target.is(ValueKind::Object)) [[likely]] {
            const auto& object = target.as<Object>();
            const std::uint32_t slot = object.type().slotOf(port_);
            if (slot != Type::absent && isInteractionPoint(object.slots()[slot])) [[likely]]
                return object.slots()[slot];
        }
        return search(call, target);
    }

private:
    Value search(const Call& call, const Value& target) const {
        Value points;
        std::vector<Value> holders{target};
        if (isInteractionPoint(target) && placementOf(target)->role == &port_)
            return target;
        for (std::size_t i = 0; i < holders.size() && points.empty() && holders[i].is(ValueKind::Object);
             ++i) {
            for (const Value values = valuesOf(call.world(), holders[i], port_);
                 const Value& value : values.items())
                if (isInteractionPoint(value))
                    points.append(call.heap(), value);
            for (const Value& slot : holders[i].as<Object>().slots())
                for (const Value& value : slot.items())
                    if (isInteractionPoint(value) && equal(placementOf(value)->container, holders[i]))
                        holders.push_back(value);
        }
        if (points.empty())
            call.warn(
                "discarded",
                fmt::format("what goes through the port '{}' is lost: {} has nothing at that port",
                            port_.label(), target.empty() ? "a missing target" : toText(target)),
                "run the block that it is part of, or build it with a «Create» operation that has no method");
        return points;
    }

    const Element& port_;
    bool isEnd_;
};

std::string callOf(const Element& operation) {
    return fmt::format("the call of '{}'", operation.label());
}

} // namespace

Native sendOnPort(const Element& port) {
    return {[points = Points(port)](Call& call) {
        const Occurrence occurrence{call.single(1), call[2]};
        for (const Value& target : call[0].items()) {
            const Value& holder = isInteractionPoint(target) ? placementOf(target)->container : target;
            const Crossing crossing = liesWithin(call[2], holder) ? Crossing::Out : Crossing::In;
            for (const Value all = points.of(call, target); const Value& point : all.items())
                sendThrough(call.world(), point, crossing, occurrence, call.site());
        }
    }};
}

Native receiversOnPort(const Element& port, const Element& operation, bool leaves) {
    return {[points = Points(port), &operation, leaves](Call& call) {
        World& world = call.world();
        const Value all = points.of(call, call.single(0));
        Crossing crossing = Crossing::In;
        for (const Value& point : all.items()) {
            crossing =
                leaves && liesWithin(call[1], call[0]) ? Crossing::Out : crossingAt(world, point, call[1]);
            call.result().append(world.heap(), receiversOf(world, point, crossing));
        }
        if (call.result().empty() && !all.empty())
            warnOfLoss(world, all.items().front(), crossing, callOf(operation), call.site());
    }};
}

Native loseCall(const Element& operation) {
    return {[&operation](Call& call) {
        if (isInteractionPoint(call[0]))
            warnOfLoss(call.world(), call[0], Crossing::In, callOf(operation), call.site());
        else
            call.warn("discarded", callOf(operation) + " is lost: nothing behind the port has that operation",
                      "give the operation, with a method, to the class of a part that the port leads to");
    }};
}

} // namespace fumlvm::assembly
