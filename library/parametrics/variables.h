#pragma once

#include "library/parametrics/numbers.h"

namespace fumlvm::parametrics {

/// Where one object keeps a value.
struct Place {
    Value object;
    std::uint32_t slot = 0;
    Elements fields; ///< The way into a structured value in that slot, if it lies within one.
    const Element* attribute = nullptr;
    const Typing* type = nullptr;
    /// The type whose unit it is in: its own, or that of the nearest place that it is bound to. It may be
    /// null.
    const Typing* unit = nullptr;
    Index variable = noIndex;
    Index nextInSlot = noIndex;
    bool isParameter = false; ///< Of a constraint property.

    /// It holds a number that stands for a quantity.
    bool isBare() const { return unit && unit != type && type && type->sort != Typing::Sort::Open; }
    /// It holds a number that stands for nothing else.
    bool wantsNumber() const { return !unit && type && type->sort != Typing::Sort::Open; }
    Value read() const;
    /// "arm.mass"
    std::string name() const;
};

/// One value, in all the places that are bound together.
struct Variable {
    Value value;    ///< With its unit, if any of the places has one.
    Indices places; ///< The one that it is named after is first.
    Provenance provenance = Provenance::None;
    bool isCollection = false; ///< Its values are those of its members, one after the other.
    bool mayBeEmpty = false;
    Indices members;
};

/// The places of a network, and the variables that bindings make of them.
class Variables {
public:
    Variables(const Setting& setting, Numbers& numbers) : setting_(setting), numbers_(numbers) {}

    /// noIndex if the object has no such attribute. Its placement's cells must have been unbound.
    Index placeOf(const Value& object, const Element& attribute, std::span<const Element* const> fields = {});
    void bind(Index a, Index b) { bindings_.emplace_back(a, b); }
    /// `type` is that of the members, even if there are none.
    void collect(Index collection, const Indices& members, const Typing* type);
    /// Makes the variables, and gives each the strongest value among its places.
    void close();

    std::size_t size() const { return variables_.size(); }
    Variable& operator[](Index index) { return variables_[index]; }
    const Place& place(Index index) const { return places_[index]; }
    const Place& firstPlaceOf(Index variable) const { return places_[variables_[variable].places.front()]; }
    std::string nameOf(Index variable) const { return firstPlaceOf(variable).name(); }

    /// What a variable would hold, if these values were put in one of its places.
    Value valueVia(const Place& place, const Value& values);
    /// Puts a value into a variable and its places. One of those may have it already.
    void assign(Index variable, Value value, Index except = noIndex);
    /// Gathers a collection's values again.
    void refresh(Index collection);

private:
    void write(const Place& place, const Value& values);
    Value withField(const Value& holder, const Element& type, std::span<const Element* const> fields,
                    const Value& values);
    void join(Index first, const std::vector<Indices>& neighbours);
    void adoptFirstValue(Index variable);
    Provenance provenanceOf(const Place& place) const;
    void reportConflict(const Place& kept, const Place& other);

    const Setting& setting_;
    Numbers& numbers_;
    std::vector<Place> places_;
    std::vector<Variable> variables_;
    std::vector<std::pair<Index, Index>> bindings_;
    std::vector<std::pair<Index, Indices>> collected_;
};

} // namespace fumlvm::parametrics
