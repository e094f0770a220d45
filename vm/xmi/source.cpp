#include "vm/xmi/source.h"

#include "vm/support/text.h"
#include "vm/xmi/locate.h"

#include <fmt/core.h>

#include <bit>
#include <utility>

namespace fumlvm::xmi {

void Source::addElement(Element& element) {
    unindexed_.push_back({std::hash<std::string_view>()(element.id()), &element});
}

void Source::index() {
    slots_.resize(std::bit_ceil(unindexed_.size() * 3 / 2 + 1));
    for (; !unindexed_.empty(); unindexed_.pop_front()) {
        // A large table is not in the cache, and waiting for each slot in turn would be slow.
        if (constexpr std::size_t ahead = 16; unindexed_.size() > ahead)
            __builtin_prefetch(&slots_[unindexed_[ahead].hash & (slots_.size() - 1)]);
        const Slot& next = unindexed_.front();
        Slot& slot = slots_[slotFor(next.element->id(), next.hash)];
        if (slot.element)
            ambiguous_.insert(slot.element);
        else
            slot = next;
    }
}

void Source::addReference(const Reference& reference) {
    references_.push_back({reference.from, keep(reference.key), keep(reference.target),
                           keep(reference.referentPath), reference.form});
}

Element* Source::withId(std::string_view id) const {
    return slots_[slotFor(id, std::hash<std::string_view>()(id))].element;
}

const Element* Source::find(std::string_view fragment) {
    if (const Element* element = withId(fragment))
        return element;
    if (fragment.starts_with('/'))
        return follow(fragment);
    // Papyrus's diagrams add "?Qualified/Name?" to an id.
    return withId(percentDecoded(fragment.substr(0, fragment.find('?'))));
}

std::size_t Source::slotFor(std::string_view id, std::size_t hash) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = hash & mask;
    while (slots_[at].element && (slots_[at].hash != hash || slots_[at].element->id() != id))
        at = (at + 1) & mask;
    return at;
}

const Element* Source::follow(std::string_view path) {
    const std::size_t rootEnd = std::min(path.find('/', 1), path.size());
    const std::int64_t root = rootEnd == 1 ? 0 : parseInteger(path.substr(1, rootEnd - 1)).value_or(-1);
    if (root < 0 || std::cmp_greater_equal(root, document_.roots.size()))
        return nullptr;
    const Element* element = document_.roots[root];
    for (const std::string_view segment : split(path.substr(rootEnd), "/"))
        element = element ? childAt(*element, segment) : nullptr;
    return element;
}

/// A segment is "@role.2", "@role" or a name, with ".1" after it for the second child of that name.
const Element* Source::childAt(const Element& owner, std::string_view segment) {
    const auto [known, isNew] = segments_.try_emplace(&owner);
    auto& children = known->second;
    if (isNew) {
        std::unordered_map<std::string, int> counts;
        for (const Element* child : owner.children())
            for (const std::string& stem :
                 {fmt::format("@{}", child->role().view()), std::string(child->name())}) {
                children.emplace(stem, child);
                children.emplace(fmt::format("{}.{}", stem, counts[stem]++), child);
            }
    }
    const auto found = children.find(percentDecoded(segment));
    return found == children.end() ? nullptr : found->second;
}

std::string_view Source::keep(std::string_view text) {
    if (text.empty())
        return {};
    auto* copy = static_cast<char*>(text_.allocate(text.size(), 1));
    return {copy, text.copy(copy, text.size())};
}

} // namespace fumlvm::xmi
