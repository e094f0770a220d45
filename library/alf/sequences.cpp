// Alf's SequenceFunctions. Positions count from 1. One that is out of range is no mistake: reading
// there gives no value, and changing there changes nothing.

#include "library/alf/sequences.h"

#include "library/foundation/packages.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace fumlvm::alf {
namespace {

using foundation::Function;
using foundation::Gives;

using ValueSet = std::unordered_set<const Value*, ValueHash, ValueEquality, HeapAllocator<const Value*>>;

auto isEqualTo(const Value& wanted) {
    return [&wanted](const Value& value) { return equal(value, wanted); };
}

auto isAmong(const Call& call, std::size_t argument) {
    ValueSet set(call.heap());
    for (const Value& value : call[argument].items())
        set.insert(&value);
    return [set = std::move(set)](const Value& value) { return set.contains(&value); };
}

std::int64_t lengthOf(const Value& sequence) {
    return static_cast<std::int64_t>(sequence.size());
}

/// Where argument 1 first is in argument 0, or 0.
std::int64_t positionOfElement(const Call& call) {
    const std::size_t index = call[0].indexOf(call[1]);
    return index == call[0].size() ? 0 : static_cast<std::int64_t>(index) + 1;
}

void giveBoolean(Call& call, bool result) {
    call.result() = Value::boolean(result);
}

void giveRange(Call& call, std::int64_t lower, std::int64_t upper) {
    lower = std::max<std::int64_t>(lower, 1);
    upper = std::min(upper, lengthOf(call[0]));
    if (lower <= upper)
        call.result() =
            call[0].slice(call.heap(), static_cast<std::size_t>(lower - 1), static_cast<std::size_t>(upper));
}

/// Argument 0 with `inserted` in place of the `removed` values from a position.
void giveSpliced(Call& call, std::int64_t position, std::int64_t removed, const Value& inserted) {
    call.result() = call[0];
    if (position >= 1 && position <= lengthOf(call[0]) + 1 - removed)
        call.result().splice(call.heap(), static_cast<std::size_t>(position - 1),
                             static_cast<std::size_t>(removed), inserted);
}

template <class Predicate>
void giveThose(Call& call, const Predicate& keep) {
    for (const Value& value : call[0].items())
        if (keep(value))
            call.result().append(call.heap(), value);
}

void include(Call& call) {
    call.result() = call[0];
    call.result().push(call.heap(), call[1]);
}

void exclude(Call& call) {
    call.result() = call[0];
    call.result().remove(call.heap(), call[1]);
}

void countElement(Call& call) {
    call.result() = Value::integer(std::ranges::count_if(call[0].candidatesFor(call[1]), isEqualTo(call[1])));
}

void includeAt(Call& call) {
    giveSpliced(call, call.integer(1), 0, call[2]);
}

void replaceAll(Call& call) {
    for (const Value& value : call[0].items())
        call.result().append(call.heap(), equal(value, call[1]) ? call[2] : value);
}

void removeDuplicates(Call& call) {
    ValueSet seen(call.heap());
    giveThose(call, [&](const Value& value) { return seen.insert(&value).second; });
}

constexpr std::string_view sequenceTest = "seq[0..*], return result: Boolean";
constexpr std::string_view elementTest = "seq[0..*], element, return result: Boolean";
constexpr std::string_view sequenceRelation = "seq1[0..*], seq2[0..*], return result: Boolean";
constexpr std::string_view sequenceOperator = "seq1[0..*], seq2[0..*], return result[0..*]";
constexpr std::string_view withElement = "seq[0..*], element[0..1], return result[0..*]";
constexpr std::string_view withoutElement = "seq[0..*], element, return result[0..*]";
constexpr std::string_view atIndex = "seq[0..*], index: Integer, element[0..1], return result[0..*]";
constexpr std::string_view replacement = "seq[0..*], element, newElement[0..1], return result[0..*]";

constexpr Function sequenceFunctions[] = {
    {"Size",
     "seq[0..*], return result: Integer",
     {},
     "The number of values.",
     [](Call& call) { call.result() = Value::integer(lengthOf(call[0])); }},
    {"IsEmpty", sequenceTest, "isEmpty ->isEmpty", "Whether there is no value.",
     [](Call& call) { giveBoolean(call, call[0].empty()); }},
    {"NotEmpty", sequenceTest, "notEmpty", "Whether there is a value.",
     [](Call& call) { giveBoolean(call, !call[0].empty()); }},
    {"Includes", elementTest, "contains ->contains", "Whether the element is in it.",
     [](Call& call) { giveBoolean(call, positionOfElement(call) != 0); }},
    {"Excludes",
     elementTest,
     {},
     "Whether the element is not in it.",
     [](Call& call) { giveBoolean(call, positionOfElement(call) == 0); }},
    {"Count",
     "seq[0..*], element, return result: Integer",
     {},
     "How often the element is in it.",
     countElement},
    {"IncludesAll", sequenceRelation, "includesAll", "Whether all of seq2 is in seq1.",
     [](Call& call) { giveBoolean(call, std::ranges::all_of(call[1].items(), isAmong(call, 0))); }},
    {"ExcludesAll", sequenceRelation, "excludesAll", "Whether none of seq2 is in seq1.",
     [](Call& call) { giveBoolean(call, std::ranges::none_of(call[1].items(), isAmong(call, 0))); }},
    {"Equals",
     sequenceRelation,
     {},
     "Whether they have equal values in the same order.",
     [](Call& call) { giveBoolean(call, equal(call[0], call[1])); }},
    {"IndexOf", "seq[0..*], element, return result: Integer[0..1]", "indexOf ->indexOf",
     "The element's first position.",
     [](Call& call) {
         if (const std::int64_t position = positionOfElement(call))
             call.result() = Value::integer(position);
     },
     Gives::Maybe},
    {"At",
     "seq[0..*], index: Integer, return result[0..1]",
     {},
     "The value at a position.",
     [](Call& call) { giveRange(call, call.integer(1), call.integer(1)); },
     Gives::Selection},
    {"First", "seq[0..*], return result[0..1]", "first", "The first value.",
     [](Call& call) { giveRange(call, 1, 1); }, Gives::Selection},
    {"Last", "seq[0..*], return result[0..1]", "last", "The last value.",
     [](Call& call) { giveRange(call, lengthOf(call[0]), lengthOf(call[0])); }, Gives::Selection},
    {"Subsequence", "seq[0..*], lower: Integer, upper: Integer, return result[0..*]",
     "subSequence subsequence subOrderedSet", "The values from lower to upper.",
     [](Call& call) { giveRange(call, call.integer(1), call.integer(2)); }, Gives::Selection},
    {"Union", sequenceOperator, {}, "The values of seq1, then those of seq2.", include, Gives::Selection},
    {"Intersection", sequenceOperator, "intersection", "The values of seq1 that are in seq2.",
     [](Call& call) { giveThose(call, isAmong(call, 1)); }, Gives::Selection},
    {"Difference", sequenceOperator, "difference excludingAll", "The values of seq1 that are not in seq2.",
     [](Call& call) { giveThose(call, std::not_fn(isAmong(call, 1))); }, Gives::Selection},
    {"Including", withElement, "including append", "With the element at the end.", include, Gives::Selection},
    {"IncludeAt", atIndex, "includeAt", "With the element at a position.", includeAt, Gives::Selection},
    {"InsertAt", atIndex, "insertAt", "With the element at a position.", includeAt, Gives::Selection},
    {"IncludeAllAt", "seq1[0..*], index: Integer, seq2[0..*], return result[0..*]", "includeAllAt",
     "With seq2 from a position.", includeAt, Gives::Selection},
    {"Excluding", withoutElement, "excluding", "Without any value equal to the element.", exclude,
     Gives::Selection},
    {"ExcludingOne", withoutElement, "excludingOne", "Without the first value equal to the element.",
     [](Call& call) { giveSpliced(call, positionOfElement(call), 1, {}); }, Gives::Selection},
    {"ExcludeAt", "seq[0..*], index: Integer, return result[0..*]", "excludeAt",
     "Without the value at a position.", [](Call& call) { giveSpliced(call, call.integer(1), 1, {}); },
     Gives::Selection},
    {"Replacing", replacement, "replacing", "With newElement for each value equal to the element.",
     replaceAll, Gives::Selection},
    {"ReplacingOne", replacement, "replacingOne", "With newElement for the first value equal to the element.",
     [](Call& call) { giveSpliced(call, positionOfElement(call), 1, call[2]); }, Gives::Selection},
    {"ReplacingAt", atIndex, "replacingAt", "With the element for the value at a position.",
     [](Call& call) { giveSpliced(call, call.integer(1), 1, call[2]); }, Gives::Selection},
    {"ToOrderedSet", "seq[0..*], return result[0..*]", "toOrderedSet asOrderedSet asSet", "Each value once.",
     removeDuplicates, Gives::Selection},
};

/// What OCL has beyond Alf.
constexpr Function oclFunctions[] = {
    {"Prepend", withElement, "prepend", "With the element at the start.",
     [](Call& call) { giveSpliced(call, 1, 0, call[1]); }, Gives::Selection},
    {"Reverse", "seq[0..*], return result[0..*]", "reverse", "The values from last to first.",
     [](Call& call) {
         for (std::size_t i = call[0].size(); i > 0; --i)
             call.result().append(call.heap(), call[0].items()[i - 1]);
     },
     Gives::Selection},
    {"AsSequence", "seq[0..*], return result[0..*]", "asSequence asBag flatten oclAsSet",
     "The same values: sequences never nest.", [](Call& call) { call.result() = call[0]; }, Gives::Selection},
};

/// Each assigns to its first argument what the other function gives.
constexpr std::pair<std::string_view, std::string_view> inPlaceFunctions[] = {
    {"add", "Including"},           {"addAll", "Union"},         {"addAt", "IncludeAt"},
    {"addAllAt", "IncludeAllAt"},   {"remove", "Excluding"},     {"removeAll", "Difference"},
    {"removeOne", "ExcludingOne"},  {"removeAt", "ExcludeAt"},   {"replace", "Replacing"},
    {"replaceOne", "ReplacingOne"}, {"replaceAt", "ReplacingAt"}};

/// With the type T for each parameter that has none.
std::string withTypeParameter(std::string_view signature) {
    std::string typed;
    for (const std::string_view parameter : split(signature, ",")) {
        const std::size_t bounds = std::min(parameter.find('['), parameter.size());
        typed.append(parameter.substr(0, bounds))
            .append(parameter.find(':') == std::string_view::npos ? ": T" : "");
        typed.append(parameter.substr(bounds)).append(",");
    }
    return typed;
}

void addCollectionFunction(Registry& registry, std::string_view name, std::string_view signature,
                           std::string_view summary, Native native) {
    // Papyrus has the package among the primitive behaviors.
    const std::string ids = fmt::format(
        "Alf-Library-CollectionFunctions-{0} Alf-Library-PrimitiveBehaviors-CollectionFunctions-{0}", name);
    registry.addFunction({"Alf::Library::CollectionFunctions",
                          name,
                          withTypeParameter(signature),
                          ids,
                          {},
                          summary,
                          std::move(native),
                          "T"});
}

} // namespace

void addCollectionFunctions(Registry& registry) {
    for (const Function& row : sequenceFunctions)
        addCollectionFunction(
            registry, toLower(row.name.substr(0, 1)).append(row.name.substr(1)), row.signature, row.summary,
            {.function = row.body,
             .rule = row.gives == Gives::Selection ? StaticRule::Selects : StaticRule::Declared,
             .total = row.gives == Gives::One});
    for (const auto& [name, other] : inPlaceFunctions) {
        const Function& row = *std::ranges::find(sequenceFunctions, other, &Function::name);
        const auto function = [body = row.body](Call& call) {
            body(call);
            call.result(1) = call.result();
        };
        addCollectionFunction(registry, name, fmt::format("inout {}", row.signature),
                              fmt::format("As {}, and assigns the result to the sequence.", other),
                              {.function = function, .rule = StaticRule::Selects});
    }
    addCollectionFunction(registry, "clear", "inout seq[0..*]", "Leaves the sequence empty.",
                          {[](Call& /*call*/) {}});
}

void addSequenceFunctions(Registry& registry) {
    foundation::addFunctions(registry, "Alf::Library::PrimitiveBehaviors::SequenceFunctions",
                             "Alf-Library-PrimitiveBehaviors-SequenceFunctions", sequenceFunctions);
    foundation::addFunctions(registry, "Expressions::Sequences", "Expressions-Sequences", oclFunctions);
}

} // namespace fumlvm::alf
