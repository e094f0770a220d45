#pragma once

// The single values that a run's outputs consist of, described in plain data that outlives the run.

#include "vm/runtime/printing.h"
#include "vm/runtime/structured.h"

#include <functional>
#include <map>
#include <optional>
#include <unordered_set>

namespace fumlvm::simulation {

/// One value of an output parameter, or of an attribute.
struct PathSegment {
    std::uint32_t index = 0; ///< Among the outputs, or the attributes.
    std::string name;
    std::uint32_t position = 0; ///< Among its values, from 0.
    bool isMany = false;

    auto operator<=>(const PathSegment&) const = default;
};

/// Where a single value lies: an output, then any attributes.
using Path = std::vector<PathSegment>;

/// "velocity", "sections[2].duration".
std::string toText(const Path& path);

/// What a value's number means.
struct Scale {
    std::string type;  ///< "Length", "UReal", "Real", "Integer", "Boolean", an enumeration's name...
    std::string unit;  ///< The symbol.
    double factor = 1; ///< With the offset, as in Unit. Zero where the unit is not linear in SI.
    double offset = 0;
    std::vector<double> dimensions; ///< Empty unless it is a quantity.
    std::map<std::string, double> otherDimensions;

    bool convertsTo(const Scale& other) const;
    double converted(double x, const Scale& to) const;
    /// The same for an uncertainty or any other difference.
    double convertedDifference(double difference, const Scale& to) const;

    auto operator<=>(const Scale&) const = default;
};

/// The number, followed by the unit if there is one.
std::string withUnit(const std::string& number, const Scale& scale);

Scale scaleOf(const Value& value);

/// Gives the scales of one world's numbers, quickly where one is like the one before.
class ScaleCache {
public:
    /// It is valid until the next call.
    const Scale& of(const Value& number);

private:
    ValueKind kind_ = ValueKind::None;
    const void* measure_ = nullptr;
    Scale scale_;
};

/// The estimate of a number, UReal or quantity.
std::optional<double> estimateOf(const Value& value);
/// A String or literal as it is; any other value as it is printed.
std::string labelOf(const Value& value);

struct Measurand {
    Path path;
    Scale scale;

    auto operator<=>(const Measurand&) const = default;
};

/// Visits the single values in outputs, going into objects, each once, and data values.
class Leaves {
public:
    /// Values that lie within more objects than this are not visited.
    static constexpr std::size_t deepest = 8;

    /// A PathSegment that is cheap to make and compare.
    struct Step {
        const Element* attribute = nullptr; ///< Null for an output.
        std::uint32_t index = 0;
        std::uint32_t position = 0;

        bool operator==(const Step&) const = default;
    };
    using Visitor = std::function<void(const Value&)>;

    /// `outputs` has the first segment for each output.
    explicit Leaves(std::vector<PathSegment> outputs) : outputs_(std::move(outputs)) {}

    /// Throws a limit Error where a PrintBudget does.
    void visit(std::span<const Value> outputs, const Visitor& visitor);
    /// These two say where the value that is being visited lies.
    const std::vector<Step>& steps() const { return steps_; }
    Path path() const;

private:
    /// A measurand, with its path and statistics, takes this many times the memory of a value.
    static constexpr std::size_t weight = 256;

    void visitSlots(std::span<const Value> slots, const Type* type, const Visitor& visitor);
    bool enters(const Value& value);

    std::vector<PathSegment> outputs_;
    std::vector<Step> steps_;
    std::unordered_set<const Object*> seen_;
    PrintBudget budget_{deepest, weight};
};

/// The first segment of each of these output parameters.
std::vector<PathSegment> segmentsOf(const Elements& parameters);

} // namespace fumlvm::simulation
