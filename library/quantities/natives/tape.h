#pragma once

#include "library/uncertainty/statistics.h"
#include "library/units/unit.h"
#include "vm/runtime/world.h"

#include <unordered_map>

namespace fumlvm::measurement {

/// The arithmetic of one Monte Carlo sample. If the run did nothing else with what it drew, every sample
/// takes the same path through the model, and replaying the tape gives its numbers without a run.
///
/// A random number is known by its bits, so that copies need not be followed. Any use of one that is not
/// noted as arithmetic spoils the tape, and so does a number that could be mistaken for another.
class Tape final : public LibraryState {
public:
    enum class Code : std::uint8_t { Constant, Draw, Convert, Add, Subtract, Multiply, Divide };
    using Slot = std::uint32_t;

    /// Records until the world restarts, or the tape is spoilt.
    void start() { isRecording_ = true; }
    void restart() override;
    bool isRecording() const { return isRecording_; }
    void spoil() { isRecording_ = false; }

    void noteUse(double x) {
        if (isRecording_ && find(x)) [[unlikely]]
            spoil();
    }
    void noteDraw(const Distribution& distribution, double result);
    /// Gives the converted number.
    double noteConversion(double x, const Conversion& conversion);
    void noteArithmetic(Code code, double a, double b, double result);

    /// Where a replay leaves this number of the recorded run.
    Slot slotOf(double x);
    /// False if a number is not finite, which in a run would be a fault.
    bool replay(Random& random, std::vector<double>& slots) const;

private:
    struct Instruction {
        Code code = Code::Constant;
        Slot a = 0; ///< An operand; for a constant or draw, its index.
        Slot b = 0; ///< The other; for a conversion, its index.

        bool operator==(const Instruction&) const = default;
    };

    std::optional<Slot> find(double x) const;
    void add(Instruction instruction, double result);
    double resultOf(Instruction instruction, Random& random, const double* slots) const;

    bool isRecording_ = false;
    std::vector<Instruction> instructions_; ///< Each fills the slot that has its index.
    std::vector<double> constants_;
    std::vector<Distribution> distributions_;
    std::vector<Conversion> conversions_;
    std::unordered_map<double, Slot> slots_;
    std::unordered_map<std::uint64_t, Slot> constantSlots_;
};

} // namespace fumlvm::measurement
