#include "tools/suites/races.h"

#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::suites {
namespace {

/// Makes the first choices as a seed does, and the rest as usual.
class PartlyRandomScheduler final : public Scheduler {
public:
    PartlyRandomScheduler(std::uint64_t seed, std::size_t randomChoices)
        : random_(seed), randomChoices_(randomChoices) {}

    std::size_t choose(std::size_t count) override {
        return choices_++ < randomChoices_ ? random_.choose(count) : 0;
    }
    std::size_t choices() const { return choices_; }

private:
    RandomScheduler random_;
    std::size_t randomChoices_;
    std::size_t choices_ = 0;
};

/// An action's use of something that others can use too.
struct Access {
    std::string what;
    bool changes = true;
};

using Footprint = std::vector<Access>;

constexpr const char* printedText = "the printed text";
constexpr const char* allObjects = "the set of live objects";

Access accessTo(std::string_view name, bool changes) {
    return {fmt::format("'{}'", name), changes};
}

bool isAssignment(std::string_view rest) {
    return (rest.starts_with('=') && !rest.starts_with("==")) ||
           std::ranges::any_of(std::array{":=", "+=", "-=", "*=", "/=", "%=", "++", "--"},
                               [&](const char* sign) { return rest.starts_with(sign); });
}

/// The names in a body, apart from `own` pins or parameters.
void addBody(Footprint& footprint, std::string_view body, const Elements& own) {
    const auto isLetter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c >= 0x80; };
    for (auto start = body.begin(); (start = std::find_if(start, body.end(), isLetter)) != body.end();) {
        const auto end = std::find_if_not(start, body.end(), isLetter);
        const std::string_view name(std::exchange(start, end), end);
        if (name == "print" || name == "println")
            footprint.push_back({printedText});
        else if (std::ranges::count(own, name, &Element::name) == 0)
            footprint.push_back(accessTo(name, isAssignment(trim({end, body.end()}))));
    }
}

void addCall(Footprint& footprint, const Element& called) {
    const std::string name = toLower(called.name());
    if (called.document().path.empty() && (name.starts_with("write") || name.starts_with("read")))
        footprint.push_back({name.starts_with("read") ? "the standard input" : printedText});
    const Element* method = called.ref("method");
    if (const Element& behavior = method ? *method : called; behavior.is(Metaclass::OpaqueBehavior))
        addBody(footprint, bodyOf(behavior), effectiveParametersOf(behavior));
}

/// The nodes at which an action's values meet others in the order of their arrival.
void addConfluences(Footprint& footprint, const Element& action) {
    const Elements edges = action.owner() ? edgesOf(*action.owner()) : Elements();
    const auto target = [](const Element* edge) { return edge->ref("target"); };
    Elements reached = outputPinsOf(action);
    for (std::size_t next = 0; next < reached.size(); ++next)
        for (const Element* edge : edges) {
            const Element* node = target(edge);
            if (edge->ref("source") != reached[next] || !node || std::ranges::count(reached, node) > 0)
                continue;
            if (!node->is(Metaclass::JoinNode) && !node->is(Metaclass::DecisionNode) &&
                std::ranges::count(edges, node, target) > 1)
                footprint.push_back({fmt::format("the flow into '{}'", node->label())});
            reached.push_back(node);
        }
}

/// A state's entry behavior, or a transition's guard, its effect and the exit behavior of its source.
Footprint footprintInMachine(const Element& element) {
    const Element* guard = element.ref("guard");
    const Element* source = element.ref("source");
    Footprint footprint;
    for (const Element* text :
         {element.ref("entry"), element.ref("effect"), guard ? guard->ref("specification") : nullptr,
          source ? source->ref("exit") : nullptr})
        if (text)
            addBody(footprint, bodyOf(*text), text->refs("ownedParameter"));
    return footprint;
}

/// Judged from the model alone, so it does not tell one object's attribute from another's.
Footprint footprintOf(const Element& action) {
    if (action.is(Metaclass::State) || action.is(Metaclass::Transition))
        return footprintInMachine(action);
    Footprint footprint;
    const bool changes = !std::string_view(nameOf(action.metaclass())).starts_with("Read");
    for (const PropertyName key : PropertyNames{"structuralFeature", "variable"})
        if (const Element* used = action.ref(key); used && !action.is(Metaclass::StructuredActivityNode))
            footprint.push_back(accessTo(used->label(), changes));
    for (const Element* data : action.refs("endData"))
        if (const Element* end = data->ref("end"))
            footprint.push_back(accessTo(end->label(), changes));
    for (const PropertyName key : PropertyNames{"behavior", "operation"})
        if (const Element* called = action.ref(key))
            addCall(footprint, *called);
    if (action.is(Metaclass::OpaqueAction))
        addBody(footprint, bodyOf(action), action.children());
    if (action.is(Metaclass::SendSignalAction) || action.is(Metaclass::BroadcastSignalAction))
        footprint.push_back({"the order of events"});
    if (action.is(Metaclass::CreateObjectAction) || action.is(Metaclass::DestroyObjectAction))
        footprint.push_back({allObjects, false});
    // Creations do not disturb each other, but each disturbs a reading of the extent.
    if (action.is(Metaclass::ReadExtentAction))
        footprint.push_back({allObjects});
    addConfluences(footprint, action);
    return footprint;
}

/// Compares two runs whose schedules differ in one choice.
class Divergence {
public:
    Divergence(const Elements& usual, const Elements& other, const Actions& watched) : watched_(watched) {
        const auto [inUsual, inOther] = std::ranges::mismatch(usual, other);
        usual_ = window({inUsual, usual.end()});
        other_ = window({inOther, other.end()});
    }

    /// Two swapped actions that use one thing; or else the two with which the runs part.
    std::optional<Race> race() {
        const std::vector<std::size_t> moved = positionsInOther();
        for (std::size_t later = 0; later < usual_.size(); ++later)
            for (std::size_t earlier = 0; earlier < later; ++earlier)
                if (moved[later] < moved[earlier] && moved[earlier] < other_.size())
                    if (const Access* shared = conflict(*usual_[earlier], *usual_[later]))
                        return Race{usual_[earlier], usual_[later], shared->what};
        if (usual_.empty() || other_.empty())
            return std::nullopt;
        return Race{usual_.front(), other_.front()};
    }

private:
    static std::span<const Element* const> window(std::span<const Element* const> firings) {
        constexpr std::size_t widest = 3000;
        return firings.first(std::min(firings.size(), widest));
    }

    /// For the n-th firing of an action in the usual run, the place of its n-th in the other; past the end
    /// if there is none.
    std::vector<std::size_t> positionsInOther() const {
        std::unordered_map<const Element*, std::size_t> searched;
        std::vector<std::size_t> positions;
        for (const Element* action : usual_) {
            std::size_t& next = searched[action];
            while (next < other_.size() && other_[next] != action)
                ++next;
            positions.push_back(next++);
        }
        return positions;
    }

    const Footprint& footprint(const Element& action) {
        const auto [entry, isNew] = footprints_.try_emplace(&action);
        if (isNew)
            entry->second = footprintOf(action);
        if (isNew && watched_.contains(&action))
            entry->second.push_back({"the expected order"});
        return entry->second;
    }

    const Access* conflict(const Element& a, const Element& b) {
        for (const Access& first : footprint(a))
            for (const Access& second : footprint(b))
                if ((first.changes || second.changes) && first.what == second.what)
                    return &first;
        return nullptr;
    }

    const Actions& watched_;
    std::span<const Element* const> usual_;
    std::span<const Element* const> other_;
    std::unordered_map<const Element*, Footprint> footprints_;
};

} // namespace

std::optional<Race> findRace(std::uint64_t seed, const Experiment& experiment, const Actions& watched) {
    PartlyRandomScheduler none(seed, 0);
    PartlyRandomScheduler all(seed, std::numeric_limits<std::size_t>::max());
    Elements usual = experiment(none).first;
    Elements other = experiment(all).first;
    for (std::size_t harmless = 0, harmful = all.choices(); harmless + 1 < harmful;) {
        const std::size_t middle = harmless + (harmful - harmless) / 2;
        PartlyRandomScheduler some(seed, middle);
        auto [firings, differs] = experiment(some);
        (differs ? harmful : harmless) = middle;
        (differs ? other : usual) = std::move(firings);
    }
    return Divergence(usual, other, watched).race();
}

} // namespace fumlvm::suites
