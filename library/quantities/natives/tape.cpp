#include "library/quantities/natives/tape.h"

namespace fumlvm::measurement {
namespace {

constexpr std::size_t mostInstructions = 100'000;

/// Whether it has so few digits that a constant of the model might be the same.
bool isRound(double x) {
    return static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(x)) == 0;
}

template <class T>
Tape::Slot indexOfAdded(std::vector<T>& all, const T& one) {
    all.push_back(one);
    return static_cast<Tape::Slot>(all.size() - 1);
}

} // namespace

void Tape::restart() {
    if (isRecording_ || !instructions_.empty())
        *this = {};
}

std::optional<Tape::Slot> Tape::find(double x) const {
    const auto found = slots_.find(x);
    return found == slots_.end() ? std::nullopt : std::optional(found->second);
}

Tape::Slot Tape::slotOf(double x) {
    if (const std::optional<Slot> slot = find(x))
        return *slot;
    const auto [known, isNew] = constantSlots_.try_emplace(std::bit_cast<std::uint64_t>(x));
    if (isNew)
        known->second = indexOfAdded(instructions_, {Code::Constant, indexOfAdded(constants_, x)});
    return known->second;
}

void Tape::add(Instruction instruction, double result) {
    if (const std::optional<Slot> same = find(result)) {
        if (instructions_[*same] != instruction)
            spoil();
    } else if (isRound(result) || constantSlots_.contains(std::bit_cast<std::uint64_t>(result)) ||
               instructions_.size() >= mostInstructions) {
        spoil();
    } else {
        slots_.emplace(result, indexOfAdded(instructions_, instruction));
    }
}

void Tape::noteDraw(const Distribution& distribution, double result) {
    if (isRecording_)
        add({Code::Draw, indexOfAdded(distributions_, distribution)}, result);
}

double Tape::noteConversion(double x, const Conversion& conversion) {
    const double result = conversion(x);
    if (const std::optional<Slot> slot = find(x); slot && isRecording_ && !conversion.isIdentity())
        add({Code::Convert, *slot, indexOfAdded(conversions_, conversion)}, result);
    return result;
}

void Tape::noteArithmetic(Code code, double a, double b, double result) {
    const double neutral = code == Code::Add || code == Code::Subtract ? 0 : 1;
    const bool commutes = code == Code::Add || code == Code::Multiply;
    const bool isCopy = b == neutral || (commutes && a == neutral);
    if (isRecording_ && !isCopy && (find(a) || find(b)))
        add({code, slotOf(a), slotOf(b)}, result);
}

double Tape::resultOf(Instruction instruction, Random& random, const double* slots) const {
    const auto [code, a, b] = instruction;
    switch (code) {
    case Code::Draw: return distributions_[a].draw(random);
    case Code::Convert: return conversions_[b](slots[a]);
    case Code::Add: return slots[a] + slots[b];
    case Code::Subtract: return slots[a] - slots[b];
    case Code::Multiply: return slots[a] * slots[b];
    case Code::Divide: return slots[a] / slots[b];
    default: return constants_[a];
    }
}

bool Tape::replay(Random& random, std::vector<double>& slots) const {
    slots.resize(instructions_.size());
    bool areFinite = true;
    try {
        for (double* next = slots.data(); const Instruction instruction : instructions_) {
            *next = resultOf(instruction, random, slots.data());
            areFinite &= std::isfinite(*next++);
        }
    } catch (const Error&) {
        return false;
    }
    return areFinite;
}

} // namespace fumlvm::measurement
