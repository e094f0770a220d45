#pragma once

#include "vm/model/model.h"

#include <set>

namespace fumlvm {

/// The references that a model holds in one direction only, turned round.
class ModelIndex {
public:
    explicit ModelIndex(const Model& model);

    /// The classifiers, packages, features, enumeration literals, instances and states with that name, the
    /// library's included.
    const Elements& named(std::string_view name) const { return find(named_, name); }
    /// The operations that redefine this one directly.
    const Elements& redefinitionsOf(const Element& operation) const {
        return find(redefinitions_, &operation);
    }
    /// The constraints that name this element as constrained.
    const Elements& constraintsOn(const Element& element) const { return find(constraints_, &element); }
    /// Whether some trigger waits for a call of an operation of this name.
    bool isAwaited(const Element& operation) const { return awaited_.contains(operation.name()); }
    /// Whether it is a required output that no flow leads to, of an activity or of text.
    bool mayStayEmpty(const Element& parameter) const;

private:
    template <class Key>
    const Elements& find(const std::unordered_map<Key, Elements>& map, Key key) const {
        const auto found = map.find(key);
        return found == map.end() ? none_ : found->second;
    }
    void add(const Element& element);

    std::unordered_map<std::string_view, Elements> named_;
    std::unordered_map<const Element*, Elements> redefinitions_;
    std::unordered_map<const Element*, Elements> constraints_;
    std::set<std::string_view> awaited_;
    std::set<const Element*> given_; ///< Parameters that a flow leads to.
    Elements none_;
};

} // namespace fumlvm
