// The event layer, with accepters that are no activities.

#include "tests/vm/engine/workbench.h"
#include "vm/engine/events/event_loop.h"

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

/// Responds to each signal as it has been told to, and writes down what it accepts.
struct Listener final : Accepter, Timer {
    Response respondTo(const Occurrence& occurrence) const override {
        const auto known = responses.find(typeOf(occurrence.event)->name());
        return known == responses.end() ? Response::Ignores : known->second;
    }
    void accept(const Occurrence& occurrence) override {
        log.push_back(toText(occurrence.event) + " from " + toText(occurrence.sender) +
                      (occurrence.port ? " at " + occurrence.port->label() : ""));
    }
    void reportWaiting() const override {}
    void expire() override { log.emplace_back("expired"); }

    std::map<std::string, Response> responses;
    Strings log;
};

struct EventBench : Workbench {
    Element& device = add(Metaclass::Class, "Device");
    Element& start = add(Metaclass::Signal, "Start");
    Element& stop = add(Metaclass::Signal, "Stop");
    Program program;
    World itsWorld;
    RunContext context{program, {}, itsWorld};
    World& world = context.world;
    EventLoop events{context};
    Value target = world.locus().create(world.locus().typeOf(device));
    Value sender = world.locus().create(world.locus().typeOf(device));
    Listener listener;

    void send(const Element& signal, const Element* port = nullptr) {
        world.messages().push(
            {target, {DataValue::make(world.heap(), world.locus().typeOf(signal)), sender, port}});
    }
    Strings listen(std::map<std::string, Accepter::Response> responses) {
        listener.responses = std::move(responses);
        events.objects().listen(target, listener);
        for (Handover next; events.next(next);) {
        }
        return std::exchange(listener.log, {});
    }
};

} // namespace

TEST_CASE_FIXTURE(EventBench,
                  "an occurrence carries its sender and its port, and one that is ignored is lost") {
    send(stop);
    send(start, &attribute(device, "control"));
    CHECK(listen({{"Start", Accepter::Response::Accepts}}) == Strings{"Start() from Device#2 at control"});
    CHECK(listen({{"Stop", Accepter::Response::Accepts}}).empty());
}

TEST_CASE_FIXTURE(EventBench, "deferred occurrences come back in their order, before newer ones") {
    using enum Accepter::Response;
    send(start, &attribute(device, "first"));
    send(stop);
    send(start, &attribute(device, "third"));
    CHECK(listen({{"Start", Defers}, {"Stop", Defers}}).empty());
    CHECK(listen({{"Start", Defers}, {"Stop", Defers}}).empty());
    send(stop, &attribute(device, "fourth"));
    CHECK(listen({{"Start", Accepts}, {"Stop", Accepts}}) ==
          Strings{"Start() from Device#2 at first", "Stop() from Device#2", "Start() from Device#2 at third",
                  "Stop() from Device#2 at fourth"});
}

TEST_CASE_FIXTURE(EventBench, "a deferred occurrence is lost once nothing defers it") {
    send(start);
    CHECK(listen({{"Start", Accepter::Response::Defers}}).empty());
    CHECK(listen({}).empty());
    CHECK(listen({{"Start", Accepter::Response::Accepts}}).empty());
}

TEST_CASE_FIXTURE(EventBench,
                  "a timer keeps its earliest time, and one that is gone does not move the clock") {
    for (const double time : {5, 2, 3})
        events.clock().set(listener, time);
    {
        Listener cancelled;
        events.clock().set(cancelled, 9);
    }
    CHECK(listen({}) == Strings{"expired"});
    CHECK(world.now == 2);
}
