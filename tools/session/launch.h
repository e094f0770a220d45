#pragma once

// The one way from an entry to its result. Every command, the suites and the C++ API take it:
//
//     Launch launch(compiler, quantities, element);     // compile
//     mistakes = launch.check();                        // refuse, or go on
//     launch.give(stimuli);
//     Machine machine(launch.program(), options);
//     inputs = launch.prepare(machine);                 // these two for each run
//     result = launch.run(machine, inputs);

#include "library/quantities/natives/measurement.h"
#include "tools/session/script.h"

namespace fumlvm {

class Invariants;

/// All that the user gives to a run.
struct Stimuli {
    std::vector<GivenInput> inputs; ///< For the entry's parameters, and for `self.PATH`.
    bool usesPlaceholders = false;  ///< For the inputs that are missing.
    /// Values for these attributes of the object that the entry runs on, before it starts.
    Elements attributes;
    std::vector<GivenInput> attributeValues;

    std::vector<std::string> events;  ///< See OutsideEvent.
    std::vector<std::string> watches; ///< See Watch.
    std::size_t seriesLimit = 0;      ///< See TimeSeries. With zero, none are kept.
    /// The results go into a table or a statistic, so a system's verdicts are watched too, and if nothing
    /// else is, its values.
    bool isTabulated = false;
    std::map<std::string, std::string> units; ///< The wanted ones, by the name of an output or watch.
};

/// A caller's own Driver, such as a scenario's. It takes the place of the stimuli's events and series.
class Director : public Driver {
public:
    /// Before each run starts, when Machine::evaluate may still be used. It may throw the user's Errors.
    virtual void prepare(Machine& machine, std::span<const Value> inputs) = 0;

protected:
    ~Director() = default;
};

/// An entry, compiled with all that is needed to start it and to judge its end. It holds nothing of any run,
/// so any number of machines can run it at once. A copy shares the compiler, and can be given other stimuli.
class Launch {
public:
    /// Throws Error if the element cannot run. If the compiler checks constraints, the model's invariants
    /// are compiled too, unless the caller has them to share.
    Launch(Compiler& compiler, const Quantities& quantities, const Element& element,
           std::shared_ptr<const Invariants> invariants = nullptr);
    /// Of an expression, whose value is the one output. Its entry has no element, and that output none.
    Launch(Compiler& compiler, const Quantities& quantities, const Routine& expression);

    const Entry& entry() const { return entry_; }
    const Quantities& quantities() const { return quantities_; }

    /// The mistakes of dimension, kind, offset, scale and system in what the entry can reach. If there are
    /// any, it should not be run. Other mistakes are left to the run, which may never get to them.
    Diagnostics check() const;
    /// Every Error from here and from prepare() is the user's, not the model's.
    void give(const Stimuli& stimuli);
    /// Its two halves, for runs that differ only in the second.
    void giveScript(const Stimuli& stimuli);
    void giveInputs(const Stimuli& stimuli);
    /// Gives an object to an activity that no class owns, so that it can be sent events.
    void requireSelf();
    std::span<const Watch> watches() const {
        return script_ ? std::span(script_->watches) : std::span<const Watch>();
    }
    /// Ends the compiling. The compiler must compile nothing more while a machine runs the program.
    const Program& program() const { return compiler_->finish(); }

    /// The listener hears of the watches in all later runs of that machine, unless a director leads them.
    static void follow(Machine& machine, WatchListener& listener) {
        machine.world().state<Performance>().tell(listener);
    }
    /// Makes the values of the stimuli in a machine that is new or restarted, and gives the inputs. A
    /// director must live until the run is finished.
    std::vector<Value> prepare(Machine& machine, Director* director = nullptr) const;
    /// Runs to the end, where a broken invariant is a fault. Throws a bad-input Error if a stated correlation
    /// names no source.
    WatchedResult run(Machine& machine, std::span<const Value> inputs) const;
    /// The same in parts, with any number of Machine::step between them.
    void start(Machine& machine, std::span<const Value> inputs) const { start(machine, inputs, true); }
    WatchedResult finish(Machine& machine) const;
    /// One run among many, whose branch need not make all the sources that correlations name. It has no
    /// series.
    WatchedResult sample(Machine& machine, std::span<const Value> inputs) const;

private:
    struct Setting {
        PathAccess place;
        Input value;
        bool namesSources = false;
    };
    /// How to make the object that the entry runs on, where the user gives attributes of it.
    struct Self {
        const Routine* maker = nullptr;
        std::vector<Setting> settings; ///< A part's come after the part's own.
    };

    void giveSelf(const Stimuli& stimuli, const std::vector<GivenInput>& paths);
    std::vector<Script::Conversion> conversionsFor(const Stimuli& stimuli) const;
    void checkWatch(const Watch& watch) const;
    void start(Machine& machine, std::span<const Value> inputs, bool withSeries) const;
    WatchedResult judge(Machine& machine, bool withVerdicts) const;
    void judgeSystems(World& world, WatchedResult& result, bool withVerdicts) const;

    Compiler* compiler_;
    Quantities quantities_;
    Entry entry_;
    std::shared_ptr<const Invariants> invariants_;
    std::optional<Inputs> inputs_;
    std::optional<Self> self_;
    std::shared_ptr<const Script> script_;
};

} // namespace fumlvm
