#pragma once

#include "vm/engine/tokens/offers.h"
#include "vm/engine/tokens/overlaps.h"
#include "vm/engine/tokens/parameter_flow.h"

namespace fumlvm {

/// What all actions share: when they are ready, how they take their inputs, and how they offer their outputs.
/// What lies between is steps, and then TokenEngine::act.
class ActionNodes {
public:
    ActionNodes(RunContext& run, ActiveFrame& frame, TracedValues& values, Offers& offers, Overlaps& overlaps,
                ParameterFlow& parameters, Recorder& recorder)
        : run_(run), frame_(frame), values_(values), offers_(offers), overlaps_(overlaps),
          parameters_(parameters), recorder_(recorder) {}

    /// Takes the inputs if the action is ready. Says whether it is to begin at once.
    bool tryToFire(Index index);
    /// Tells the observer that it begins.
    void announce(const Node& action);
    /// A reduce action takes on its next value.
    void reduce(Index index);
    /// It is done, but for its duration.
    void finish(Index index) {
        const Index delay = frame_.node(index).delayStep;
        const bool takesTime = delay != noIndex && frame_.is(index, Running);
        takesTime ? frame_.push(TaskKind::Perform, delay) : offerOutputs(index);
    }
    void offerOutputs(Index index);
    /// Its offers have been made.
    void recheck(Index index);

private:
    void noteCollections(Index region);
    bool isReady(Index index);
    bool isReadyToStream(const Node& node);
    bool takeInputs(Index index);

    RunContext& run_;
    ActiveFrame& frame_;
    TracedValues& values_;
    Offers& offers_;
    Overlaps& overlaps_;
    ParameterFlow& parameters_;
    Recorder& recorder_;
};

} // namespace fumlvm
