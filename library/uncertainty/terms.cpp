#include "library/uncertainty/terms.h"

#include "library/uncertainty/pairings.h"
#include "library/uncertainty/statistics.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace fumlvm::detail {
namespace {

constexpr double unknownSpread = -1;

/// Whether the nodes are surely independent of one another.
bool areIndependent(std::span<const Term> terms) {
    const UncertainNode* combination = nullptr;
    for (const Term& term : terms) {
        if (term.node->isSource ? isCorrelated(term) : combination != nullptr)
            return false;
        if (!term.node->isSource)
            combination = term.node;
    }
    return !combination || std::ranges::all_of(terms, [&](const Term& term) {
        return term.node == combination || term.node->rank == 0 || term.node->rank > combination->rank;
    });
}

double largestContribution(std::span<const Term> terms) {
    double largest = 0;
    for (const Term& term : terms)
        largest = std::max(largest, std::abs(contributionOf(term)));
    return largest;
}

/// Scaled, so that no square overflows or vanishes.
double sumOfSquares(std::span<const Term> terms, double scale) {
    double sum = 0;
    for (const Term& term : terms) {
        const double share = contributionOf(term) / scale;
        sum += share * share;
    }
    return sum;
}

void countExpansion(Combination& combination) {
    if (combination.expansions < UINT16_MAX)
        ++combination.expansions;
}

double spreadOfDependent(std::span<const Term> terms) {
    const std::optional<double> paired = spreadByPairing(terms);
    return paired ? *paired : spreadByExpansion(terms);
}

/// A loop over a fixed set of sources would grow a chain for ever. Replacing the chain by its sources
/// once it is longer than they are many keeps memory bounded, at a constant cost for each link.
void shorten(Combination& chain) {
    constexpr std::uint32_t tolerated = 32;
    // In steps, so that chains which feed each other all pass it. Otherwise, as sources keep coming, one
    // would stay just below it and hand its depth back to the rest.
    if (chain.depth <= std::bit_ceil(std::uint64_t{chain.width} + tolerated))
        return;
    const std::vector<Term> sources = expand(chain.terms);
    std::pmr::vector<Term> replaced(sources.begin(), sources.end(), chain.memory);
    chain.terms.swap(replaced);
    for (const Term& term : chain.terms)
        ++term.node->references;
    for (const Term& term : replaced)
        if (--term.node->references == 0)
            destroy(term.node);
    chain.depth = 0;
    chain.width = static_cast<std::uint32_t>(sources.size());
}

void dispose(UncertainNode* node) noexcept {
    std::pmr::polymorphic_allocator<> allocator(node->memory);
    if (node->references == 0 && node->mentions == 0)
        node->isSource ? allocator.delete_object(static_cast<SourceNode*>(node))
                       : allocator.delete_object(asCombination(node));
}

void forgetPairings(Combination& combination) noexcept {
    for (const Pairing& pairing : combination.pairings) {
        --pairing.partner->mentions;
        dispose(pairing.partner);
    }
    combination.pairings.clear();
}

} // namespace

bool isCorrelated(const Term& source) {
    const Origin* origin = originOf(source);
    return origin && origin->correlation;
}

UncertainNode* makeSource(double u, std::shared_ptr<const Origin> origin, std::pmr::memory_resource* memory,
                          std::uint32_t serial) {
    return new (memory->allocate(sizeof(SourceNode), alignof(SourceNode)))
        SourceNode{{.memory = memory, .spread = u, .isSource = true, .latest = serial}, std::move(origin)};
}

UncertainNode* fold(std::span<const Term> terms) {
    for (const Term& term : terms)
        if (Combination* below = asCombination(term.node))
            shorten(*below);
    std::pmr::memory_resource* memory = terms.front().node->memory;
    std::pmr::vector<Term> kept(terms.begin(), terms.end(), memory);
    auto* node = new (memory->allocate(sizeof(Combination), alignof(Combination)))
        Combination{{memory, quickSpreadOf(terms).value_or(unknownSpread), false},
                    std::move(kept),
                    std::pmr::vector<Pairing>(memory)};
    for (const Term& term : terms) {
        ++term.node->references;
        node->rank = std::max(node->rank, term.node->rank);
        node->latest = std::max(node->latest, term.node->latest);
        if (const Combination* below = asCombination(term.node)) {
            node->height = std::max(node->height, below->height + 1);
            node->expansions = std::max(node->expansions, below->expansions);
            node->depth = std::max(node->depth, below->depth + 1);
            node->width = std::max(node->width, below->width);
        }
    }
    for (const Term& term : terms) {
        if (term.node->rank == 0) {
            // A rank that stops rising costs speed, but never gives a wrong answer.
            node->rank += node->rank < UINT32_MAX ? 1 : 0;
            term.node->rank = node->rank;
            ++node->width;
        }
    }
    return node;
}

void destroy(UncertainNode* node) noexcept {
    Combination* dead = nullptr;
    const auto bury = [&](UncertainNode* unused) {
        Combination* combination = asCombination(unused);
        if (!combination)
            return dispose(unused);
        // It must last until its turn, whoever forgets it meanwhile.
        ++combination->mentions;
        combination->nextDead = std::exchange(dead, combination);
    };
    for (bury(node); dead;) {
        Combination* next = std::exchange(dead, dead->nextDead);
        forgetPairings(*next);
        for (const Term& term : next->terms)
            if (--term.node->references == 0)
                bury(term.node);
        --next->mentions;
        dispose(next);
    }
}

std::vector<Term> expand(std::span<const Term> terms) {
    // Count the ways into each node, then pass weights down, leaving a node once all have arrived.
    std::vector<Term> pending(terms.begin(), terms.end());
    while (!pending.empty()) {
        UncertainNode* node = pending.back().node;
        pending.pop_back();
        if (const Combination* combination = asCombination(node); node->waiting++ == 0 && combination)
            pending.insert(pending.end(), combination->terms.begin(), combination->terms.end());
    }
    std::vector<Term> sources;
    for (pending.assign(terms.rbegin(), terms.rend()); !pending.empty();) {
        const auto [node, sensitivity] = pending.back();
        pending.pop_back();
        node->weight += sensitivity;
        if (--node->waiting > 0)
            continue;
        const double weight = std::exchange(node->weight, 0);
        if (Combination* combination = asCombination(node)) {
            countExpansion(*combination);
            for (const Term& term : combination->terms)
                pending.push_back({term.node, weight * term.sensitivity});
        } else if (weight != 0) {
            sources.push_back({node, weight});
        }
    }
    return sources;
}

std::optional<double> quickSpreadOf(std::span<const Term> terms) {
    if (!areIndependent(terms) || std::ranges::any_of(terms, [](Term t) { return t.node->spread < 0; }))
        return std::nullopt;
    const double scale = largestContribution(terms);
    return scale == 0 ? 0 : scale * std::sqrt(sumOfSquares(terms, scale));
}

double spreadByExpansion(std::span<const Term> terms) {
    const std::vector<Term> sources = expand(terms);
    const double scale = largestContribution(sources);
    if (scale == 0)
        return 0;
    const double variance = sumOfSquares(sources, scale) + statedCovariance(sources, scale, sources, scale);
    return scale * std::sqrt(std::max(variance, 0.0));
}

double spreadOf(std::span<const Term> terms) {
    if (!areIndependent(terms))
        return spreadOfDependent(terms);
    for (const Term& term : terms)
        if (Combination* combination = asCombination(term.node); combination && combination->spread < 0) {
            combination->spread = spreadOfDependent(combination->terms);
            countExpansion(*combination);
        }
    return quickSpreadOf(terms).value_or(HUGE_VAL);
}

double correlationByExpansion(std::span<const Term> a, double spreadA, std::span<const Term> b,
                              double spreadB) {
    const std::vector<Term> ours = expand(a);
    const std::vector<Term> theirs = expand(b);
    double sum = statedCovariance(ours, spreadA, theirs, spreadB);
    for (const Term& source : ours)
        source.node->weight = contributionOf(source) / spreadA;
    for (const Term& source : theirs)
        sum += source.node->weight * (contributionOf(source) / spreadB);
    for (const Term& source : ours)
        source.node->weight = 0;
    return sum;
}

double statedCovariance(std::span<const Term> a, double scaleA, std::span<const Term> b, double scaleB) {
    // Sorted by their matrix, so that each source meets only those that were stated with it.
    const auto matrixOf = [](const Term& term) { return originOf(term)->correlation.get(); };
    std::vector<Term> others;
    std::ranges::copy_if(b, std::back_inserter(others), isCorrelated);
    std::ranges::sort(others, {},
                      [&](const Term& term) { return std::pair(matrixOf(term), originOf(term)->index); });
    double sum = 0;
    for (const Term& one : a) {
        if (!isCorrelated(one))
            continue;
        for (const Term& other : std::ranges::equal_range(others, matrixOf(one), {}, matrixOf))
            if (one.node != other.node)
                sum += contributionOf(one) / scaleA * (contributionOf(other) / scaleB) *
                       (*matrixOf(one))(originOf(one)->index, originOf(other)->index);
    }
    return sum;
}

} // namespace fumlvm::detail
