#pragma once

#include "vm/languages/alf/bodies/typed.h"

#include <map>
#include <unordered_map>

namespace fumlvm::alf {

/// What is known of a local name at one point of a body. It changes with each assignment and each test.
struct Knowledge {
    enum class State : std::uint8_t {
        Unassigned,
        Maybe, ///< It is assigned on some ways here.
        Assigned,
        Spoilt, ///< Its assignment had a mistake, so its uses are not looked at.
    };

    State state = State::Unassigned;
    Typing declared; ///< What may be assigned to it.
    BoundType best;  ///< What it holds now, which may be more specific.
    bool hasValue = false;
};

/// The parameters and local names of a body. Alf has no block scopes: only a loop's or an expansion's
/// variable ends.
class Locals {
public:
    using Id = std::size_t;
    struct Local {
        std::string_view name;
        Register held = 0;
        std::string_view fixedAs; ///< If it cannot be assigned, what it is: "an in parameter".
        bool isWritten = false;
        Knowledge known;
        std::optional<Typing> declared; ///< At its latest assignment, on whichever way that was.
    };
    /// What one way through a branch or loop has changed.
    using Changes = std::map<Id, Knowledge>;

    std::optional<Id> find(std::string_view name) const;
    Local& operator[](Id id) { return locals_[id]; }
    std::size_t size() const { return locals_.size(); }
    /// The names that have a value or may have one.
    std::vector<std::string> names() const;

    /// It hides any other of that name, until it is removed.
    Id add(Local local);
    void remove(Id id) { byName_[locals_[id].name].pop_back(); }
    void learn(Id id, Knowledge knowledge);

    /// Does some work, and then knows again what was known before. It costs only as much as was changed.
    Changes aside(const std::function<void()>& work);
    /// Knows what holds after any one of these ways.
    void join(const std::vector<Changes>& ways);

private:
    Changes rewind(std::size_t mark);

    std::vector<Local> locals_;
    std::unordered_map<std::string_view, std::vector<Id>> byName_;
    std::vector<std::pair<Id, Knowledge>> trail_; ///< What each change has replaced.
};

} // namespace fumlvm::alf
