#pragma once

#include "vm/program/state_machine.h"
#include "vm/runtime/active_states.h"

namespace fumlvm::states {

/// Which states are active, and which were last. A region has at most one active state, and only while the
/// state that owns it is active. During a transition it may have none.
class Configuration final : public ActiveStates {
public:
    Configuration(const StateMachine& machine, Heap& heap)
        : machine_(machine), regions_(machine.regions.size(), heap) {}

    /// noIndex for none.
    Index activeIn(Index region) const { return regions_[region].active; }
    Index historyOf(Index region) const { return regions_[region].history; }
    /// The join or exit point at which the region waits for the others.
    Index arrivalOf(Index region) const { return regions_[region].arrival; }
    bool isActive(Index vertex) const {
        const Index region = machine_.vertices[vertex].region;
        return region != noIndex && activeIn(region) == vertex;
    }

    void enter(Index state) {
        const StateMachine::Vertex& vertex = machine_.vertices[state];
        // A region that has been through to its end starts afresh.
        regions_[vertex.region] = {.active = state,
                                   .history = vertex.kind == VertexKind::Final ? noIndex : state};
    }
    void vacate(Index region) { regions_[region].active = noIndex; }
    void setArrival(Index region, Index vertex) { regions_[region].arrival = vertex; }

    /// Visits the active states directly in that one.
    template <class Visit>
    void forEachActiveIn(Index state, const Visit& visit) const {
        const Range regions = machine_.vertices[state].regions;
        for (Index region = regions.begin; region < regions.end; ++region)
            if (activeIn(region) != noIndex)
                visit(activeIn(region));
    }

    void addInnermost(Elements& states) const override { addInnermost(StateMachine::root, states); }
    bool includes(std::span<const std::string_view> path) const override {
        return includes(StateMachine::root, path);
    }

private:
    struct RegionState {
        Index active = noIndex;
        Index history = noIndex;
        Index arrival = noIndex;
    };

    void addInnermost(Index state, Elements& states) const;
    bool includes(Index state, std::span<const std::string_view> path) const;

    const StateMachine& machine_;
    HeapVector<RegionState> regions_;
};

} // namespace fumlvm::states
