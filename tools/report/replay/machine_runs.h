#pragma once

#include "vm/engine/machine.h"

#include <map>
#include <unordered_map>

namespace fumlvm::report {

/// Follows the state machines of a run: which states each object is in, which event it is dealing with, and
/// which it has deferred. It holds values, so it must go before their Machine does.
class MachineRuns {
public:
    /// One machine on one object, with its latest run-to-completion step.
    struct Run {
        const Element* machine = nullptr;
        Elements active;                ///< In the order of their entry.
        std::uint64_t turn = 0;         ///< The caller's number for that step.
        const Element* cause = nullptr; ///< As for Observer::dispatches.
        Occurrence occurrence;
    };

    void dispatch(const Element& machine, const Element* cause, const Occurrence& occurrence,
                  const Value& object, std::uint64_t turn);
    /// The one to which a state or transition belongs. It is the latest from then on.
    Run& runOf(const Element& element, const Value& object);
    /// No transition takes the event. Gives null if the object has no machine.
    const Run* decline(const Occurrence& occurrence, const Value& object, bool isDeferred,
                       std::uint64_t turn);
    /// An activity has taken an event, which may have been deferred.
    void accept(const Value& event);

    /// The object of the latest step; empty before the first.
    const Value& latestObject() const { return latest_; }

    /// ["turn", serial, machine, cause, isEvent] for the latest step. For its object and for the oldest,
    /// ["states", serial, title, machine, [state...], last state's name] and ["deferred", serial, [event...],
    /// count]. Gives the effort.
    std::size_t addFacts(std::vector<std::string>& facts);

private:
    /// An object on which machines run.
    struct Host {
        Value object;
        std::vector<Run> runs;                        ///< The latest is the last.
        std::map<std::uint64_t, Occurrence> deferred; ///< By their turns.
    };
    struct Deferral {
        std::uint64_t serial = 0;
        std::uint64_t turn = 0;
    };

    Host& hostOf(const Value& object);
    void release(const Value& event, const Value& object);
    void forgetDestroyed();
    static std::size_t addFactsOf(Host& host, std::vector<std::string>& facts);

    std::map<std::uint64_t, Host> hosts_;                      ///< By their serials.
    std::unordered_multimap<const void*, Deferral> deferrals_; ///< By their events.
    std::size_t hostsKept_ = 0; ///< When the destroyed ones were last forgotten.
    Value latest_;
};

} // namespace fumlvm::report
