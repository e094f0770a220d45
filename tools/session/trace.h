#pragma once

#include "tools/session/json.h"
#include "vm/engine/machine.h"

namespace fumlvm {

/// Writes what happens in a run as JSON Lines, in the format of docs/commands.md.
class TraceWriter final : public Observer {
public:
    static constexpr int version = 1;

    /// Writes the first line.
    TraceWriter(std::ostream& stream, const Element& entry);

    /// Takes the times of events from this world's clock.
    void follow(const World& world) { world_ = &world; }
    /// Writes the last line.
    void end(Outcome outcome);

    void fires(const Element& action) override;
    void waits(const Element& action) override;
    void accepts(const Element& action, const Value& event) override;

    void entersState(const Element& state, const Value& object) override {
        writeState("enter", state, object);
    }
    void exitsState(const Element& state, const Value& object) override { writeState("exit", state, object); }
    void takes(const Element& transition, const Value& object) override;

    void delivers(const Occurrence& occurrence, const Value& target) override {
        writeMessage("send", occurrence, target);
    }
    void defers(const Occurrence& occurrence, const Value& target) override {
        writeMessage("defer", occurrence, target);
    }
    void discards(const Occurrence& occurrence, const Value& target) override {
        writeMessage("discard", occurrence, target);
    }

private:
    void begin(std::string_view event, const Element& action);
    void beginInMachine(std::string_view event, const Element& element, const Value& object);
    void writeState(std::string_view event, const Element& state, const Value& object);
    void writeMessage(std::string_view event, const Occurrence& occurrence, const Value& target);
    void writeObject(const Value& object);
    void endLine();

    std::ostream& stream_;
    const World* world_ = nullptr;
    JsonWriter json_;
};

} // namespace fumlvm
