#include "vm/actions/actions.h"
#include "vm/model/uml.h"

#include <boost/container/small_vector.hpp>
#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::actions {
namespace {

template <class T>
using Few = boost::container::small_vector<T, 4>;

/// A value for each end of an association, or null for any.
using Pattern = Few<const Value*>;

Association describe(const Element& association) {
    Elements ends = association.refs("memberEnd");
    if (ends.size() < 2)
        throw Error("missing-reference",
                    fmt::format("the association '{}' lacks an end", association.label()),
                    "give it two member ends or more", association.location());
    const std::size_t members = ends.size();
    for (std::size_t i = 0; i < members; ++i)
        std::ranges::copy(ends[i]->refs("qualifier"), std::back_inserter(ends));
    if (association.is(Metaclass::AssociationClass))
        ends.push_back(&association);
    const std::size_t further = ends.size() - members;
    return {&association, std::move(ends), further};
}

std::size_t positionOf(const Element& property, const Association& association) {
    const auto found = std::ranges::find(association.ends, &property);
    if (found == association.ends.end())
        throw missingReference(*association.element, "end or qualifier " + property.label(), nullptr);
    return static_cast<std::size_t>(found - association.ends.begin());
}

/// One end of an association, with what an action does there.
struct End {
    End(const Element& property, bool all) : affectsAll(all) {
        if (!associationOf(property))
            throw missingReference(property, "association", nullptr);
        association = describe(*associationOf(property));
        index = positionOf(property, association);
        anchor = association.anchorOf(index);
        isOrdered = property.flag("isOrdered");
        isUnique = property.flag("isUnique", true);
    }

    Pattern anyLink() const { return Pattern(association.ends.size(), nullptr); }

    Association association;
    std::size_t index = 0;
    std::size_t anchor = 0;
    bool isOrdered = false;
    bool isUnique = false;
    bool affectsAll;
    std::vector<std::size_t> qualifiers; ///< The positions of those that the action gives.
};

std::vector<End> describe(const std::vector<EndData>& data) {
    std::vector<End> ends;
    std::set<const Element*> distinct;
    for (const auto& [end, affectsAll, qualifiers] : data) {
        ends.emplace_back(*end, affectsAll);
        for (const Element* qualifier : qualifiers)
            ends.back().qualifiers.push_back(positionOf(*qualifier, ends.back().association));
        if (ends.back().association.element == ends.front().association.element)
            distinct.insert(end);
    }
    if (ends.empty() || ends.size() != distinct.size() ||
        ends.size() != ends.front().association.memberEnds())
        throw Error("missing-reference", "a link action needs end data for each end of one association",
                    "add the missing end data");
    return ends;
}

End describeBinary(const Element& property, bool affectsAll) {
    End end(property, affectsAll);
    if (end.association.memberEnds() != 2)
        throw Error("unsupported",
                    fmt::format("'{}' is an end of an association with more than two", property.label()),
                    "use link actions on it");
    return end;
}

/// The links of a connector have no further ends.
bool matches(Link& link, const Pattern& pattern, std::size_t known) {
    for (std::size_t i = 0; i < pattern.size(); ++i)
        if (i != known && pattern[i] && (i >= link.arity || !equal(link.ends()[i].value, *pattern[i])))
            return false;
    return true;
}

/// Visits the matching links in the order of the list at the end `along`, until `visit` gives false.
/// It may destroy the link that it is given.
template <class Visit>
void visitLinks(Call& call, const Association& association, const Pattern& pattern, std::size_t along,
                Visit visit) {
    const LinkList* list = call.world().links().find(*association.ends[along], *pattern[along]);
    for (Link* next = list ? list->first : nullptr; next;) {
        Link& link = *std::exchange(next, next->ends()[along].next);
        if (matches(link, pattern, along) && !visit(link))
            return;
    }
}

/// The given end with the fewest links, from which a search is shortest.
std::size_t sparsestEnd(Call& call, const Association& association, const Pattern& pattern) {
    std::size_t best = 0;
    std::size_t fewest = std::numeric_limits<std::size_t>::max();
    for (std::size_t i = 0; i < pattern.size(); ++i) {
        if (!pattern[i])
            continue;
        const LinkList* list = call.world().links().find(*association.ends[i], *pattern[i]);
        if (const std::size_t size = list ? list->size : 0; size < fewest) {
            fewest = size;
            best = i;
        }
    }
    return best;
}

void destroyMatching(Call& call, const Association& association, const Pattern& pattern, bool all = true) {
    visitLinks(call, association, pattern, sparsestEnd(call, association, pattern), [&](Link& link) {
        removeLink(call.world(), link);
        return all;
    });
}

/// The link at that position, from 1, among those that share the pattern's other ends; null past them.
Link* linkAt(Call& call, const End& end, Pattern pattern, std::int64_t position) {
    Link* found = nullptr;
    pattern[end.index] = nullptr;
    if (position != Value::unlimited)
        visitLinks(call, end.association, pattern, end.anchor, [&](Link& link) {
            found = --position <= 0 ? &link : nullptr;
            return !found;
        });
    return found;
}

Value valuesAt(Call& call, const End& end, const Pattern& pattern) {
    if (end.association.ends.size() == 2) {
        Links& links = call.world().links();
        const LinkList* list = links.find(*end.association.ends[end.anchor], *pattern[end.anchor]);
        return list ? links.valuesAt(*list, end.index) : Value();
    }
    Value values;
    // A qualifier is an index, where it need not keep an order.
    const bool isIndexed = !end.qualifiers.empty() && !end.isOrdered;
    visitLinks(call, end.association, pattern,
               isIndexed ? sparsestEnd(call, end.association, pattern) : end.anchor, [&](Link& link) {
                   values.append(call.heap(), link.ends()[end.index].value);
                   return true;
               });
    return values;
}

Pattern patternOf(Call& call, const std::vector<End>& ends, std::size_t open) {
    Pattern pattern = ends.front().anyLink();
    for (std::size_t i = 0; i < ends.size(); ++i)
        if (i != open)
            pattern[ends[i].index] = &call.single(2 * i);
    for (std::size_t argument = 2 * ends.size(); const End& end : ends)
        for (const std::size_t qualifier : end.qualifiers)
            pattern[qualifier] = &call.single(argument++);
    return pattern;
}

/// Takes a link out, so that it can be put in at another place, and gives its link object.
Value liftLink(Call& call, Link& link) {
    Value object = Links::objectOf(link);
    call.world().links().destroy(link);
    return object;
}

/// Qualifiers that are not given have no value. Gives the link object, which is made unless there is one.
Value addLink(Call& call, const Association& association, Pattern pattern, const Few<Link*>& before,
              Value object) {
    const Value none;
    if (association.element->is(Metaclass::AssociationClass)) {
        Locus& locus = call.world().locus();
        if (object.empty())
            object = locus.create(locus.typeOf(*association.element));
        pattern.back() = &object;
    }
    std::ranges::replace(pattern, static_cast<const Value*>(nullptr), &none);
    call.world().links().create(association, {pattern.data(), pattern.size()},
                                {before.data(), before.size()});
    return object;
}

std::int64_t positionIn(Call& call, std::size_t argument) {
    return call[argument].empty() ? 1 : call.natural(argument);
}

void addToEnd(Call& call, const End& end, const Pattern& pattern, std::int64_t position) {
    Few<Link*> before(pattern.size(), nullptr);
    Value object;
    // A link that is moved keeps its place as seen from the other side.
    if (end.isUnique)
        visitLinks(call, end.association, pattern, sparsestEnd(call, end.association, pattern),
                   [&](Link& link) {
                       before[end.index] = link.ends()[end.index].next;
                       object = liftLink(call, link);
                       return false;
                   });
    if (end.isOrdered)
        before[end.anchor] = linkAt(call, end, pattern, position);
    addLink(call, end.association, pattern, before, std::move(object));
}

} // namespace

void removeLink(World& world, Link& link) {
    const Value object = Links::objectOf(link);
    world.links().destroy(link);
    if (!object.empty())
        world.locus().destroy(object.as<Object>());
}

Native createLink(const std::vector<EndData>& data) {
    return {[ends = describe(data)](Call& call) {
        const Association& association = ends.front().association;
        const Pattern pattern = patternOf(call, ends, ends.size());
        Value object;
        if (std::ranges::any_of(ends, &End::isUnique))
            visitLinks(call, association, pattern, sparsestEnd(call, association, pattern), [&](Link& link) {
                object.empty() ? void(object = liftLink(call, link)) : removeLink(call.world(), link);
                return true;
            });
        for (const End& end : ends) {
            Pattern sameEnd = end.anyLink();
            sameEnd[end.index] = pattern[end.index];
            if (end.affectsAll)
                destroyMatching(call, association, sameEnd);
        }
        Few<Link*> before(pattern.size(), nullptr);
        for (std::size_t i = 0; i < ends.size(); ++i)
            if (ends[i].isOrdered)
                before[ends[i].anchor] = linkAt(call, ends[i], pattern, positionIn(call, 2 * i + 1));
        call.result() = addLink(call, association, pattern, before, std::move(object));
    }};
}

Native destroyLink(const std::vector<EndData>& data) {
    return {[ends = describe(data)](Call& call) {
        const Pattern pattern = patternOf(call, ends, ends.size());
        bool all = true;
        for (std::size_t i = 0; i < ends.size(); ++i) {
            if (ends[i].isUnique || ends[i].affectsAll)
                continue;
            if (ends[i].isOrdered && !call[2 * i + 1].empty()) {
                Link* link = linkAt(call, ends[i], pattern, call.natural(2 * i + 1));
                if (link && matches(*link, pattern, pattern.size()))
                    removeLink(call.world(), *link);
                return;
            }
            all = false;
        }
        destroyMatching(call, ends.front().association, pattern, all);
    }};
}

Native readLink(const std::vector<EndData>& data, std::size_t open) {
    return {[ends = describe(data), open](Call& call) {
        call.result() = valuesAt(call, ends[open], patternOf(call, ends, open));
    }};
}

Native readLinkObject(const Element& property) {
    const Element* owner = associationOf(property.role() == "qualifier" ? *property.owner() : property);
    if (!owner || !owner->is(Metaclass::AssociationClass))
        throw missingReference(property, "association class", nullptr);
    return {[owner, position = positionOf(property, describe(*owner))](Call& call) {
        const LinkList* list = call.world().links().find(*owner, call.single(0));
        if (!list)
            call.mismatch(0, fmt::format("a live link object of '{}'", owner->label()));
        call.result() = list->first->ends()[position].value;
    }};
}

Native clearAssociation(const Element& element) {
    return {[association = describe(element)](Call& call) {
        for (const Element* end : std::span(association.ends).first(association.memberEnds()))
            while (const LinkList* list = call.world().links().find(*end, call.single(0)))
                removeLink(call.world(), *list->first);
    }};
}

Native readEnd(const Element& property) {
    return {[end = describeBinary(property, false)](Call& call) {
        Pattern pattern = end.anyLink();
        pattern[end.anchor] = &call.single(0);
        call.result() = valuesAt(call, end, pattern);
    }};
}

Native addEndValue(const Element& property, bool isReplaceAll) {
    const auto function = [end = describeBinary(property, isReplaceAll)](Call& call) {
        Pattern pattern = end.anyLink();
        pattern[end.anchor] = &call.single(0);
        if (end.affectsAll)
            destroyMatching(call, end.association, pattern);
        std::int64_t position = end.affectsAll ? Value::unlimited : positionIn(call, 2);
        for (const Value& value : call[1].items()) {
            pattern[end.index] = &value;
            addToEnd(call, end, pattern, position == Value::unlimited ? position : position++);
        }
        call.result() = call[0];
    };
    return {.function = function, .total = true};
}

Native removeEndValue(const Element& property, bool isRemoveDuplicates) {
    const auto function = [end = describeBinary(property, isRemoveDuplicates)](Call& call) {
        Pattern pattern = end.anyLink();
        pattern[end.anchor] = &call.single(0);
        pattern[end.index] = call[1].empty() ? nullptr : &call.single(1);
        if (end.affectsAll || call[2].empty())
            destroyMatching(call, end.association, pattern, end.affectsAll);
        else if (Link* link = linkAt(call, end, pattern, call.natural(2));
                 link && matches(*link, pattern, pattern.size()))
            removeLink(call.world(), *link);
        call.result() = call[0];
    };
    return {.function = function, .total = true};
}

} // namespace fumlvm::actions
