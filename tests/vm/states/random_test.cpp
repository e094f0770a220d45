// Random machines, with every kind of vertex and transition, and behaviors that wait.

#include "tests/vm/states/statechart.h"
#include "vm/analysis/reachability.h"
#include "vm/runtime/active_states.h"

#include <fmt/core.h>

#include <set>

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

/// Writes a well-formed machine. Each state's entry adds 1 to y, and its exit takes 1 away.
class RandomChart {
public:
    explicit RandomChart(std::uint64_t seed) : random_(seed) {
        addRegion("", 0);
        for (const std::string& state : states_)
            for (auto count = 1 + random_.below(3); count > 0; --count)
                addTransitionFrom(state);
    }

    std::string text() const { return join(lines_, "\n"); }
    std::string events() {
        Strings events;
        for (int i = 0; i < 30; ++i)
            events.push_back(oneIn(5) ? fmt::format("@{}", i)
                                      : fmt::format("E{}={}", random_.below(4), random_.below(3)));
        return join(events, " ");
    }

private:
    bool oneIn(std::uint64_t count) { return random_.below(count) == 0; }
    const std::string& anyOf(const Strings& names) { return names[random_.below(names.size())]; }
    std::string declare(std::string_view kind, const std::string& place) {
        std::string name = fmt::format("V{}", lines_.size());
        lines_.push_back(fmt::format("{} {}{}", kind, name, place.empty() ? "" : " in " + place));
        return name;
    }

    Strings addRegion(const std::string& place, int depth) {
        Strings states;
        for (auto count = 1 + random_.below(3); count > 0; --count)
            states.push_back(addState(place, depth));
        lines_.push_back("-> " + states.front());
        if (depth > 0 && oneIn(3))
            targets_.push_back(declare("final", place));
        if (oneIn(3))
            targets_.push_back(declare(oneIn(2) ? "deepHistory" : "shallowHistory", place));
        return states;
    }

    std::string addState(const std::string& place, int depth) {
        std::string state = declare("state", place);
        states_.push_back(state);
        targets_.push_back(state);
        placeOf_[state] = place;
        lines_.push_back(fmt::format("{0} entry / y = y + 1 ;; {0} exit / y = y - 1", state));
        if (oneIn(6))
            lines_.push_back(state + (oneIn(2) ? " do / @Pause" : " do / @Listen"));
        if (oneIn(6))
            lines_.push_back(fmt::format("{} defer E{}", state, random_.below(4)));
        if (depth < 3 && oneIn(2))
            addInside(state, depth + 1);
        return state;
    }

    void addInside(const std::string& state, int depth) {
        const Strings first = addRegion(state, depth);
        const Strings second = oneIn(2) ? addRegion(state + "#2", depth) : Strings();
        const std::string outside = placeOf_[state];
        const bool forks = !second.empty() && oneIn(2);
        const std::string in = forks ? declare("fork", outside) : declare("entryPoint", state);
        const std::string out = forks ? declare("join", outside) : declare("exitPoint", state);
        for (const Strings& region : {first, second}) {
            if (region.empty())
                continue;
            lines_.push_back(fmt::format("{} -> {}", in, anyOf(region)));
            lines_.push_back(fmt::format("{} -> {} : {}", anyOf(region), out, trigger()));
        }
        lines_.push_back(fmt::format("{} -> {}", out, state));
        lines_.push_back(fmt::format("{} => {} : {}", state, anyOf(first), trigger()));
        targets_.push_back(in);
    }

    std::string trigger() {
        return oneIn(8) ? "after(3)" : oneIn(12) ? "when(x == 2)" : fmt::format("E{}", random_.below(4));
    }
    std::string guard() {
        return oneIn(2) ? "" : oneIn(3) ? " [@IsOdd]" : fmt::format(" [x < {}]", random_.below(4));
    }
    std::string effect() { return oneIn(10) ? " / @Pause" : " / x = (x + 1) mod 4"; }

    void addTransitionFrom(const std::string& state) {
        if (oneIn(8))
            return lines_.push_back(fmt::format("{} : {}{}", state, trigger(), effect()));
        const bool branches = oneIn(4);
        const std::string target =
            branches ? declare(oneIn(2) ? "choice" : "junction", placeOf_[anyOf(states_)]) : anyOf(targets_);
        lines_.push_back(oneIn(15)
                             ? fmt::format("{} -> {} [x == 1] / x = 0", state, target)
                             : fmt::format("{} -> {} : {}{}{}", state, target, trigger(), guard(), effect()));
        if (!branches)
            return;
        lines_.push_back(fmt::format("{} -> {}{}", target, anyOf(targets_), guard()));
        lines_.push_back(fmt::format("{} -> {} [else]", target, anyOf(targets_)));
    }

    Random random_;
    Strings lines_;
    Strings states_;
    Strings targets_;
    std::map<std::string, std::string> placeOf_;
};

/// Follows the configuration from the model alone, and notes whatever is illegal.
struct Referee final : Observer {
    void entersState(const Element& state, const Value& /*object*/) override {
        const Element* parent = enclosing(state, Metaclass::State);
        note(!parent || active.contains(parent), "entered outside its parent: ", state);
        for (const Element* other : state.owner()->refs("subvertex"))
            note(!active.contains(other), "entered beside ", *other);
        active.insert(&state);
        log += "+" + state.label();
    }
    void exitsState(const Element& state, const Value& /*object*/) override {
        note(active.erase(&state) == 1, "exited while not active: ", state);
        note(!hasActiveInside(state), "exited before its substates: ", state);
        log += "-" + state.label();
    }

    void note(bool isLegal, const char* otherwise, const Element& state) {
        if (!isLegal)
            faults.push_back(otherwise + state.label());
    }
    bool hasActiveInside(const Element& owner) const {
        for (const Element* state : active)
            if (state->owner() == &owner || state->owner()->owner() == &owner)
                return true;
        return false;
    }

    /// A region is empty only if it waits at a join or exit point, or a transition has led to its state's
    /// border.
    static bool mayBeEmpty(const Element& region) {
        const Element& machine = *enclosing(region, Metaclass::StateMachine);
        for (Elements pending{&machine}; !pending.empty();) {
            const Element& element = *pending.back();
            pending.pop_back();
            const Element* target = element.is(Metaclass::Transition) ? element.ref("target") : nullptr;
            const bool isMeeting =
                target && (target->text("kind") == "join" || target->text("kind") == "exitPoint");
            for (const Element* outer = target ? element.ref("source") : nullptr; outer;
                 outer = outer->owner())
                if (outer == &region &&
                    (target == region.owner() || (isMeeting && region.owner()->refs("region").size() > 1)))
                    return true;
            std::ranges::copy(element.children(), std::back_inserter(pending));
        }
        return false;
    }

    void checkAtRest(const Value& object) {
        std::set<const Element*> innermost;
        std::int64_t withBehaviors = 0;
        for (const Element* state : active) {
            withBehaviors += state->is(Metaclass::FinalState) ? 0 : 1;
            if (!hasActiveInside(*state))
                innermost.insert(state);
            for (const Element* region : state->refs("region"))
                note(hasActiveInside(*region) || mayBeEmpty(*region), "a region is empty in ", *state);
        }
        const Elements reported = statesOf(object);
        if (std::set(reported.begin(), reported.end()) != innermost || active.empty())
            faults.emplace_back("other states are reported");
        if (object.as<Object>().slots()[1].asInteger() != withBehaviors)
            faults.emplace_back("entry and exit behaviors do not pair up");
    }

    std::set<const Element*> active;
    std::string log;
    Strings faults;
};

void addBehaviors(Statecharts& charts, bool effectsWait) {
    charts.waiter("Pause", effectsWait ? Elements{&charts.after("1")} : Elements{}, "x = 3");
    charts.waiter("Listen", {&charts.signal("E0"), &charts.after("2")}, "x = 2");
    Diagram odd = charts.activity("IsOdd", &charts.device);
    odd.output("result", &odd.pin(charts.script(odd, "test", "return x mod 2 == 1"), "outputValue",
                                  Metaclass::OutputPin));
    charts.elements["IsOdd"] = &odd.element();
}

} // namespace

TEST_CASE("in random machines the configuration is always legal, and entries and exits pair up") {
    std::size_t length = 0;
    const std::uint64_t rounds = randomRounds(60);
    for (std::uint64_t seed = 0; seed < rounds; ++seed) {
        RandomChart chart(seed);
        const std::string events = chart.events();
        CAPTURE(seed);
        // While an effect waits, the model is at rest in the middle of a step.
        const bool effectsWait = seed % 2 == 1;
        Statecharts charts;
        addBehaviors(charts, effectsWait);
        charts.draw(chart.text());
        const auto logOf = [&](RunOptions options) {
            Referee referee;
            options.observer = &referee;
            options.until = 40;
            options.maxSteps = 3000;
            const Statecharts::Play played = charts.play(events, options, [&](Machine& machine) {
                if (!effectsWait)
                    referee.checkAtRest(machine.context());
            });
            REQUIRE_MESSAGE(referee.faults == Strings{}, chart.text(), "\n", events, "\n", referee.log);
            for (const Diagnostic& diagnostic : played.diagnostics)
                REQUIRE_MESSAGE((diagnostic.severity != Severity::Error || diagnostic.code == "limit" ||
                                 diagnostic.code == "livelock"),
                                diagnostic.message, "\n", chart.text());
            return referee.log + " x=" + played.x;
        };
        const std::string log = logOf({.specialises = false});
        CHECK(logOf({.warmUp = 0}) == log);
        RandomScheduler scheduler(seed);
        logOf({.scheduler = &scheduler});
        length += log.size();
    }
    CHECK(length > 100 * rounds);
}

TEST_CASE("no run enters a state that the check takes for unreachable") {
    std::size_t unreachable = 0;
    for (std::uint64_t seed = 0; seed < randomRounds(60); ++seed) {
        RandomChart chart(seed);
        Statecharts charts;
        addBehaviors(charts, false);
        const Element& life = charts.draw(chart.text());
        const std::string log = " " + charts.play(chart.events(), {.maxSteps = 3000, .until = 40}).log + " ";
        Compiler compiler(charts.model, charts.registry());
        const Routine& routine = compiler.behavior(life);
        compiler.finish();
        const std::vector<bool> reached = analysis::reachabilityOf(*routine.machine).vertices;
        for (std::size_t i = 0; i < reached.size(); ++i) {
            const std::string entry = " +" + routine.machine->vertices[i].element->label() + " ";
            REQUIRE_MESSAGE((reached[i] || log.find(entry) == std::string::npos), entry, "is entered in", log,
                            "\n", chart.text());
            unreachable += reached[i] ? 0U : 1U;
        }
    }
    CHECK(unreachable > 0);
}
