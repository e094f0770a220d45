#include "library/uncertainty/pairings.h"

#include "library/uncertainty/statistics.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace fumlvm::detail {
namespace {

/// A combination that has more terms is a shortened chain, and is quicker to expand.
constexpr std::size_t mostPairedTerms = 16;
constexpr std::size_t mostPairings = 96;
constexpr int mostExpansions = 256;

bool isWorthPairing(const Term& term) {
    const Combination* combination = asCombination(term.node);
    return combination && combination->width >= 128 && combination->expansions >= 16;
}

/// A node comes after all that lie below it.
auto orderOf(UncertainNode* node) {
    const Combination* combination = asCombination(node);
    return std::tuple(combination != nullptr, node->latest, combination ? combination->height : 0,
                      reinterpret_cast<std::uintptr_t>(node));
}

double coefficientOfSources(const Term& a, const Term& b) {
    const bool isStated =
        isCorrelated(a) && isCorrelated(b) && originOf(a)->correlation == originOf(b)->correlation;
    return isStated ? (*originOf(a)->correlation)(originOf(a)->index, originOf(b)->index) : 0;
}

bool isSurelyIndependent(const Term& source, const Combination& combination) {
    const UncertainNode& node = *source.node;
    return !isCorrelated(source) &&
           (node.rank == 0 || node.rank > combination.rank || node.latest > combination.latest);
}

/// Works through what is still unknown with a stack of its own, as a chain can be of any length. Whatever
/// needs something unknown puts that on the stack, carries on with zero, and is tried again later.
class Pairer {
public:
    std::optional<double> spreadOfSum(std::span<const Term> terms) {
        while (true) {
            const std::optional<double> spread = trySum(terms);
            if (open_.empty())
                return spread;
            if (!settleAll())
                return std::nullopt;
        }
    }

private:
    /// The coefficient of a combination with a partner, or without one its spread.
    struct Question {
        Combination* node;
        UncertainNode* partner;
    };

    bool settleAll() {
        while (!open_.empty()) {
            const Question question = open_.back();
            const Combination& node = *question.node;
            if (node.isTangled || node.pairings.size() > mostPairings || expansions_ > mostExpansions) {
                for (const Question& open : open_)
                    open.node->isTangled = true;
                return false;
            }
            height_ = open_.size();
            question.partner ? settlePairing(*question.node, question.partner) : settleSpread(*question.node);
            if (isAnswered())
                open_.pop_back();
        }
        return true;
    }

    bool isAnswered() const { return open_.size() == height_; }

    double spread(UncertainNode* node) {
        if (node->spread >= 0)
            return node->spread;
        Combination* combination = asCombination(node);
        if (combination->pairedSpread < 0)
            open_.push_back({combination, nullptr});
        return std::max(combination->pairedSpread, 0.0);
    }

    double coefficient(UncertainNode* later, UncertainNode* earlier) {
        if (later == earlier)
            return 1;
        if (orderOf(later) < orderOf(earlier))
            std::swap(later, earlier);
        Combination* combination = asCombination(later);
        if (!combination)
            return coefficientOfSources({later, 1}, {earlier, 1});
        if (earlier->isSource && isSurelyIndependent({earlier, 1}, *combination))
            return 0;
        const auto known = std::ranges::find(combination->pairings, earlier, &Pairing::partner);
        if (known != combination->pairings.end())
            return known->coefficient;
        open_.push_back({combination, earlier});
        return 0;
    }

    /// Nothing if so much cancels that the rounding of the coefficients would show.
    std::optional<double> trySum(std::span<const Term> terms) {
        constexpr double leastShare = 1e-5;
        std::array<double, mostPairedTerms> parts{};
        double gross = 0;
        for (std::size_t i = 0; i < terms.size(); ++i) {
            parts[i] = terms[i].sensitivity * spread(terms[i].node);
            gross += std::abs(parts[i]);
        }
        double share = 0;
        for (std::size_t i = 0; i < terms.size(); ++i)
            for (std::size_t j = 0; j <= i; ++j)
                share += (i == j ? 1 : 2 * coefficient(terms[i].node, terms[j].node)) * (parts[i] / gross) *
                         (parts[j] / gross);
        return share >= leastShare ? std::optional(gross * std::sqrt(share)) : std::nullopt;
    }

    void settleSpread(Combination& node) {
        if (node.pairedSpread >= 0)
            return;
        const std::optional<double> sum =
            node.terms.size() > mostPairedTerms ? std::nullopt : trySum(node.terms);
        if (!isAnswered())
            return;
        expansions_ += sum || node.width < mostPairings ? 0 : 1;
        // One that has overflowed must still count as known.
        const double found = sum ? *sum : spreadByExpansion(node.terms);
        node.pairedSpread = std::isnan(found) ? HUGE_VAL : found;
    }

    void settlePairing(Combination& node, UncertainNode* partner) {
        if (std::ranges::count(node.pairings, partner, &Pairing::partner) > 0)
            return;
        const double ours = spread(&node);
        const double theirs = spread(partner);
        const bool isWide = node.terms.size() > mostPairedTerms;
        double sum = 0;
        for (const Term& term : std::span(node.terms).first(isWide ? 0 : node.terms.size()))
            sum += term.sensitivity * spread(term.node) / ours * coefficient(term.node, partner);
        if (!isAnswered())
            return;
        if (ours == 0 || theirs == 0) {
            sum = 0;
        } else if (isWide) {
            ++expansions_;
            sum = correlationByExpansion(node.terms, ours, std::array{Term{partner, 1}}, theirs);
        }
        node.pairings.push_back({partner, sum});
        ++partner->mentions;
    }

    std::vector<Question> open_;
    std::size_t height_ = 0; ///< Of the stack, when the latest attempt began.
    int expansions_ = 0;
};

} // namespace

std::optional<double> spreadByPairing(std::span<const Term> terms) {
    if (terms.size() > mostPairedTerms || std::ranges::none_of(terms, isWorthPairing))
        return std::nullopt;
    return Pairer().spreadOfSum(terms);
}

} // namespace fumlvm::detail
