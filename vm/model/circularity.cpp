#include "vm/model/circularity.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace fumlvm {
namespace {

/// The elements that must be fully defined before this one is.
Elements basesOf(const Element& element) {
    Elements bases;
    for (const Element::Entry& entry : element.entries()) {
        if (!entry.element)
            continue;
        if (entry.key.view().starts_with("redefined"))
            bases.push_back(entry.element);
        else if (const Element* general =
                     entry.key == "generalization" ? entry.element->ref("general") : nullptr)
            bases.push_back(general);
    }
    return bases;
}

/// A depth-first search, without recursion.
class CycleSearch {
public:
    void startAt(const Element& start) {
        enter(start);
        while (!path_.empty()) {
            if (Elements& bases = path_.back().bases; !bases.empty()) {
                const Element* base = bases.back();
                bases.pop_back();
                enter(*base);
            } else {
                places_[path_.back().element] = settled;
                path_.pop_back();
            }
        }
    }

    Diagnostics cycles;

private:
    static constexpr std::size_t settled = ~std::size_t{0};

    struct Visit {
        const Element* element;
        Elements bases;
    };

    void enter(const Element& element) {
        const auto [place, isNew] = places_.try_emplace(&element, path_.size());
        if (isNew)
            path_.push_back({&element, basesOf(element)});
        else if (place->second != settled)
            report(element, std::exchange(place->second, settled));
    }

    void report(const Element& again, std::size_t place) {
        constexpr std::size_t mostRelated = 10;
        const std::string_view verb = again.is(Metaclass::Classifier) ? "specializes" : "redefines";
        Diagnostic& cycle = cycles.emplace_back(
            Diagnostic{Severity::Error, "cycle", fmt::format("'{}' {} itself", again.label(), verb),
                       "remove one of the generalizations or redefinitions in the cycle", again.location()});
        while (++place < path_.size() && cycle.related.size() < mostRelated)
            cycle.related.push_back({fmt::format("through '{}'", path_[place].element->label()),
                                     path_[place].element->location()});
    }

    std::vector<Visit> path_;
    std::unordered_map<const Element*, std::size_t> places_; ///< On the path.
};

} // namespace

void refuseCircularity(const Element& element) {
    CycleSearch search;
    search.startAt(element);
    if (!search.cycles.empty())
        throw Error(std::move(search.cycles.front()));
}

Diagnostics circularitiesAmong(const Elements& elements) {
    CycleSearch search;
    for (const Element* element : elements)
        if (element->is(Metaclass::Classifier) || element->is(Metaclass::Operation) ||
            element->is(Metaclass::Property))
            search.startAt(*element);
    return std::move(search.cycles);
}

} // namespace fumlvm
