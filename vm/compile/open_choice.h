#pragma once

#include "vm/native/native.h"
#include "vm/runtime/world.h"

namespace fumlvm {

/// What a run keeps about its open choices. Each is known by its first branch.
struct OpenChoices final : LibraryState {
    struct Question {
        const Element& decision;
        const Element* before;
        const Elements& branches;
        std::size_t usual; ///< The branch that is taken without a reply. Past the last, it stands for none.
    };
    using Reply = std::optional<std::size_t>;

    void restart() override {
        visits.clear();
        replies.clear();
    }

    /// If it is set, it is asked once at each visit of a choice that --choose has not settled.
    std::function<Reply(const Question&)> ask;
    std::unordered_map<const Element*, std::size_t> visits;
    std::unordered_map<const Element*, Reply> replies; ///< Until their branches are taken.
};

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
