#include "tools/debug/outbox.h"

#include "vm/engine/events/clock.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::debug {

void Outbox::add(Debuggee& debuggee, Machine& machine, const std::string& text, double earliest) {
    const Element* self = debuggee.classOfSelf();
    if (!self)
        throw Error(
            "bad-input",
            fmt::format("'{}' runs on no object, and accepts no events", debuggee.setup.entry.label()),
            "debug the class, block or state machine that is to get them");
    OutsideEvent event(debuggee.compiler, *self, text, debuggee.setup.stimuli.usesPlaceholders);
    debuggee.compiler.finish();
    OutsideEvent::Prepared prepared = event.prepare(machine, debuggee.launch.quantities());
    const double time = prepared.time.value_or(earliest);
    if (const double now = machine.world().now; isAfter(now, time))
        throw Error("bad-input", fmt::format("'{}' is to be sent in the past: it is {:.15g} s", text, now),
                    "a time after 'at' counts from the start of the run");
    latestTime_ = time;
    const auto later = std::ranges::upper_bound(letters_, time, {}, &Letter::time);
    letters_.insert(later, {std::move(event), std::move(prepared), time, ++added_});
}

void Outbox::addGiven(Debuggee& debuggee, Machine& machine) {
    for (const std::string& text : debuggee.setup.stimuli.events)
        add(debuggee, machine, text, latestTime_);
}

bool Outbox::sendNext(Machine& machine) {
    if (letters_.empty() || isAfter(letters_.front().time, machine.world().now))
        return false;
    // A call runs at once, and the user may stop in it and send more.
    const Letter letter = std::move(letters_.front());
    letters_.pop_front();
    sent_.push_back({letter.event.text(), machine.world().now, letter.event.hasTime()});
    if (!letter.event.send(machine, letter.prepared))
        machine.noteChange();
    return true;
}

std::optional<double> Outbox::nextTime() const {
    return letters_.empty() ? std::nullopt : std::optional(letters_.front().time);
}

bool Outbox::holdsLatest() const {
    return std::ranges::count(letters_, added_, &Letter::number) > 0;
}

std::vector<std::string> Outbox::pending() const {
    std::vector<std::string> texts;
    texts.reserve(letters_.size());
    for (const Letter& letter : letters_)
        texts.push_back(letter.event.text());
    return texts;
}

} // namespace fumlvm::debug
