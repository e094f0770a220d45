#pragma once

#include "vm/native/native.h"

namespace fumlvm {

/// Branches among which nothing in the model decides. Which one is next depends on how often the run has come
/// here, which its World keeps.
class OpenChoice {
public:
    enum class Order : std::uint8_t {
        First,
        InTurn,
        EachOnce, ///< And then none.
    };

    /// `before` is the node that leads to it, or null. Answers that are not among the branches do not count.
    OpenChoice(const Element& decision, const Element* before, Elements branches, const Elements& answers,
               Order order);

    bool isAnswered() const { return !answers_.empty(); }

    /// () -> (), with the warning `open-choice`
    Native warning() const;
    /// (whether each other guard holds) -> whether each branch is taken. If a guard holds, none is.
    Native chooser() const;

    // A state machine may ask for a guard any number of times, so there the two halves are apart.
    /// () -> whether that branch is the next
    Native isNext(std::size_t branch) const;
    /// () -> (): it is taken
    Native advance() const;

private:
    std::size_t next(World& world) const;
    void take(World& world) const;
    void warn(World& world) const;

    const Element* decision_;
    const Element* before_;
    Elements branches_;
    std::vector<std::size_t> answers_;
    Order order_;
};

/// For the warning that what --choose says of this decision is not heeded.
Error idleAnswer(const Element& decision);

} // namespace fumlvm
