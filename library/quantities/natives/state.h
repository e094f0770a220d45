#pragma once

#include "library/quantities/natives/library.h"
#include "library/quantities/natives/tape.h"

#include <map>
#include <unordered_map>

namespace fumlvm::measurement {

/// A measure as a run keeps it: once, so that values carry only a pointer.
struct Tag {
    Measure measure;
    std::string shownKind;
    const Element* classifier = nullptr;
    bool isOfClassifier = false; ///< It was given that kind, and is not merely shown as it.
    Tape* tape = nullptr;        ///< The run's, for values that are used where it is not at hand.
};

/// A plan that has been worked out.
struct Step {
    Plan plan;
    const Tag* result = nullptr;
};

/// A measure from a compiled program, with the user's type that is its kind, if there is one.
struct Declared {
    Measure measure;
    const Element* type = nullptr;
};

using Tuple = std::array<double, Dimension::baseCount>;

/// A unit as a model spells it out. An empty name or symbol is the usual one.
struct UnitTuples {
    Tuple dimensions;
    Tuple factors;
    Tuple offsets;
    std::string name;
    std::string symbol;

    auto operator<=>(const UnitTuples&) const = default;
};

/// Throws Error unless the number is a small fraction.
Exponent exponentOf(double number);

enum class Rule : std::uint8_t {
    Sum,
    Difference,
    Product,
    Quotient,
    Remainder,
    Sides,
    Comparison,
    ZeroComparison,
    Uncertainty,
    Spread,
    Power,
    Conversion,
    Coherent,
    Naming,
    Unnaming,
    Number,
    Angle,
    Adoption,
    Assignment,
    Reassignment,
    UnitOf,
    UnitProduct,
    UnitQuotient,
    UnitPower,
};

/// The library's state in one world.
class MeasurementState final : public LibraryState {
public:
    MeasurementState(const Library& library, World& world);
    static MeasurementState& of(const Library& library, World& world) {
        return world.state<MeasurementState>(library, world);
    }
    void restart() override;

    const Library& library() const { return library_; }
    Heap& heap() const { return world_.heap(); }
    Tape& tape() const { return tape_; }

    /// That of a plain number.
    const Tag& number() const { return *number_; }
    const Tag& tagOf(const Measure& measure);
    const Tag& tagOf(const std::shared_ptr<const Declared>& declared);
    /// These two work each unit out once.
    const Tag& tagOfUnit(const UnitTuples& tuples);
    const Tag& tagOfUnit(std::string_view text);

    /// The step for a rule and its operands, which `plan` works out the first time. The second
    /// operand is a tag's address or a number's bits.
    template <class MakePlan>
    const Step& step(Rule rule, const void* first, std::uint64_t second, const MakePlan& plan) {
        const Key key{rule, std::bit_cast<std::uintptr_t>(first), second};
        Recent& recent = recent_[hashOf(key)];
        if (recent.key != key) [[unlikely]]
            recent = {key, &findStep(key, std::cref(plan))};
        return *recent.step;
    }
    template <class MakePlan>
    const Step& step(Rule rule, const Tag& a, const Tag& b, const MakePlan& plan) {
        return step(rule, &a, std::bit_cast<std::uintptr_t>(&b), plan);
    }

    /// A new source, or in Monte Carlo mode a draw from it.
    UReal makeSource(const Distribution& distribution, const Element* site);
    /// New sources with these estimates and uncertainties, jointly normal.
    std::vector<UReal> makeSources(std::span<const Distribution> normals,
                                   const std::vector<double>& coefficients, const Element* site);
    void setMode(UncertaintyMode mode) { mode_ = mode; }
    void nameSources(std::string_view name) { sourceName_ = name; }
    void requireCorrelatedSources() const;

private:
    struct Key {
        Rule rule{};
        std::uintptr_t first = 0;
        std::uint64_t second = 0;

        auto operator<=>(const Key&) const = default;
    };
    struct Recent {
        Key key;
        const Step* step = nullptr;
    };
    /// Lets sources live in the run's heap, which recycles their memory and counts it.
    struct Memory final : std::pmr::memory_resource {
        explicit Memory(Heap& from) : heap(from) {}
        void* do_allocate(std::size_t bytes, std::size_t /*alignment*/) override {
            return heap.allocate(bytes);
        }
        void do_deallocate(void* block, std::size_t bytes, std::size_t /*alignment*/) override {
            heap.deallocate(block, bytes);
        }
        bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

        Heap& heap;
    };

    static constexpr unsigned recentBits = 8;
    static std::size_t hashOf(const Key& key) {
        return (key.first * 31 + key.second + static_cast<unsigned>(key.rule)) * 0x9e3779b97f4a7c15U >>
               (64 - recentBits);
    }
    const Step& findStep(const Key& key, const std::function<Plan()>& plan);
    void forgetDeadPrograms();
    const Element* classifierFor(const Kind& kind) const;
    std::string nameFor(const Element* site) const;
    std::optional<std::size_t> claimCorrelatedRow(const Distribution& distribution, const Element* site);
    std::shared_ptr<const Origin> originFor(const Element* site, const Distribution& distribution);

    const Library& library_;
    World& world_;
    Tape& tape_;
    Memory memory_;
    std::uint32_t sourcesMade_ = 0;
    std::multimap<std::string, Tag> tags_; ///< By their unit's symbol.
    std::map<std::string, const Tag*, std::less<>> texts_;
    std::map<UnitTuples, const Tag*> tuples_;
    std::map<Key, Step> steps_;
    std::array<Recent, std::size_t{1} << recentBits> recent_{};
    /// Held so that no other can come to have the address by which its step is found.
    std::vector<std::shared_ptr<const Declared>> adopted_;
    std::size_t adoptedAndAlive_ = 0;
    const Tag* number_ = nullptr;

    UncertaintyMode mode_;
    std::string sourceName_;
    std::unordered_map<const Element*, std::shared_ptr<const Origin>> origins_;
    std::vector<bool> isCorrelatedMade_;
    std::vector<double> correlatedDraw_;
};

} // namespace fumlvm::measurement
