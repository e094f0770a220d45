#include "vm/languages/alf/bodies/locals.h"

#include <algorithm>
#include <utility>

namespace fumlvm::alf {
namespace {

using State = Knowledge::State;

Knowledge joined(Knowledge one, Knowledge other) {
    if (one.state > other.state)
        std::swap(one, other);
    if (other.state == State::Spoilt || other.state == State::Unassigned)
        return other;
    other.state = one.state == State::Assigned ? State::Assigned : State::Maybe;
    other.hasValue = one.hasValue && other.hasValue;
    if (one.state == State::Unassigned)
        return other;
    other.declared = {commonAncestorOf(one.declared.type, other.declared.type),
                      {0, std::max(one.declared.bounds.upper, other.declared.bounds.upper)}};
    other.best = commonAncestorOf(one.best, other.best);
    if (!conforms(other.best, other.declared.type))
        other.best = other.declared.type;
    return other;
}

} // namespace

std::optional<Locals::Id> Locals::find(std::string_view name) const {
    const auto found = byName_.find(name);
    return found == byName_.end() || found->second.empty() ? std::nullopt
                                                           : std::optional(found->second.back());
}

std::vector<std::string> Locals::names() const {
    std::vector<std::string> known;
    for (Id id = 0; id < locals_.size(); ++id)
        if (locals_[id].known.state != State::Unassigned && find(locals_[id].name) == id)
            known.emplace_back(locals_[id].name);
    return known;
}

Locals::Id Locals::add(Local local) {
    if (local.known.state == State::Assigned)
        local.declared = local.known.declared;
    byName_[local.name].push_back(locals_.size());
    locals_.push_back(std::move(local));
    return locals_.size() - 1;
}

void Locals::learn(Id id, Knowledge knowledge) {
    if (knowledge.state == State::Assigned)
        locals_[id].declared = knowledge.declared;
    trail_.emplace_back(id, std::exchange(locals_[id].known, std::move(knowledge)));
}

Locals::Changes Locals::aside(const std::function<void()>& work) {
    const std::size_t mark = trail_.size();
    work();
    return rewind(mark);
}

Locals::Changes Locals::rewind(std::size_t mark) {
    Changes changes;
    for (; trail_.size() > mark; trail_.pop_back()) {
        auto& [id, before] = trail_.back();
        changes.try_emplace(id, std::exchange(locals_[id].known, std::move(before)));
    }
    return changes;
}

void Locals::join(const std::vector<Changes>& ways) {
    std::map<Id, std::pair<Knowledge, std::size_t>> all; // With the number of ways that change it.
    for (const Changes& way : ways)
        for (const auto& [id, knowledge] : way) {
            auto& [sofar, count] = all[id];
            sofar = count++ == 0 ? knowledge : joined(std::move(sofar), knowledge);
        }
    for (auto& [id, entry] : all)
        learn(id, entry.second == ways.size() ? std::move(entry.first)
                                              : joined(std::move(entry.first), locals_[id].known));
}

} // namespace fumlvm::alf
