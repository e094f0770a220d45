#include "tools/simulation/measurand.h"

#include "library/quantities/natives/measurement.h"
#include "tools/session/entries.h"

#include <fmt/core.h>

namespace fumlvm::simulation {
namespace {

bool takesMany(const Element& typed) {
    const std::string bounds = multiplicityTextOf(typed);
    return bounds != "1" && bounds != "0..1";
}

std::string typeNameOf(const Value& value) {
    switch (value.kind()) {
    case ValueKind::Boolean: return "Boolean";
    case ValueKind::Integer: return "Integer";
    case ValueKind::Real: return "Real";
    case ValueKind::Natural: return "UnlimitedNatural";
    case ValueKind::String: return "String";
    case ValueKind::Literal: return std::string(value.asLiteral().owner()->name());
    case ValueKind::Native:
        return std::string(measureIn(value) ? kindNameIn(value)
                                            : value.as<NativeValue>().classifier().name());
    default: return {};
    }
}

} // namespace

std::string toText(const Path& path) {
    std::string text;
    for (const PathSegment& segment : path) {
        text += (text.empty() ? "" : ".") + segment.name;
        if (segment.isMany || segment.position > 0)
            text += fmt::format("[{}]", segment.position + 1);
    }
    return text;
}

std::string withUnit(const std::string& number, const Scale& scale) {
    return scale.unit.empty() ? number : number + " " + scale.unit;
}

bool Scale::convertsTo(const Scale& other) const {
    const auto isPlain = [](const Scale& scale) { return scale.dimensions.empty(); };
    if (isPlain(*this) || isPlain(other))
        return isPlain(*this) == isPlain(other);
    return dimensions == other.dimensions && otherDimensions == other.otherDimensions &&
           (unit == other.unit || (factor != 0 && other.factor != 0));
}

double Scale::converted(double x, const Scale& to) const {
    return factor == to.factor && offset == to.offset ? x : (x * factor + offset - to.offset) / to.factor;
}

double Scale::convertedDifference(double difference, const Scale& to) const {
    return factor == to.factor ? difference : difference * factor / to.factor;
}

Scale scaleOf(const Value& value) {
    Scale scale{.type = typeNameOf(value)};
    if (const Measure* measure = measureIn(value)) {
        const Unit& unit = measure->unit;
        scale.unit = unit.symbol();
        scale.factor = unit.isGeneral() ? 0 : unit.factor();
        scale.offset = unit.isGeneral() ? 0 : unit.offset();
        for (const Exponent exponent : unit.dimension().exponents())
            scale.dimensions.push_back(exponent.value());
        for (const auto& [base, exponent] : unit.dimension().others())
            scale.otherDimensions[base] = exponent.value();
    }
    return scale;
}

const Scale& ScaleCache::of(const Value& number) {
    const void* measure = number.is(ValueKind::Native) ? measureIn(number) : nullptr;
    if (number.kind() != kind_ || measure != measure_) {
        kind_ = number.kind();
        measure_ = measure;
        scale_ = scaleOf(number);
    }
    return scale_;
}

std::optional<double> estimateOf(const Value& value) {
    if (const UReal* number = numberIn(value))
        return number->x();
    if (value.is(ValueKind::Real))
        return value.asReal();
    if (value.is(ValueKind::Integer) || (value.is(ValueKind::Natural) && value.asInteger() >= 0))
        return static_cast<double>(value.asInteger());
    return std::nullopt;
}

std::string labelOf(const Value& value) {
    if (value.is(ValueKind::String))
        return std::string(value.asString());
    return value.is(ValueKind::Literal) ? value.asLiteral().label() : toText(value);
}

void Leaves::visit(std::span<const Value> outputs, const Visitor& visitor) {
    steps_.clear();
    if (!seen_.empty())
        seen_.clear();
    outputs = outputs.first(std::min(outputs.size(), outputs_.size()));
    budget_.restart();
    budget_.admit(outputs);
    visitSlots(outputs, nullptr, visitor);
}

void Leaves::visitSlots(std::span<const Value> slots, const Type* type, const Visitor& visitor) {
    steps_.emplace_back();
    for (std::uint32_t index = 0; index < slots.size(); ++index) {
        for (std::uint32_t position = 0; const Value& value : slots[index].items()) {
            steps_.back() = {type ? type->attributes()[index] : nullptr, index, position++};
            const Type* inner = typeOf(value);
            budget_.poll();
            if (!inner)
                visitor(value);
            else if (steps_.size() <= deepest && enters(value))
                visitSlots(value.as<StructuredValue>().slots(), inner, visitor);
        }
    }
    steps_.pop_back();
}

bool Leaves::enters(const Value& value) {
    if (value.is(ValueKind::Data))
        return true;
    const bool isNew = seen_.insert(&value.as<Object>()).second;
    if (isNew)
        budget_.admit(value.as<Object>().slots());
    return isNew;
}

Path Leaves::path() const {
    Path path;
    for (const auto& [attribute, index, position] : steps_) {
        path.push_back(attribute ? PathSegment{index, attribute->label(), 0, takesMany(*attribute)}
                                 : outputs_[index]);
        path.back().position = position;
    }
    return path;
}

std::vector<PathSegment> segmentsOf(const Elements& parameters) {
    std::vector<PathSegment> segments;
    for (std::string& name : distinctNames(parameters)) {
        const auto index = static_cast<std::uint32_t>(segments.size());
        segments.push_back({index, std::move(name), 0, takesMany(*parameters[index])});
    }
    return segments;
}

} // namespace fumlvm::simulation
