#include "library/quantities/natives/tape.h"

#include "library/quantities/measure.h"

namespace fumlvm::measurement {
namespace {

constexpr std::size_t mostInstructions = 100'000;

template <class T>
Tape::Slot indexOfAdded(std::vector<T>& all, const T& one) {
    all.push_back(one);
    return static_cast<Tape::Slot>(all.size() - 1);
}

} // namespace

void Tape::start(const Random& random) {
    isRecording_ = true;
    random_ = random;
    slots_.resize(1);
}

void Tape::restart() {
    if (!slots_.empty())
        *this = {};
}

bool Tape::isFaithful(Random random) const {
    // Each state of the generator gives another number.
    return isRecording_ && random() == Random(random_)();
}

Tape::Slot Tape::slotOf(const UReal& x) {
    if (x.label() != 0)
        return x.label();
    const auto [known, isNew] = constants_.try_emplace(std::bit_cast<std::uint64_t>(x.x()));
    if (isNew)
        known->second = indexOfAdded(slots_, x.x());
    return known->second;
}

void Tape::add(Instruction instruction, UReal& result) {
    const auto [known, isNew] = known_.try_emplace(instruction);
    if (isNew) {
        known->second = indexOfAdded(slots_, 0.0);
        instructions_.emplace_back(*known);
    }
    result.setLabel(known->second);
    if (instructions_.size() >= mostInstructions)
        spoil();
}

UReal Tape::draw(const Distribution& distribution, Random& random) {
    isRecording_ = isFaithful(random);
    UReal result = distribution.draw(random);
    if (isRecording_) {
        random_ = random;
        add({Code::Draw, indexOfAdded(distributions_, distribution)}, result);
    }
    return result;
}

UReal Tape::converted(const UReal& x, const Conversion& conversion) {
    UReal result = convert(x, conversion);
    if (x.label() != 0 && isRecording_ && !conversion.isIdentity())
        add({Code::Convert, x.label(), indexOfAdded(conversions_, conversion)}, result);
    return result;
}

UReal Tape::settled(const UReal& x) {
    UReal result = x.mapped(fumlvm::settled(x.x()), 1);
    if (x.label() != 0 && isRecording_)
        add({Code::Settle, x.label()}, result);
    return result;
}

void Tape::noteArithmetic(Code code, const UReal& a, const UReal& b, UReal& result) {
    if (isRecording_ && (a.label() != 0 || b.label() != 0))
        add({code, slotOf(a), slotOf(b)}, result);
}

double Tape::resultOf(Instruction instruction, Random& random, const double* slots) const {
    const auto [code, a, b] = instruction;
    switch (code) {
    case Code::Draw: return distributions_[a].draw(random);
    case Code::Convert: return conversions_[b](slots[a]);
    case Code::Settle: return fumlvm::settled(slots[a]);
    case Code::Add: return slots[a] + slots[b];
    case Code::Subtract: return slots[a] - slots[b];
    case Code::Multiply: return slots[a] * slots[b];
    case Code::Divide: break;
    }
    return slots[a] / slots[b];
}

bool Tape::replay(Random& random, std::vector<double>& slots) const {
    if (slots.empty())
        slots = slots_;
    bool areFinite = true;
    try {
        for (const auto& [instruction, slot] : instructions_) {
            slots[slot] = resultOf(instruction, random, slots.data());
            areFinite &= std::isfinite(slots[slot]);
        }
    } catch (const Error&) {
        return false;
    }
    return areFinite;
}

} // namespace fumlvm::measurement
