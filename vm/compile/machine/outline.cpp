#include "vm/compile/machine/outline.h"

#include "vm/compile/conditions.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <unordered_map>

namespace fumlvm::machine {
namespace {

/// Machines or states that contain each other have a copy for every path among them, which would fill any
/// room.
constexpr std::size_t mostVerticesIfRecursive = 2000;

class Outliner {
public:
    Outliner(StateMachine& machine, bool isSketch) : machine_(machine), isSketch_(isSketch) {}

    Outline layOut() {
        machine_.regions.push_back({.vertices = {StateMachine::root}});
        machine_.vertices.push_back({.element = machine_.element, .region = 0});
        outline_.vertices.emplace_back(*machine_.element);
        copyOf_.push_back(&copies_.emplace_back(Copy{machine_.element}));
        addInside(StateMachine::root, Lineage(*machine_.element), copies_.front());
        // Breadth first, so that each state's regions are one range, and the limit strikes the deepest.
        for (Index index = 1; index < machine_.vertices.size(); ++index)
            if (machine_.vertices[index].kind == VertexKind::State)
                expand(index);
        addTransitions();
        return std::move(outline_);
    }

private:
    /// The machine, or one submachine state's copy of its submachine.
    struct Copy {
        const Element* machine = nullptr;
        const Copy* outer = nullptr;
        std::unordered_map<const Element*, Index> vertices;
    };
    struct DrawnTransition {
        Lineage lineage;
        const Copy* copy = nullptr;
    };

    void expand(Index state) {
        const Lineage lineage = outline_.vertices[state];
        Copy& copy = *copyOf_[state];
        const Element* submachine = lineage.nearest("submachine");
        try {
            if (!submachine) {
                checkInheritedRegions(state, lineage);
                return addInside(state, lineage, copy);
            }

            checkSubmachine(state, *submachine);
            Copy& inner = copies_.emplace_back(Copy{submachine, &copy});
            addInside(state, Lineage(*submachine), inner);
            for (const Element* reference : lineage.all("connection"))
                connect(state, *reference, copy, inner);
        } catch (const Error& error) {
            machine_.vertices[state].flaws.push_back(flawOf(lineage.front(), error));
        }
        // Those that lead nowhere still have to be the ends of transitions.
        for (const Element* reference : lineage.all("connection"))
            if (!copy.vertices.contains(reference))
                addDanglingReference(state, *reference, copy);
    }

    /// A region that extends one further out inherits the very state that it lies in.
    void checkInheritedRegions(Index state, const Lineage& lineage) {
        const Element& element = lineage.front();
        const auto extends = [](const Element* region) { return region->ref("extendedRegion") != nullptr; };
        if (lineage.elements().size() == 1 && std::ranges::none_of(element.refs("region"), extends))
            return;
        for (Index outer = machine_.vertices[state].parent; outer != StateMachine::root;
             outer = machine_.vertices[outer].parent)
            if (machine_.vertices[outer].element == &element) {
                room_ = mostVerticesIfRecursive;
                throw Error(
                    "ill-formed", fmt::format("'{}' inherits itself as a substate", element.label()),
                    "let it and its regions redefine only what is in the same place of a general machine");
            }
        checkRoom(state);
    }

    void checkSubmachine(Index state, const Element& submachine) {
        const Element& element = *machine_.vertices[state].element;
        if (!submachine.is(Metaclass::StateMachine))
            throw missingReference(element, "submachine", &submachine);
        for (const Element* region : element.refs("region"))
            if (region->ref("subvertex"))
                throw Error("ill-formed",
                            fmt::format("'{}' has both a submachine and states of its own", element.label()),
                            "move those into the submachine, or into another state");
        for (const Copy* outer = copyOf_[state]; outer; outer = outer->outer)
            if (outer->machine == &submachine) {
                room_ = mostVerticesIfRecursive;
                throw Error("ill-formed", fmt::format("'{}' is a submachine of itself", submachine.label()),
                            "let a doActivity call it, if the recursion is meant");
            }
        checkRoom(state);
    }

    void checkRoom(Index state) const {
        if (machine_.vertices.size() > room_ || machine_.vertices[state].depth >= deepestState)
            throw Error(
                "limit",
                fmt::format(
                    "with its submachines and what it inherits, '{}' has more than {} vertices or {} levels",
                    machine_.element->label(), room_, deepestState),
                "let a doActivity call the submachine");
    }

    void connect(Index state, const Element& reference, Copy& outer, const Copy& inner) {
        const auto point =
            inner.vertices.find(reference.ref("exit") ? reference.ref("exit") : reference.ref("entry"));
        if (point != inner.vertices.end() && machine_.vertices[point->second].parent == state &&
            machine_.vertices[point->second].isConnectionPoint())
            outer.vertices.emplace(&reference, point->second);
    }

    void addDanglingReference(Index state, const Element& reference, Copy& copy) {
        addVertex(Lineage(reference), state, noIndex, copy);
        machine_.vertices.back().flaws.push_back(
            illFormed(reference, fmt::format("'{}' stands for no point of the submachine", reference.label()),
                      "set its entry or exit to an entry or exit point of the submachine"));
    }

    /// `holder` is the state, or the machine that it stands for.
    void addInside(Index state, const Lineage& holder, Copy& copy) {
        for (const Lineage& point : holder.members("connectionPoint"))
            addVertex(point, state, noIndex, copy);
        const auto first = static_cast<Index>(machine_.regions.size());
        for (const Lineage& region : holder.members("region"))
            addRegion(region, state, copy);
        machine_.vertices[state].regions = {first, static_cast<Index>(machine_.regions.size())};
    }

    void addRegion(const Lineage& region, Index state, Copy& copy) {
        const auto index = static_cast<Index>(machine_.regions.size());
        machine_.regions.push_back({.element = &region.front(), .owner = state});
        addMissingBases(region, machine_.regions.back().flaws);
        for (const Lineage& vertex : region.members("subvertex"))
            addVertex(vertex, state, index, copy);
        for (Lineage& transition : region.members("transition"))
            drawn_.push_back({std::move(transition), &copy});
    }

    void addVertex(const Lineage& lineage, Index parent, Index region, Copy& copy) {
        const auto index = static_cast<Index>(machine_.vertices.size());
        const Element& element = lineage.front();
        const std::optional<VertexKind> kind = kindOfVertex(element);
        StateMachine::Vertex vertex{.kind = kind.value_or(VertexKind::Junction),
                                    .element = &element,
                                    .parent = parent,
                                    .region = region,
                                    .depth = machine_.vertices[parent].depth + 1};
        const bool isMisplaced = region == noIndex && !vertex.isConnectionPoint();
        if (!kind || isMisplaced) {
            vertex.kind = region == noIndex ? VertexKind::EntryPoint : VertexKind::Junction;
            vertex.flaws.push_back(
                illFormed(element, fmt::format("'{}' is of no kind that may stand here", element.label()),
                          region == noIndex ? "make it an entry or exit point"
                                            : "make it a state, or give it one of UML's kinds"));
        }
        // Some tools keep a state's entry and exit points in one of its regions.
        if (vertex.isConnectionPoint())
            vertex.region = noIndex;
        else
            machine_.regions[region].vertices.push_back(index);
        addMissingBases(lineage, vertex.flaws);
        machine_.vertices.push_back(std::move(vertex));
        for (const Element* same : lineage.elements())
            copy.vertices.emplace(same, index);
        outline_.vertices.push_back(lineage);
        copyOf_.push_back(&copy);
    }

    static void addMissingBases(const Lineage& lineage, StateMachine::Flaws& flaws) {
        for (const Element* base : lineage.elements())
            if (base->is(Metaclass::Unresolved))
                flaws.push_back(flawOf(lineage.front(), missingReference(lineage.front(), "original", base)));
    }

    static bool isElseTransition(const Lineage& transition) {
        const Element* guard = transition.nearest("guard");
        return guard && isElse(specificationOf(*guard));
    }

    void addTransitions() {
        std::ranges::stable_sort(drawn_, {},
                                 [](const DrawnTransition& drawn) { return drawn.lineage.front().index(); });
        for (const bool isElse : {false, true})
            for (const DrawnTransition& drawn : drawn_)
                if (isElseTransition(drawn.lineage) == isElse)
                    addTransition(drawn, isElse);
    }

    void addTransition(const DrawnTransition& drawn, bool isElse) {
        const Element& element = drawn.lineage.front();
        StateMachine::Transition transition{.element = &element, .isElse = isElse};
        transition.source = endOf(drawn, "source", machine_.unreachableFlaws);
        if (transition.source == noIndex)
            return;
        const bool needsTarget = element.text("kind") != "internal" || drawn.lineage.nearest("target");
        transition.target = needsTarget ? endOf(drawn, "target", transition.flaws) : noIndex;
        if (isSketch_ && !transition.flaws.empty()) {
            machine_.vertices[transition.source].flaws.push_back(transition.flaws.front());
            return;
        }
        if (transition.target == noIndex)
            transition.target = transition.source;
        addMissingBases(drawn.lineage, transition.flaws);
        const auto index = static_cast<Index>(machine_.transitions.size());
        machine_.vertices[transition.source].outgoing.push_back(index);
        machine_.vertices[transition.target].incoming.push_back(index);
        machine_.transitions.push_back(std::move(transition));
        outline_.transitions.push_back(drawn.lineage);
    }

    /// noIndex, and a flaw, if there is none.
    Index endOf(const DrawnTransition& drawn, PropertyName key, StateMachine::Flaws& flaws) const {
        const Element& element = drawn.lineage.front();
        const Element* end = drawn.lineage.nearest(key);
        if (const auto found = drawn.copy->vertices.find(end); found != drawn.copy->vertices.end())
            return found->second;
        if (!end || end->is(Metaclass::Unresolved))
            flaws.push_back(flawOf(element, missingReference(element, key.view(), end)));
        else
            flaws.push_back(illFormed(
                element,
                fmt::format("the {} of '{}' is '{}', which is no vertex of '{}'", key.view(), element.label(),
                            end->label(), drawn.copy->machine->label()),
                "connect it within the machine; reach a submachine through its entry and exit points"));
        return noIndex;
    }

    StateMachine& machine_;
    bool isSketch_;
    std::size_t room_ = mostVertices;
    Outline outline_;
    std::deque<Copy> copies_;
    std::vector<Copy*> copyOf_; ///< By vertex.
    std::vector<DrawnTransition> drawn_;
};

} // namespace

Outline layOut(const Element& element, StateMachine& machine, bool isSketch) {
    machine.element = &element;
    return Outliner(machine, isSketch).layOut();
}

StateMachine::Flaw illFormed(const Element& element, std::string message, std::string remedy) {
    return flawOf(element, Error("ill-formed", std::move(message), std::move(remedy)));
}

StateMachine::Flaw flawOf(const Element& element, const Error& error, Severity severity) {
    StateMachine::Flaw flaw{&element, error.diagnostic()};
    flaw.diagnostic.severity = severity;
    if (flaw.diagnostic.location.file.empty())
        flaw.diagnostic.location = element.location();
    return flaw;
}

} // namespace fumlvm::machine
