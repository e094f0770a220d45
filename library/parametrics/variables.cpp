#include "library/parametrics/variables.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::parametrics {
namespace {

/// Values that were typed with a few digits agree no better after a conversion.
bool agree(const Value& a, const Value& b) {
    const std::optional<Gap> gap = gapBetween(a, b);
    return gap ? gap->isWithin(1e-9) : equal(a, b);
}

} // namespace

Value Place::read() const {
    const auto& holder = object.as<Object>();
    Value value = slot < holder.slots().size() ? holder.slots()[slot] : Value();
    for (const Element* field : fields) {
        const std::uint32_t inner = value.is(ValueKind::Data) ? typeOf(value)->slotOf(*field) : Type::absent;
        value = inner == Type::absent ? Value() : Value(value.as<DataValue>().slots()[inner]);
    }
    return value;
}

std::string Place::name() const {
    const Elements& attributes = typeOf(object)->attributes();
    std::string text = pathTo(object, slot < attributes.size() ? *attributes[slot] : *attribute);
    for (const Element* field : fields)
        text += "." + field->label();
    return text;
}

Index Variables::placeOf(const Value& object, const Element& attribute,
                         std::span<const Element* const> fields) {
    const std::uint32_t slot = typeOf(object)->slotOf(attribute);
    if (slot == Type::absent)
        return noIndex;
    Placement& placement = Placement::of(object.as<Object>());
    Index& first = placement.cell(slot).place;
    for (Index known = first; known != noIndex; known = places_[known].nextInSlot)
        if (std::ranges::equal(places_[known].fields, fields))
            return known;
    const Element* own = fields.empty() ? typeOf(object)->attributes()[slot] : fields.back();
    const auto typing = setting_.blueprints.typings.find(own->ref("type"));
    Place place{.object = object, .slot = slot, .fields = {fields.begin(), fields.end()}, .attribute = own};
    place.type = typing == setting_.blueprints.typings.end() ? nullptr : &typing->second;
    place.unit = place.type && place.type->sort == Typing::Sort::Measured ? place.type : nullptr;
    place.isParameter =
        placement.blueprint && placement.blueprint->isConstraint && !placement.container.empty();
    place.nextInSlot = std::exchange(first, static_cast<Index>(places_.size()));
    places_.push_back(std::move(place));
    return first;
}

void Variables::collect(Index collection, const Indices& members, const Typing* type) {
    if (!places_[collection].unit && type && type->sort == Typing::Sort::Measured)
        places_[collection].unit = type;
    collected_.emplace_back(collection, members);
}

void Variables::close() {
    std::vector<Indices> neighbours(places_.size());
    for (const auto& [a, b] : bindings_) {
        neighbours[a].push_back(b);
        neighbours[b].push_back(a);
    }
    for (Index first = 0; first < places_.size(); ++first)
        if (places_[first].variable == noIndex)
            join(first, neighbours);
    for (const auto& [collection, members] : collected_) {
        Variable& variable = variables_[places_[collection].variable];
        variable.isCollection = true;
        for (const Index member : members)
            if (places_[member].variable != places_[collection].variable)
                variable.members.push_back(places_[member].variable);
    }
    for (Index variable = 0; variable < variables_.size(); ++variable)
        adoptFirstValue(variable);
    bindings_ = {};
    collected_ = {};
}

void Variables::join(Index first, const std::vector<Indices>& neighbours) {
    Indices places{first};
    places_[first].variable = static_cast<Index>(variables_.size());
    for (std::size_t i = 0; i < places.size(); ++i) // NOLINT(modernize-loop-convert): it grows
        for (const Index next : neighbours[places[i]])
            if (std::exchange(places_[next].variable, places_[first].variable) == noIndex)
                places.push_back(next);
    Indices measured;
    std::ranges::copy_if(places, std::back_inserter(measured),
                         [&](Index each) { return places_[each].unit; });
    for (std::size_t i = 0; i < measured.size(); ++i) // NOLINT(modernize-loop-convert): it grows
        for (const Index next : neighbours[measured[i]])
            if (!places_[next].unit) {
                places_[next].unit = places_[measured[i]].unit;
                measured.push_back(next);
            }
    std::ranges::sort(places, {}, [&](Index each) { return std::pair(places_[each].isParameter, each); });
    const Multiplicity bounds = multiplicityOf(*places_[places.front()].attribute);
    variables_.push_back({.places = std::move(places), .mayBeEmpty = bounds.lower == 0 && bounds.upper > 1});
}

Provenance Variables::provenanceOf(const Place& place) const {
    if (place.read().empty())
        return Provenance::None;
    // What a parameter's slot holds is only what the last solution left there.
    const Provenance provenance = placementOf(place.object)->cell(place.slot).provenance;
    return place.isParameter && provenance == Provenance::Slot ? Provenance::None : provenance;
}

void Variables::adoptFirstValue(Index index) {
    Variable& variable = variables_[index];
    const Place* strongest = &places_[variable.places.front()];
    for (const Index each : variable.places)
        if (const Place& place = places_[each]; provenanceOf(place) > provenanceOf(*strongest) ||
                                                (strongest->read().empty() && !place.read().empty()))
            strongest = &place;
    variable.provenance = provenanceOf(*strongest);
    // A parameter that is bound to nothing has no other way to be given a value.
    if (variable.places.size() == 1 && variable.provenance == Provenance::None && !strongest->read().empty())
        variable.provenance = placementOf(strongest->object)->cell(strongest->slot).provenance;
    try {
        const Value value = valueVia(*strongest, strongest->read());
        for (const Index each : variable.places)
            if (const Place& other = places_[each];
                &other != strongest && variable.provenance != Provenance::None &&
                provenanceOf(other) == variable.provenance &&
                (!other.isParameter || variable.provenance == Provenance::Input) &&
                !agree(value, valueVia(other, other.read())))
                reportConflict(*strongest, other);
        assign(index, value);
    } catch (Error& error) {
        if (Diagnostic& fault = error.diagnostic(); fault.location.file.empty()) {
            fault.message = fmt::format("in what is bound to '{}': {}", strongest->name(), fault.message);
            fault.location = strongest->attribute->location();
        }
        throw;
    }
}

void Variables::reportConflict(const Place& kept, const Place& other) {
    const std::string message =
        fmt::format("'{}' is {} and '{}' is {}, but they are bound together", kept.name(),
                    excerptOf(kept.read()), other.name(), excerptOf(other.read()));
    if (provenanceOf(kept) == Provenance::Input)
        throw Error("overdetermined", message, "give only one of them", kept.attribute->location());
    setting_.world.warn(other.attribute, "overdetermined", message + ", so the first is taken",
                        "give only one of them a value");
}

Value Variables::valueVia(const Place& place, const Value& values) {
    return place.unit && place.unit != place.type ? numbers_.inUnitOf(*place.unit, values)
                                                  : numbers_.fitted(place.type, values);
}

void Variables::assign(Index index, Value value, Index except) {
    Variable& variable = variables_[index];
    variable.value = std::move(value);
    for (const Index each : variable.places) {
        const Place& place = places_[each];
        if (each == except)
            continue;
        Value held = place.unit && place.unit != place.type ? numbers_.inUnitOf(*place.unit, variable.value)
                                                            : variable.value;
        write(place, numbers_.fitted(place.type, place.isBare() ? numbers_.withoutUnit(held) : held));
    }
}

void Variables::refresh(Index collection) {
    const Place& place = firstPlaceOf(collection);
    Value values;
    for (const Index member : variables_[collection].members)
        values.append(setting_.world.heap(),
                      valueVia(place, place.wantsNumber() ? numbers_.withoutUnit(variables_[member].value)
                                                          : variables_[member].value));
    assign(collection, std::move(values));
}

void Variables::write(const Place& place, const Value& values) {
    auto& object = place.object.as<Object>();
    // It may have been reclassified.
    if (place.slot >= object.slots().size())
        return;
    Value& slot = object.slots()[place.slot];
    setting_.world.locus().noteWrite(object, slot);
    if (place.fields.empty())
        slot = values;
    else if (const Element* type = object.type().attributes()[place.slot]->ref("type"))
        slot = withField(slot, *type, place.fields, values);
}

/// A data value changes only by being copied.
Value Variables::withField(const Value& holder, const Element& type, std::span<const Element* const> fields,
                           const Value& values) {
    Heap& heap = setting_.world.heap();
    Value changed = holder.is(ValueKind::Data) ? holder.as<DataValue>().copy(heap)
                                               : DataValue::make(heap, setting_.world.locus().typeOf(type));
    if (const std::uint32_t slot = typeOf(changed)->slotOf(*fields.front()); slot != Type::absent) {
        Value& inner = changed.as<DataValue>().slots()[slot];
        inner = fields.size() == 1
                    ? values
                    : withField(inner, required(*fields.front(), "type"), fields.subspan(1), values);
    }
    return changed;
}

} // namespace fumlvm::parametrics
