#pragma once

#include "library/uncertainty/statistics.h"
#include "library/units/unit.h"
#include "vm/runtime/world.h"

#include <map>

namespace fumlvm::measurement {

/// The arithmetic of one Monte Carlo sample. If the run did nothing else with what it drew, every sample
/// takes the same path through the model, and replaying the tape gives its numbers without a run.
///
/// A number that depends on a draw is labelled with its slot, and its copies keep that label. Any use of one
/// that is not noted as arithmetic spoils the tape. A number without a label is then a constant.
class Tape final : public LibraryState {
public:
    enum class Code : std::uint8_t { Draw, Convert, Settle, Add, Subtract, Multiply, Divide };
    using Slot = std::uint32_t;

    /// Records until the world restarts, or the tape is spoilt. `random` is the run's generator.
    void start(const Random& random);
    void restart() override;
    void spoil() { isRecording_ = false; }
    /// Whether it is still recording, and nothing else, such as random(), has used the run's generator.
    bool isFaithful(Random random) const;

    void noteUse(const UReal& x) {
        if (x.label() != 0) [[unlikely]]
            spoil();
    }
    // These give a result, and note how it came about.
    UReal draw(const Distribution& distribution, Random& random);
    UReal converted(const UReal& x, const Conversion& conversion);
    UReal settled(const UReal& x);
    /// Labels the result of an operation that has been done.
    void noteArithmetic(Code code, const UReal& a, const UReal& b, UReal& result);

    /// Where a replay leaves this number of the recorded run.
    Slot slotOf(const UReal& x);
    /// False if a number is not finite, which in a run would be a fault. `slots` is empty, or from an
    /// earlier replay.
    bool replay(Random& random, std::vector<double>& slots) const;

private:
    struct Instruction {
        Code code = Code::Draw;
        Slot a = 0; ///< An operand; for a draw, the index of its distribution.
        Slot b = 0; ///< The other; for a conversion, its index.

        auto operator<=>(const Instruction&) const = default;
    };

    void add(Instruction instruction, UReal& result);
    double resultOf(Instruction instruction, Random& random, const double* slots) const;

    bool isRecording_ = false;
    Random random_;                                          ///< The generator as the last draw left it.
    std::vector<std::pair<Instruction, Slot>> instructions_; ///< Each with the slot that it fills.
    /// The slots before a replay, which have the constants. Slot 0 is unused, as 0 is no label.
    std::vector<double> slots_;
    std::vector<Distribution> distributions_;
    std::vector<Conversion> conversions_;
    std::map<Instruction, Slot> known_;       ///< So that what a run works out twice is replayed once.
    std::map<std::uint64_t, Slot> constants_; ///< By their bits.
};

} // namespace fumlvm::measurement
