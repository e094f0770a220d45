#include "library/units/kind.h"
#include "library/units/unit_data.h"
#include "vm/support/diagnostic.h"

#include <fmt/core.h>

#include <cmath>
#include <limits>

namespace fumlvm {

Conversion::Conversion(const Unit& from, const Unit& to) {
    if (!from.isCompatibleWith(to))
        throw Error("dimension-mismatch", fmt::format("{}, is converted to {}", describe(from), describe(to)),
                    remedyFor(from, to));
    if (from.isDelta() && to.offset() != 0)
        throw Error(
            "affine-misuse",
            fmt::format("a difference, {}, is converted to {}, which has an offset", from.symbol(),
                        to.symbol()),
            fmt::format("convert it to {}, or add it to a value in {}", to.delta().symbol(), to.symbol()));
    if (to.isDelta() && from.offset() != 0)
        throw Error("affine-misuse",
                    fmt::format("a point on a scale, {}, is converted to a difference, {}", from.symbol(),
                                to.symbol()),
                    fmt::format("subtract another point first, such as 0 {}", from.symbol()));
    if (from == to)
        return;
    if (to.isGeneral() && !to.data_->curve->backward)
        throw Error("domain-error",
                    fmt::format("{} is converted to {}, whose definition is not invertible", from.symbol(),
                                to.symbol()),
                    fmt::format("convert from {} instead", to.symbol()));
    ratio_ = (from.exactFactor() / to.exactFactor()).value();
    shift_ = (from.data_->offset - to.data_->offset) / to.exactFactor().value();
    isIdentity_ = false;
    const LevelScale* ours = LevelScale::of(from);
    const LevelScale* theirs = LevelScale::of(to);
    // One level is another plus a constant. The way through the ratio would round, or overflow.
    if (ours && theirs && ours->decade == theirs->decade) {
        shift_ = ours->decade * std::log10(ratio_) / theirs->step;
        ratio_ = static_cast<long double>(ours->step) / theirs->step;
        return;
    }
    from_ = from.data_->curve;
    to_ = to.data_->curve;
}

double Conversion::apply(double x) const {
    const long double scaled = (from_ ? from_->forward(x) : x) * ratio_;
    long double shifted = scaled + shift_;
    if (shift_ != 0) {
        // Subtracting an offset lays bare the rounding of x: 293.15 K would be 19.99999999999998 °C.
        // A round number that x cannot be told from is the better answer.
        const long double round = std::round(shifted * 1e9L) / 1e9L + 0.0L;
        if (std::abs(round - shifted) <= std::abs(scaled) * std::numeric_limits<double>::epsilon() / 2)
            shifted = round;
    }
    const double result = to_ ? to_->backward(static_cast<double>(shifted)) : static_cast<double>(shifted);
    if (to_ && to_->level && shifted <= 0)
        throw Error("domain-error", fmt::format("{} has no level, as it is not above zero", x),
                    "keep it in a linear unit");
    if (!std::isfinite(result))
        throw Error(from_ || to_ ? "domain-error" : "overflow",
                    fmt::format("{} has no finite value in the unit that it is converted to", x));
    return result;
}

double Conversion::slope(double x) const {
    if (!from_ && !to_)
        return static_cast<double>(ratio_);
    if ((!from_ || from_->slope) && (!to_ || to_->slope))
        return static_cast<double>((from_ ? from_->slope(x) : 1) * ratio_ /
                                   (to_ ? to_->slope((*this)(x)) : 1));
    const double step = 1e-6 * (x == 0 ? 1 : std::abs(x));
    return ((*this)(x + step) - (*this)(x - step)) / (2 * step);
}

} // namespace fumlvm
