#pragma once

#include "vm/model/model.h"

#include <unordered_set>

namespace fumlvm {

/// What a model's connectors, ports and constraints mean for the features that they do not own.
class StructureIndex {
public:
    explicit StructureIndex(const Model& model);

    /// Whether a system may have to know of a change to it.
    bool isFollowed(const Element& property) const;
    bool isBound(const Element& property) const { return connected_.contains(&property); }
    bool isSubsetted(const Element& property) const { return subsetted_.contains(&property); }
    /// Whether the target of a call of it can be an interaction point.
    bool isOfPort(const Element& operation) const;
    /// Whether a call of it through that port, from within the port's owner, is meant for the environment.
    bool leavesThrough(const Element& operation, const Element& port) const;
    /// The interfaces that it, or a class that it specializes, has a usage of.
    Elements requiredBy(const Element& classifier) const;

private:
    void add(const Element& element);
    void addWords(std::string_view text);

    std::unordered_set<const Element*> connected_;
    std::unordered_set<const Element*> subsetted_;
    std::unordered_set<const Element*> portTypes_;
    std::unordered_set<std::string_view> wordsOfRules_;
    std::unordered_map<const Element*, Elements> used_; ///< The interfaces that a classifier requires.
};

} // namespace fumlvm
