#pragma once

#include "tests/vm/engine/workbench.h"

#include <map>

namespace fumlvm::testing {

/// The class Device, whose attributes x and y start at 0, and whose state machines are written as text. Each
/// line, or part between `;;`, is one of these:
///
///     state Idle Busy in On       Or final, choice, junction, fork, join, entryPoint, deepHistory...
///     state Left in On#2          In its second region; `in #2` is the machine's.
///     -> Idle                     An initial transition, in the region of Idle.
///     Idle -> Busy : Go, after(2) [x < 3] / x = x + 1
///     On => Idle : Reset          Local.
///     Idle : when(x < 0) / y = 1  Internal.
///     Idle entry / x = 1          Or exit, or do.
///     Idle defer Go
///     Idle invariant [x < 9]
///     Idle is Door                A submachine state; its points are `Idle.name`.
///
/// A trigger is a signal with the attribute `amount`, `take()`, `after(2)`, `at(5)`, `when(...)` or `any`.
/// A guard or behavior `@Name` is the behavior of that name in `elements`.
class Statecharts : public Workbench {
public:
    Statecharts();

    /// The first is the class's behavior, unless `owner` is another.
    Element& draw(std::string_view text, std::string_view name = "Life", Element* owner = nullptr);
    Element& signal(const std::string& name);
    /// An activity of the class, which waits for each of the events and then runs the body.
    Element& waiter(const std::string& name, const std::vector<const Element*>& events,
                    std::string_view body);

    /// What a run showed.
    struct Play {
        std::string log; ///< "+Idle Go: -Idle +Busy", with "defer" and "discard".
        std::string states;
        std::string x;
        std::string y;
        double time = 0;
        Diagnostics diagnostics;
        std::size_t memory = 0;

        Strings codes() const { return Observation{.diagnostics = diagnostics}.codes(); }
    };
    /// Sends the signals one by one, each when the model is at rest. "Go=3" has an amount, and "@5" lets the
    /// time pass until 5 s. `atRest` is called before each, and at the end.
    Play play(std::string_view events, RunOptions options = {},
              const std::function<void(Machine&)>& atRest = {});

    Element& device;
    Element* entry = &device;
    std::map<std::string, Element*> elements; ///< By name. A named transition is written `T: A -> B`.

private:
    void drawLine(std::string_view line, Element& machine);
    void declare(const std::vector<std::string_view>& words, Element& machine);
    void drawTransition(const std::vector<std::string_view>& words, std::string_view triggers,
                        std::string_view guard, std::string_view effect);
    Element& regionOf(Element& owner, std::size_t number);
    Element& vertex(std::string_view name);
    void addTrigger(Element& owner, PropertyName role, std::string_view text);
    void addCondition(Element& owner, PropertyName role, std::string_view text);
    void addBehavior(Element& owner, PropertyName role, std::string_view text);
};

} // namespace fumlvm::testing
