#pragma once

// Expected values, and how actual ones are held against them.

#include "tools/suites/closeness.h"
#include "tools/suites/result.h"
#include "tools/suites/suite.h"

namespace fumlvm::suites {

/// A Datum, compiled. Whether its text is a String, a literal or an expression is settled by the value
/// that it meets, since outputs need not have types.
struct Pattern {
    const Datum* datum = nullptr;
    const Routine* expression = nullptr;
    std::string problem;             ///< Why its text is no expression.
    const Routine* reader = nullptr; ///< In a table: gives this attribute of its one input.
    std::vector<Pattern> items;
};

/// Names are looked up from `scope`. Throws an Error, with a line but no file, if no class has an attribute.
Pattern patternOf(const Datum& datum, Compiler& compiler, const Element& scope);

/// Holds a run's values against patterns, and notes where they differ. Under Monte Carlo it sees each
/// sample's.
class Matcher {
public:
    /// `machine` made the values, and `oracle`, which has a world of its own, evaluates the patterns.
    Matcher(const Test& test, Machine& machine, Machine& oracle, Failures& failures)
        : test_(test), machine_(machine), oracle_(oracle), failures_(failures) {}

    /// Gives the tolerance of that name its bounds. Throws Error if one is no number or quantity.
    void setTolerance(const std::string& name, const std::vector<Pattern>& absolute);
    /// While it is set, the machine's run is at rest, and must be left as it is.
    void setUnderWay(bool isUnderWay) { isUnderWay_ = isUnderWay; }
    Value evaluate(const Routine& routine, const Value& context, std::span<const Value> inputs) {
        return isUnderWay_ ? machine_.inspect(routine, context, inputs)
                           : machine_.evaluate(routine, context, inputs);
    }

    /// `name` is that of an output, or whatever else the values are.
    void match(const std::string& name, const Pattern& pattern, const Value& actual);
    /// For the number of a class's objects, to which no tolerance applies.
    void matchCount(const std::string& name, const Pattern& pattern, std::size_t actual);

    /// Under Monte Carlo: counts an output's value, if it is among those whose shares are expected.
    void tally(const Datum& shares, const Value& actual);
    /// Under Monte Carlo, after the last sample: matches the distributions.
    void matchSamples();

private:
    /// What is being matched: `sections[2].duration`.
    struct Place {
        std::string path;
        const Bounds* bounds = nullptr;
    };

    /// The samples that one expected number is to be the summary of.
    struct Pool {
        Place place;
        const Pattern* pattern = nullptr;
        Quantity expected;
        std::vector<double> samples;
    };

    bool pool(const Place& place, const Pattern& pattern, const Value& expected, const Value& actual);
    Place within(const Place& outer, const std::string& name) const;
    void match(const Place& place, const Pattern& pattern, const Value& actual);
    void matchList(const Place& place, const Pattern& pattern, const Value& actual);
    void matchTable(const Place& place, const Pattern& pattern, const Value& actual);
    void matchSingle(const Place& place, const Pattern& pattern, const Value& actual);
    Value valueOf(const Pattern& pattern);
    void fail(const Place& place, const Pattern& pattern, const Value& actual, std::string_view how);

    const Test& test_;
    Machine& machine_;
    Machine& oracle_;
    Failures& failures_;
    std::map<std::string, Bounds> bounds_{{"", {}}};
    bool isUnderWay_ = false;
    std::vector<Pool> pools_;
    std::map<const Datum*, std::uint64_t> hits_;
};

/// The text, cut short if it would flood a report.
std::string abridged(std::string text);

} // namespace fumlvm::suites
