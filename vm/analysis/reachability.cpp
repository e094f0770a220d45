#include "vm/analysis/reachability.h"

#include <algorithm>
#include <map>
#include <set>

namespace fumlvm::analysis {
namespace {

class Search {
public:
    explicit Search(const StateMachine& machine)
        : machine_(machine), vertices_(machine.vertices),
          found_{std::vector<bool>(vertices_.size()), std::vector<bool>(machine.regions.size())},
          openRegions_(vertices_.size()), histories_(machine.regions.size()) {
        for (Index region = 1; region < machine.regions.size(); ++region)
            openRegions_[machine.regions[region].owner].push_back(region);
    }

    Reachability run() {
        start();
        while (!pending_.empty()) {
            const Index vertex = pending_.back();
            pending_.pop_back();
            goOnFrom(vertex);
        }
        return std::move(found_);
    }

private:
    using Vertex = StateMachine::Vertex;
    using Transition = StateMachine::Transition;

    enum class History : std::uint8_t { None, Shallow, Deep };

    /// A transition, with the segments by which it goes on from forks and entry points.
    struct Way {
        Indices entered;
        /// The regions in which it names a vertex, and whether it does so whatever the guards say.
        std::map<Index, bool> named;
    };

    static bool spreads(const Vertex& vertex) {
        return vertex.kind == VertexKind::Fork || vertex.kind == VertexKind::EntryPoint;
    }

    void start() {
        reach(StateMachine::root);
        bool hasEntryPoints = false;
        for (Index index = 1; index < vertices_.size(); ++index) {
            if (vertices_[index].kind == VertexKind::EntryPoint &&
                vertices_[index].parent == StateMachine::root && !vertices_[index].outgoing.empty()) {
                hasEntryPoints = true;
                enter({.target = index});
            }
        }
        hasEntryPoints ? mayEnterByDefault(vertices_[StateMachine::root].regions)
                       : enterRegions(StateMachine::root, {});
    }

    void reach(Index vertex) {
        if (vertex == noIndex || found_.vertices[vertex])
            return;
        found_.vertices[vertex] = true;
        pending_.push_back(vertex);
    }

    void goOnFrom(Index index) {
        const Vertex& vertex = vertices_[index];
        if (vertex.isHistory())
            passHistory(vertex);
        if (vertex.isState() && histories_[vertex.region] != History::None)
            mayEnterByDefault(vertex.regions);
        for (const Index outgoing : vertex.outgoing) {
            const Transition& transition = machine_.transitions[outgoing];
            if (transition.ending == Transition::Ending::RestartsRegion)
                enterByDefault(transition.arrival);
            else if (transition.ending == Transition::Ending::EntersTarget && !spreads(vertex))
                enter(transition);
        }
    }

    /// What a history does hangs on the past, so no default entry is sure.
    void passHistory(const Vertex& history) {
        if (history.outgoing.empty())
            reach(machine_.regions[history.region].initial);
        restore(history.region, history.kind == VertexKind::DeepHistory ? History::Deep : History::Shallow);
    }

    /// Even a deep history enters a region by default, if that was left in no state.
    void restore(Index region, History history) {
        if (history <= histories_[region])
            return;
        histories_[region] = history;
        for (const Index vertex : machine_.regions[region].vertices) {
            const Range inner = vertices_[vertex].regions;
            if (found_.vertices[vertex])
                mayEnterByDefault(inner);
            for (Index each = inner.begin; each < inner.end && history == History::Deep; ++each)
                restore(each, history);
        }
    }

    void enter(const Transition& transition) {
        const Way way = wayOf(transition);
        for (const Index vertex : way.entered) {
            reach(vertex);
            enterRegions(vertex, way);
        }
    }

    Way wayOf(const Transition& first) const {
        Way way;
        std::set<Index> passed;
        for (std::vector segments{&first}; !segments.empty();) {
            const Transition& segment = *segments.back();
            segments.pop_back();
            addSegment(way, segment, &segment == &first || segment.guard == noIndex);
            if (spreads(vertices_[segment.target]) && passed.insert(segment.target).second)
                for (const Index next : vertices_[segment.target].outgoing)
                    if (machine_.transitions[next].ending == Transition::Ending::EntersTarget)
                        segments.push_back(&machine_.transitions[next]);
        }
        return way;
    }

    void addSegment(Way& way, const Transition& segment, bool isSure) const {
        const Vertex& target = vertices_[segment.target];
        Index depth = segment.entered == noIndex ? target.depth : vertices_[segment.entered].depth;
        if (target.kind == VertexKind::EntryPoint)
            depth = std::min(depth, target.depth - 1);
        for (Index vertex = segment.target; vertex != StateMachine::root && vertices_[vertex].depth >= depth;
             vertex = vertices_[vertex].parent) {
            way.entered.push_back(vertex);
            way.named[vertices_[vertex].region] |= isSure;
        }
    }

    void enterRegions(Index state, const Way& way) {
        std::erase_if(openRegions_[state], [&](Index region) {
            const auto named = way.named.find(region);
            if (named == way.named.end())
                enterByDefault(region);
            else if (!named->second)
                reach(machine_.regions[region].initial);
            return named == way.named.end();
        });
    }

    void enterByDefault(Index region) {
        found_.defaultEntries[region] = true;
        reach(machine_.regions[region].initial);
    }

    void mayEnterByDefault(Range regions) {
        for (Index region = regions.begin; region < regions.end; ++region)
            reach(machine_.regions[region].initial);
    }

    const StateMachine& machine_;
    const std::vector<Vertex>& vertices_;
    Reachability found_;
    Indices pending_;
    /// By state, its regions that no way has entered by default yet. So many ways into many regions are
    /// cheap.
    std::vector<Indices> openRegions_;
    std::vector<History> histories_; ///< By region: how a history that has been reached restores it.
};

} // namespace

Reachability reachabilityOf(const StateMachine& machine) {
    return Search(machine).run();
}

} // namespace fumlvm::analysis
