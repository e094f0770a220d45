#include "library/foundation/foundation.h"

#include "library/foundation/packages.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace foundation {

void addFunctions(Registry& registry, std::string_view package, std::string_view packageId,
                  std::span<const Function> functions) {
    registry.addPackage(package, packageId);
    for (const Function& row : functions) {
        const std::string id = row.idTail.empty() ? "" : fmt::format("{}-{}", packageId, row.idTail);
        registry.addFunction(
            {package, row.name, row.signature, id, row.spellings, row.summary,
             Native{.function = row.body,
                    .onIntegers = row.onIntegers,
                    .onReals = row.onReals,
                    .rule = row.gives == Gives::Selection ? StaticRule::Selects : StaticRule::Declared,
                    .total = row.gives == Gives::One}});
    }
}

void warnOfNoValue(const Call& call, std::string code, std::string_view reason) {
    if (call.world().needsResults)
        throw Error(std::move(code), std::string(reason),
                    "test the argument first, as in if(x > 0, 1 / x, 0)");
    call.warn(std::move(code), fmt::format("{}, so there is no result", reason),
              "test the argument first, or let what follows accept no value");
}

void writePlainText(const Value& value, const TextSink& sink) {
    value.is(ValueKind::String) ? sink(value.asString()) : writeText(value, sink);
}

} // namespace foundation

namespace {

/// moliz's library has its own ids for what are fUML's functions, with the same parameters.
constexpr std::pair<std::string_view, std::string_view> molizIds[] = {
    {"_3TibUP5mEeKhOLIPJNigwA", "_0"},
    {"_Ep9p4P5nEeKhOLIPJNigwA", "PrimitiveBehaviors"},
    {"_HZ9sUP5nEeKhOLIPJNigwA", "PrimitiveBehaviors-IntegerFunctions"},
    {"_3NE5YN_aEeKxs-T-7hfQjA", "PrimitiveBehaviors-IntegerFunctions-plus"},
    {"_OuH2cP5nEeKhOLIPJNigwA", "PrimitiveBehaviors-IntegerFunctions-minus"},
    {"_QeNUAP5nEeKhOLIPJNigwA", "PrimitiveBehaviors-IntegerFunctions-times"},
    {"_RYCfAP5nEeKhOLIPJNigwA", "PrimitiveBehaviors-IntegerFunctions-Div"},
    {"_YKE6YN_lEeKxs-T-7hfQjA", "PrimitiveBehaviors-IntegerFunctions-lt"},
    {"_WzjFcP5nEeKhOLIPJNigwA", "PrimitiveBehaviors-IntegerFunctions-gt"},
    {"_ZERK4P5nEeKhOLIPJNigwA", "PrimitiveBehaviors-IntegerFunctions-le"},
    {"_ZERK5P5nEeKhOLIPJNigwA", "PrimitiveBehaviors-IntegerFunctions-ge"},
    {"_iTrf8At-EeWBsYpMD7jZ8Q", "PrimitiveBehaviors-IntegerFunctions-ToUnlimitedNatural"},
    {"_JfnxQP5nEeKhOLIPJNigwA", "PrimitiveBehaviors-ListFunctions"},
    {"_ZIrtIN_kEeKxs-T-7hfQjA", "PrimitiveBehaviors-ListFunctions-ListSize"},
    {"_hUXVIN_kEeKxs-T-7hfQjA", "PrimitiveBehaviors-ListFunctions-ListGet"},
};

void molizIndexOf(Call& call) {
    const std::span<const Value> list = call[0].items();
    const auto found = std::ranges::find_if(list, [&](const Value& v) { return equal(v, call.single(1)); });
    call.result() = Value::integer(found == list.end() ? 0 : found - list.begin() + 1);
}

void addMolizLibrary(Registry& registry) {
    for (const auto& [theirs, ours] : molizIds)
        registry.addId(theirs, *registry.library().published(ours));
    registry.addFunction({"Moliz",
                          "ListIndexOf",
                          "list[0..*], object, out result: Integer",
                          "_f8ZgUP5nEeKhOLIPJNigwA",
                          {},
                          "The first position of a value in a list, or 0.",
                          {.function = molizIndexOf, .total = true}});
}

} // namespace

void registerFoundation(Registry& registry) {
    registry.addPackage("FoundationalModelLibrary", "_0");
    registry.addPackage("FoundationalModelLibrary::PrimitiveBehaviors", "PrimitiveBehaviors");
    // Overloads are tried in this order, and a Real or UnlimitedNatural parameter takes an Integer too.
    foundation::addIntegerFunctions(registry);
    foundation::addRealFunctions(registry);
    foundation::addUnlimitedNaturalFunctions(registry);
    foundation::addBooleanFunctions(registry);
    foundation::addStringFunctions(registry);
    foundation::addListFunctions(registry);
    foundation::addInputOutput(registry);
    addMolizLibrary(registry);
}

} // namespace fumlvm
