#pragma once

// What is done to a run from outside while it goes on, and the Driver that does it.

#include "library/parametrics/parametrics.h"
#include "tools/session/outside_event.h"
#include "tools/session/watches.h"

namespace fumlvm {

/// It holds nothing of any run.
struct Script {
    /// Gives an output in the unit that the user wants.
    struct Conversion {
        std::size_t output = 0;
        std::string name;
        Watch converted;
    };

    std::vector<OutsideEvent> events;
    std::vector<Watch> watches;
    std::size_t seriesLimit = 0; ///< Zero if only the watches' last values are wanted.
    std::vector<Conversion> conversions;
};

/// A run's result, with what was seen of it. All its values belong to the machine.
struct WatchedResult : RunResult {
    /// The values at the end, one for each watch; none where it could not be evaluated.
    std::vector<Value> watches;
    std::vector<TimeSeries> series; ///< One for each watch, if they were wanted.
    /// If the entry is a system, and this is not one sample among many.
    std::optional<std::vector<ConstraintVerdict>> verdicts;
};

/// One run of a script, kept in its world.
class Performance final : public LibraryState, public Driver {
public:
    void restart() override;

    /// Before the run starts. The script must outlive the run. Throws the user's Errors.
    void prepare(const Script& script, Machine& machine, const Quantities& quantities);
    /// For all later runs in this world.
    void tell(WatchListener& listener) { listener_ = &listener; }
    /// Gives the driver that the run needs, if any.
    Driver* begin(std::span<const Value> inputs, bool withSeries);
    /// Adds the watches' values to the result, and says what was left undone.
    void end(Machine& machine, WatchedResult& result);

    std::optional<double> atRest(Machine& machine) override;

private:
    struct Cue {
        const OutsideEvent* event = nullptr;
        OutsideEvent::Prepared prepared;
        double time = 0;
    };

    void noteMoment(Machine& machine);
    void noteValues(double time);
    void convertOutputs(Machine& machine, RunResult& result) const;
    Value lastValueOf(const Watch& watch, Machine& machine, const RunResult& result) const;
    void reportOmissions(World& world, Outcome outcome) const;

    const Script* script_ = nullptr;
    std::vector<Cue> cues_; ///< In the order of their times.
    std::size_t sent_ = 0;
    std::vector<Value> inputs_;
    std::vector<Value> values_; ///< The latest of each watch that is followed over time.
    std::vector<TimeSeries> series_;
    WatchListener* listener_ = nullptr;
};

} // namespace fumlvm
