#pragma once

// What the edges that leave a decision mean. People write a condition as an edge's guard, as its name, or as
// the name of the decision, and often write none.

#include "vm/model/element.h"

#include <functional>

namespace fumlvm {

enum class BranchMeaning : std::uint8_t {
    Guard,  ///< What its guard says.
    Always, ///< It is the only one, and its guard is a tool's default.
    Name,   ///< Its name is its guard.
    Else,
    Yes, ///< These two answer the question.
    No,
    Open, ///< Nothing says when to take it.
};

struct DrawnDecision {
    const Element* element = nullptr; ///< Null where guards stand on edges that leave another kind of node.
    Elements edges;
    bool hasInput = false;   ///< A decision input flow or behavior.
    bool seesValues = false; ///< From that, or from an object flow.
    bool seesBooleans = false;
    bool seesPlaceholders = false;
    bool isSketch = false;
    /// Guards need not decide, as there is --sketch, --choose or a probability.
    bool toleratesProse = false;
    std::function<bool(std::string_view text)> isCondition;
    std::function<bool(const Element& guard)> isProse;
};

struct DecisionReading {
    std::vector<BranchMeaning> meanings; ///< By edge.
    /// The condition that Yes and No answer. If it is empty, they answer the decision value.
    std::string_view question;
    const Element* proseEdge = nullptr; ///< The first whose guard is prose.
    bool takesTurns = false;            ///< Set once all decisions are read: see findChoicesInEndlessCycles.

    bool has(BranchMeaning meaning) const;
    /// There are open branches, and no others.
    bool isOpen() const;
};

DecisionReading readDecision(const DrawnDecision& decision);

} // namespace fumlvm
