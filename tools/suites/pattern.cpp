#include "tools/suites/pattern.h"

#include "tools/simulation/measurand.h"
#include "vm/model/uml.h"
#include "vm/runtime/printing.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::suites {
namespace {

using Kind = Datum::Kind;
using Discrepancy = std::optional<std::string>;

constexpr std::string_view notAsExpected = "is not as expected";

const Routine& readerOf(const Datum& member, Compiler& compiler, const Element& scope) {
    try {
        return *compiler
                    .expression(fmt::format("owner.`{}`", member.key),
                                {.element = &scope, .variables = {{"owner"}}})
                    .routine;
    } catch (const Error& error) {
        throw Error("unknown-name", fmt::format("no class or data type has an attribute '{}'", member.key),
                    error.diagnostic().remedy, {.line = member.line});
    }
}

bool isWhole(const Value& value) {
    return value.is(ValueKind::Integer) || value.is(ValueKind::Natural);
}

std::optional<Quantity> amountIn(const Value& value) {
    if (value.is(ValueKind::Real))
        return Quantity(value.asReal());
    if (value.is(ValueKind::Integer) || (isWhole(value) && value.asInteger() != Value::unlimited))
        return Quantity(static_cast<double>(value.asInteger()));
    if (const std::optional<UReal> number = urealIn(value))
        return Quantity(*number);
    return quantityIn(value);
}

std::string countText(std::size_t count) {
    return count == 0 ? "no value" : fmt::format("{} value{}", count, count == 1 ? "" : "s");
}

std::string wrongCount(std::size_t expected, std::size_t actual) {
    return expected == 1 && actual == 0 ? "has no value"
                                        : fmt::format("has {}, not {}", countText(actual), expected);
}

Discrepancy between(const Value& expected, const Value& actual, const Bounds& bounds);

Discrepancy betweenItems(std::span<const Value> expected, std::span<const Value> actual,
                         const Bounds& bounds) {
    if (expected.size() != actual.size())
        return wrongCount(expected.size(), actual.size());
    for (std::size_t i = 0; i < expected.size(); ++i)
        if (const Discrepancy found = between(expected[i], actual[i], bounds))
            return fmt::format("has an item {} that {}", i + 1, *found);
    return std::nullopt;
}

/// The two are of different worlds, which share no types.
Discrepancy between(const Value& expected, const Value& actual, const Bounds& bounds) {
    if (!expected.isSingle() || !actual.isSingle())
        return betweenItems(expected.items(), actual.items(), bounds);
    const std::optional<Quantity> wanted = amountIn(expected);
    const std::optional<Quantity> found = amountIn(actual);
    if (wanted && found && isWhole(expected) && isWhole(actual) && !bounds.isStated())
        return expected.asInteger() == actual.asInteger() ? Discrepancy() : std::string(notAsExpected);
    if (wanted && found)
        return discrepancy(*wanted, *found, bounds);
    if (expected.kind() != actual.kind())
        return fmt::format("is {}, not {}", describeKind(actual), describeKind(expected));
    if (expected.is(ValueKind::Object))
        return "is an object, which takes a table of its attributes";
    if (expected.is(ValueKind::Data) && typeOf(expected)->classifiers() == typeOf(actual)->classifiers())
        return betweenItems(expected.as<DataValue>().slots(), actual.as<DataValue>().slots(), bounds);
    const std::optional<Unit> unit = unitIn(expected);
    return (unit ? unit == unitIn(actual) : equal(expected, actual)) ? Discrepancy()
                                                                     : std::string(notAsExpected);
}

bool isNamed(const Element& element, const std::string& name) {
    return name == element.name() || ("::" + element.qualifiedName()).ends_with("::" + name);
}

bool isOfType(const Value& value, const std::string& name) {
    const Elements classifiers =
        typeOf(value) ? typeOf(value)->classifiers() : Elements{&value.as<NativeValue>().classifier()};
    return std::ranges::any_of(classifiers, [&](const Element* classifier) {
        return std::ranges::any_of(ancestorsOf(*classifier),
                                   [&](const Element* ancestor) { return isNamed(*ancestor, name); });
    });
}

} // namespace

std::string abridged(std::string text) {
    std::size_t longest = 2000;
    if (text.size() <= longest)
        return text;
    while (longest > 0 && !startsCharacter(text[longest]))
        --longest;
    return text.erase(longest) + "…";
}

Pattern patternOf(const Datum& datum, Compiler& compiler, const Element& scope) {
    Pattern pattern{&datum};
    for (const Datum& item : datum.items) {
        Pattern& part = pattern.items.emplace_back(patternOf(item, compiler, scope));
        if (datum.is(Kind::Table) && item.key != typeKey)
            part.reader = &readerOf(item, compiler, scope);
    }
    try {
        if (datum.is(Kind::Text))
            pattern.expression =
                compiler.expression(datum.text, {.element = &scope, .isTyped = true}).routine;
    } catch (const Error& error) {
        pattern.problem = error.what();
    }
    return pattern;
}

Value Matcher::valueOf(const Pattern& pattern) {
    const Datum& datum = *pattern.datum;
    switch (datum.kind) {
    case Kind::Boolean: return Value::boolean(datum.text == "true");
    case Kind::Integer: return Value::integer(parseInteger(datum.text).value());
    case Kind::Real: return Value::real(parseReal(datum.text).value());
    default: break;
    }
    if (!pattern.expression)
        throw Error("bad-input", pattern.problem, "", test_.at(datum));
    return oracle_.evaluate(*pattern.expression);
}

void Matcher::setTolerance(const std::string& name, const std::vector<Pattern>& absolute) {
    const Tolerance& tolerance = test_.tolerances.at(name);
    Bounds& bounds = bounds_[name] = {tolerance.relative, {}, tolerance.k, tolerance.u};
    for (const Pattern& pattern : absolute) {
        const std::optional<Quantity> bound = amountIn(valueOf(pattern));
        if (!bound || bound->value().x() < 0)
            throw Error("bad-input", fmt::format("the tolerance {} is no size", pattern.datum->text),
                        "give a number or quantity that is not negative", test_.at(*pattern.datum));
        bounds.absolute.push_back(*bound);
    }
}

Matcher::Place Matcher::within(const Place& outer, const std::string& name) const {
    const auto own = bounds_.find(name);
    return {outer.path.empty() ? name : outer.path + "." + name,
            own == bounds_.end() ? outer.bounds : &own->second};
}

void Matcher::match(const std::string& name, const Pattern& pattern, const Value& actual) {
    match(within({.bounds = &bounds_.at("")}, name), pattern, actual);
}

void Matcher::matchCount(const std::string& name, const Pattern& pattern, std::size_t actual) {
    const Bounds exact;
    match({fmt::format("the number of {} objects", name), &exact}, pattern,
          Value::integer(static_cast<std::int64_t>(actual)));
}

void Matcher::match(const Place& place, const Pattern& pattern, const Value& actual) {
    try {
        if (pattern.datum->is(Kind::List))
            matchList(place, pattern, actual);
        else if (pattern.datum->is(Kind::Table))
            matchTable(place, pattern, actual);
        else
            matchSingle(place, pattern, actual);
    } catch (const Error& error) {
        fail(place, pattern, actual, notAsExpected);
        failures_.back().diagnostic.related.push_back({error.what()});
    }
}

void Matcher::matchList(const Place& place, const Pattern& pattern, const Value& actual) {
    if (pattern.items.size() != actual.size())
        return fail(place, pattern, actual, wrongCount(pattern.items.size(), actual.size()));
    for (std::size_t i = 0; i < pattern.items.size(); ++i)
        match({fmt::format("{}[{}]", place.path, i + 1), place.bounds}, pattern.items[i], actual.items()[i]);
}

void Matcher::matchTable(const Place& place, const Pattern& pattern, const Value& actual) {
    if (!actual.isSingle())
        return fail(place, pattern, actual, wrongCount(1, actual.size()));
    if (!typeOf(actual) && !actual.is(ValueKind::Native))
        return fail(place, pattern, actual,
                    fmt::format("is {}, which has no attributes", describeKind(actual)));
    for (const Pattern& member : pattern.items) {
        if (member.reader)
            match(within(place, member.datum->key), member, evaluate(*member.reader, {}, std::array{actual}));
        else if (!isOfType(actual, member.datum->text))
            fail(place, member, actual, "is of another type");
    }
}

void Matcher::matchSingle(const Place& place, const Pattern& pattern, const Value& actual) {
    const std::string& text = pattern.datum->text;
    if (pattern.datum->is(Kind::Text) && actual.is(ValueKind::String)) {
        if (actual.asString() != text) {
            fail(place, pattern, actual, notAsExpected);
            failures_.back().expected = excerptOf(Value::string(oracle_.world().heap(), text));
        }
    } else if (actual.is(ValueKind::Literal)) {
        if (!isNamed(actual.asLiteral(), text))
            fail(place, pattern, actual, notAsExpected);
    } else if (!actual.isSingle() && !pattern.problem.empty()) {
        fail(place, pattern, actual, wrongCount(1, actual.size()));
    } else if (const Value expected = valueOf(pattern); !pool(place, pattern, expected, actual)) {
        // The comparison walks the expected value as a printer would.
        PrintBudget().admit(expected);
        if (const Discrepancy found = between(expected, actual, *place.bounds))
            fail(place, pattern, actual, *found);
    }
}

/// Whether the value is kept for matchSamples(). What is expected exactly must hold in each sample instead.
bool Matcher::pool(const Place& place, const Pattern& pattern, const Value& expected, const Value& actual) {
    const std::optional<Quantity> wanted = test_.settings.isMonteCarlo ? amountIn(expected) : std::nullopt;
    const std::optional<Quantity> found = wanted ? amountIn(actual) : std::nullopt;
    if (!found || (wanted->value().isExact() && !place.bounds->isStated()))
        return false;
    auto kept = std::ranges::find(pools_, &pattern, &Pool::pattern);
    if (kept == pools_.end()) {
        planComparison(wanted->measure(), found->measure(), UnitRules::Convert);
        kept = pools_.insert(kept, {place, &pattern, *wanted});
    }
    kept->samples.push_back(Conversion(found->unit(), wanted->unit())(found->value().x()));
    return true;
}

void Matcher::tally(const Datum& shares, const Value& actual) {
    if (const Datum* share = shares.find(simulation::labelOf(actual)))
        ++hits_[share];
}

void Matcher::matchSamples() {
    for (const auto& [place, pattern, expected, samples] : pools_) {
        if (const Discrepancy found = discrepancy(expected, samples, *place.bounds)) {
            fail(place, *pattern, {}, *found);
            failures_.back().actual = toText(Quantity(summaryOf(samples), expected.unit()));
        }
    }
    const std::uint64_t samples = test_.settings.samples;
    for (const Datum& shares : test_.frequencies.items) {
        const Place place = within({.bounds = &bounds_.at("")}, shares.key);
        for (const Datum& share : shares.items)
            if (!fitsShare(parseReal(share.text).value(), hits_[&share], samples, *place.bounds))
                fail(place, {&share},
                     Value::real(static_cast<double>(hits_[&share]) / static_cast<double>(samples)),
                     fmt::format("is {} in another share of the samples", share.key));
    }
}

void Matcher::fail(const Place& place, const Pattern& pattern, const Value& actual, std::string_view how) {
    failures_.push_back({.diagnostic = {.code = "unexpected-value",
                                        .message = fmt::format("{} {}", place.path, how),
                                        .remedy = remedyFor(how, *place.bounds),
                                        .location = test_.at(*pattern.datum)},
                         .expected = abridged(toText(*pattern.datum)),
                         .actual = actual.empty() ? "(no value)" : excerptOf(actual)});
    if (place.path.starts_with("self.") && place.path.find('[') == std::string::npos)
        failures_.back().watches = {place.path};
}

} // namespace fumlvm::suites
