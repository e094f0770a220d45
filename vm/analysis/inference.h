#pragma once

// Infers the types of values from call to call. A routine is analysed once for each list of argument
// types that it is called with, so a generic one is checked for each use.

#include "vm/analysis/trials.h"

namespace fumlvm::analysis {

/// What a routine does with arguments of certain types.
struct Summary {
    const Routine* routine = nullptr;
    Facts outputs;
    Notes notes;
};

class Inference {
public:
    /// Unless it `includesDeadNodes`, it passes over what can never fire.
    Inference(Compiler& compiler, bool includesDeadNodes)
        : lattice_(compiler.registry()), trials_(compiler, lattice_), includesDeadNodes_(includesDeadNodes) {}

    /// The mistakes in these routines, called with anything that they declare, and in all that they call.
    Diagnostics check(std::vector<const Routine*> roots);
    /// A routine on any arguments that it declares.
    const Summary& alone(const Routine& routine);

    /// Gives a call's outputs. The first input is the context.
    Facts call(const Routine& routine, Facts inputs, const Element* site, Notes& notes);

    Lattice& lattice() { return lattice_; }
    Trials& trials() { return trials_; }
    Trails& trails() { return trails_; }
    bool includesDeadNodes() const { return includesDeadNodes_; }

private:
    struct Usage {
        Index summaries = 0;
        Index active = 0;
    };

    /// Null if the call is too deep, or recurs.
    const Summary* summaryOf(const Routine& routine, Facts inputs);
    void normalise(const Routine& routine, Facts& inputs);
    Summary analyse(const Routine& routine, Facts inputs);
    Facts dispatch(const Routine& routine, const Facts& inputs, const Element* site, Notes& notes);

    Lattice lattice_;
    Trials trials_;
    Trails trails_;
    bool includesDeadNodes_;
    std::map<Indices, std::optional<Summary>> summaries_;
    std::unordered_map<const Routine*, Usage> usage_;
    std::vector<const Routine*> roots_;
    Index depth_ = 0;
};

// These follow the values through one routine, to a fixed point.
Summary flowThrough(const Activity& activity, Facts inputs, Inference& inference);
Summary flowThrough(const Code& code, Facts inputs, Inference& inference);
Summary flowThrough(const StateMachine& machine, Inference& inference);

/// Adds what was noticed at one node or instruction.
void merge(Notes& notes, Notes more);

/// Turns the findings of these summaries, and of the calls that they make, into diagnostics.
Diagnostics explain(const std::vector<const Summary*>& roots, Inference& inference);

} // namespace fumlvm::analysis
