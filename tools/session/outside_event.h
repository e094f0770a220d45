#pragma once

#include "tools/session/attribute_path.h"
#include "tools/session/event_text.h"
#include "tools/session/inputs.h"

namespace fumlvm {

/// A signal or call that the user sends, compiled from `EVENT [to PATH] [at TIME]`. It holds nothing of any
/// run.
class OutsideEvent {
public:
    /// What it is in one run.
    struct Prepared {
        std::vector<Value> values;  ///< The signal, or the call's arguments.
        std::optional<double> time; ///< In simulated seconds.
    };

    /// `self` is the class of the entry's object: see classOfSelf. Every Error from here and from prepare()
    /// is the user's. Compiler::finish must follow.
    OutsideEvent(Compiler& compiler, const Element& self, std::string text, bool usesPlaceholders = false);

    const std::string& text() const { return text_; }
    bool hasTime() const { return time_ != nullptr; }

    /// Before the run starts: makes its values, and checks them against their types.
    Prepared prepare(Machine& machine, const Quantities& quantities) const;
    /// While the run is at rest. False, with a warning, if its path leads to no object.
    bool send(Machine& machine, const Prepared& prepared) const;

private:
    void compile(Compiler& compiler, const Element& self, bool usesPlaceholders);
    void addArguments(Compiler& compiler, const EventText& parts, bool usesPlaceholders);
    void addTime(Compiler& compiler, std::string_view text);
    double secondsFor(Machine& machine) const;
    Error blamed(Error error) const;

    std::string text_;
    const Element* subject_ = nullptr; ///< The signal or operation.
    std::optional<PathAccess> target_;
    const Routine* routine_ = nullptr; ///< Makes the signal, or is the operation.
    std::vector<Input> arguments_;
    std::vector<const Routine*> writers_; ///< Of a signal, one for each argument.
    const Routine* time_ = nullptr;
    const Routine* inSeconds_ = nullptr;
};

} // namespace fumlvm
