#pragma once

#include "vm/runtime/fifo.h"
#include "vm/runtime/links.h"
#include "vm/runtime/locus.h"
#include "vm/runtime/occurrence.h"
#include "vm/support/random.h"

#include <iosfwd>
#include <set>
#include <typeinfo>

namespace fumlvm {

/// What a library keeps for the length of a run: see World::state.
class LibraryState {
public:
    virtual ~LibraryState() = default;
    /// The world is about to be used for another run. Caches may stay; results may not.
    virtual void restart() {}
};

struct Routine;

/// Runs a routine in the middle of a native's call, on a call stack of its own.
class Evaluator {
public:
    /// Gives one of its outputs. The routine must not wait. Throws Error at a fault.
    virtual Value evaluate(const Routine& routine, const Value& context, std::span<const Value> inputs,
                           std::size_t output) = 0;

protected:
    ~Evaluator() = default;
};

/// Everything that a run changes, apart from its tokens. Runs share nothing mutable, so they can go
/// on in parallel, each in its own world.
class World {
public:
    explicit World(std::size_t memoryLimit = std::numeric_limits<std::size_t>::max()) : heap_(memoryLimit) {}
    World(const World&) = delete;
    World& operator=(const World&) = delete;
    ~World();

    Heap& heap() { return heap_; }
    Locus& locus() { return locus_; }
    Links& links() { return links_; }
    Fifo<Message>& messages() { return messages_; }
    /// The Requests that have been answered, for the engine to wake their callers.
    Fifo<Value>& replies() { return replies_; }
    /// The Request has its results.
    void answer(const Value& request);
    /// Destroyed objects whose behaviors the engine has yet to stop.
    std::vector<Value>& stopping() { return stopping_; }

    /// This world's one T, a LibraryState, made from the arguments when it is first asked for.
    template <class T, class... Arguments>
    T& state(Arguments&&... arguments) {
        for (const auto& [type, existing] : states_)
            if (type == &typeid(T))
                return static_cast<T&>(*existing);
        auto made = std::make_unique<T>(std::forward<Arguments>(arguments)...);
        return static_cast<T&>(*states_.emplace_back(&typeid(T), std::move(made)).second);
    }

    /// Adds a warning, unless the element already has one with that code.
    void warn(const Element* element, std::string code, std::string message, std::string remedy = {},
              Severity severity = Severity::Warning);
    bool hasWarned(const Element* element, const std::string& code) const {
        return warned_.contains({element, code});
    }

    /// Empties the world for another run.
    void restart(Random newRandom);

    std::istream* input = nullptr;  ///< The model's standard input; null for none.
    std::ostream* output = nullptr; ///< The model's standard output; null to discard it.
    Evaluator* evaluator = nullptr; ///< Set by the machine.
    Random random;
    double now = 0;            ///< Simulated seconds.
    double timeUnit = 1;       ///< How many seconds a time is that is only the number 1.
    bool isConfigured = false; ///< That is a simulation configuration's unit.
    /// An equation is being evaluated: what would only warn of a missing result, as 1 / 0 does, is a fault.
    bool needsResults = false;
    /// Counts the calls whose effects lie outside the world, such as reading a line. See LivelockDetector.
    std::uint64_t outsideCalls = 0;
    Diagnostics diagnostics;

private:
    Heap heap_;
    Locus locus_{heap_};
    Links links_{heap_};
    std::vector<std::pair<const std::type_info*, std::unique_ptr<LibraryState>>> states_;
    Fifo<Message> messages_{heap_};
    Fifo<Value> replies_{heap_};
    std::vector<Value> stopping_;
    std::set<std::pair<const Element*, std::string>> warned_;
};

} // namespace fumlvm
