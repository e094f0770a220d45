#pragma once

#include "vm/engine/tokens/call_steps.h"

namespace fumlvm {

/// Values that cross an activity's border while it runs: to its outputs, and along streams.
class ParameterFlow {
public:
    ParameterFlow(RunContext& run, ActiveFrame& frame, TracedValues& values, Offers& offers, Waits& waits,
                  Recorder& recorder)
        : run_(run), frame_(frame), values_(values), offers_(offers), waits_(waits), recorder_(recorder) {}

    /// A call that is open for streams has an offer.
    void feedStreams(Index action);
    /// An output parameter node has values.
    void publish(Index index);

private:
    void post(Index action, const Node& pin);
    void streamOut(const CallWait& call, Index output, const Value& values);

    RunContext& run_;
    ActiveFrame& frame_;
    TracedValues& values_;
    Offers& offers_;
    Waits& waits_;
    Recorder& recorder_;
};

} // namespace fumlvm
