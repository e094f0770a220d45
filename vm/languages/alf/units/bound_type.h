#pragma once

#include "vm/model/templates.h"

#include <optional>

namespace fumlvm::alf {

/// A classifier, with an argument for each of its typeParametersOf(). Without a classifier, it is `any`.
struct BoundType {
    /// A type has no more parts, however templates are applied to each other.
    static constexpr std::size_t mostParts = 200;

    const Element* classifier = nullptr;
    std::vector<BoundType> arguments;

    bool operator==(const BoundType&) const = default;
    bool is(Metaclass metaclass) const { return classifier && classifier->is(metaclass); }
    std::string text() const;
};

/// What stands for some type parameters.
using Bindings = std::vector<std::pair<const Element*, BoundType>>;

/// A template's own parameters are its arguments, as they are seen from inside. Throws a limit Error if it
/// has too many parts, as does substituted().
BoundType boundTypeOf(const Element* type);
Bindings bindingsOf(const BoundType& type);
const BoundType* argumentFor(const Element* parameter, const Bindings& bindings);
BoundType substituted(const BoundType& type, const Bindings& bindings);

/// The type and all above it, each once and before those that it specializes first.
std::vector<BoundType> lineageOf(const BoundType& type);
/// A List<Integer> is a Collection<Integer>. Nothing if it does not specialize that classifier.
std::optional<BoundType> viewedAs(const BoundType& type, const Element& ancestor);
/// The bindings under which a type has a member, which it may have inherited.
Bindings bindingsFor(const Element& member, const BoundType& holder);
bool conforms(const BoundType& type, const BoundType& general);
/// The one most specific type that both conform to, or else `any`.
BoundType commonAncestorOf(const BoundType& one, const BoundType& other);

} // namespace fumlvm::alf
