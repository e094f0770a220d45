#pragma once

#include "vm/engine/machine.h"

#include <unordered_map>

namespace fumlvm {

/// How often each node fired, each state was entered and each transition was taken, and how many tokens each
/// edge was offered.
using FiringCounts = std::unordered_map<const Element*, std::uint64_t>;

/// Counts what a run reaches. Edges, and nodes that are no actions, count only if it wantsTokens().
class FiringCounter : public Observer {
public:
    void fires(const Element& action) override { ++counts[&action]; }
    void accepts(const Element& action, const Value& /*event*/) override { ++counts[&action]; }
    void passes(const Element& node) override {
        if (!node.is(Metaclass::Action))
            ++counts[&node];
    }
    void offers(const Element& edge, const Value& /*value*/) override { ++counts[&edge]; }
    void entersState(const Element& state, const Value& /*object*/) override { ++counts[&state]; }
    void takes(const Element& transition, const Value& /*object*/) override { ++counts[&transition]; }

    FiringCounts counts;
};

} // namespace fumlvm
