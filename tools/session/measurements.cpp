#include "tools/session/measurements.h"

#include "vm/engine/machine.h"
#include "vm/support/text.h"

namespace fumlvm {
namespace {

void writeExponent(JsonWriter& json, Exponent exponent) {
    exponent.denominator() == 1 ? json.integer(exponent.numerator()) : json.real(exponent.value());
}

void writeDimension(JsonWriter& json, const Dimension& dimension) {
    json.key("dimensions").beginArray();
    for (const Exponent exponent : dimension.exponents())
        writeExponent(json, exponent);
    json.end();
    if (dimension.others().empty())
        return;
    json.key("otherDimensions").beginObject();
    for (const auto& [base, exponent] : dimension.others())
        writeExponent(json.key(base), exponent);
    json.end();
}

} // namespace

void writeMembers(JsonWriter& json, const Unit& unit) {
    json.key("symbol").string(unit.symbol()).key("name").string(unit.name());
    if (!unit.isGeneral())
        json.key("factor").real(unit.factor()).key("offset").real(unit.offset());
    writeDimension(json, unit.dimension());
}

void writeNativeMembers(JsonWriter& json, const Value& value) {
    const std::string_view kind = kindNameIn(value);
    json.key("type").string(kind.empty() ? value.as<NativeValue>().classifier().name() : kind);
    if (const UReal* number = numberIn(value))
        json.key("x").real(number->x()).key("u").real(number->u());
    if (const Measure* measure = measureIn(value))
        writeDimension(json.key("unit").string(measure->unit.symbol()), measure->unit.dimension());
    if (const std::optional<Unit> unit = unitIn(value))
        writeMembers(json, *unit);
    json.key("text").string(toText(value));
}

double secondsIn(std::string_view text, Workspace& workspace) {
    if (const std::optional<double> seconds = parseReal(trim(text)))
        return *seconds;
    const Routine& routine = *workspace.compiler().expression(text, {.isTyped = true}).routine;
    Machine machine(workspace.compiler().finish(), {});
    const Value value = machine.evaluate(routine);
    if (const std::optional<Quantity> time = quantityIn(value))
        return time->convertTo("s").value().x();
    throw Error("type-mismatch", "it is " + describeKind(value));
}

} // namespace fumlvm
