#pragma once

// How a UReal remembers where its uncertainty comes from. Nothing here is public.
//
// A value holds a few terms, each a node times a sensitivity. A node is a source, or a combination
// of further terms, into which a value folds its own when they no longer fit. So every operation
// takes constant time, and the graph is expanded only when someone asks what it cannot tell cheaply.

#include <cstdint>
#include <memory>
#include <memory_resource>
#include <optional>
#include <span>
#include <vector>

namespace fumlvm {
struct Origin;
}

namespace fumlvm::detail {

struct UncertainNode {
    std::pmr::memory_resource* memory;
    double spread; ///< The standard deviation; negative in a combination until it is known.
    bool isSource;
    std::uint32_t references = 0;
    /// A source gets its rank when it is first folded, and a combination has the highest rank below
    /// it. So a source of no rank, or of a higher one, is independent of that combination.
    std::uint32_t rank = 0;
    /// A source's serial number, and in a combination the highest below it. It tells the same as the rank.
    std::uint32_t latest = 0;
    /// How many Pairings name it. They keep its memory, so that no other node gets its address.
    std::uint32_t mentions = 0;
    // Scratch space for expanding, zero between calls.
    std::uint32_t waiting = 0;
    double weight = 0;
};

struct Term {
    UncertainNode* node;
    double sensitivity;
};

struct SourceNode : UncertainNode {
    std::shared_ptr<const Origin> origin;
};

/// The correlation coefficient of a combination with an earlier node: see pairings.h.
struct Pairing {
    UncertainNode* partner;
    double coefficient;
};

struct Combination : UncertainNode {
    std::pmr::vector<Term> terms;
    std::pmr::vector<Pairing> pairings;
    double pairedSpread = -1;     ///< As `spread`, but found by pairing.
    std::uint32_t depth = 0;      ///< The longest chain of combinations below.
    std::uint32_t height = 1;     ///< The same from 1, but it stays when the chain is shortened.
    std::uint32_t width = 0;      ///< At most the number of sources below.
    std::uint16_t expansions = 0; ///< How often it, or a chain below it, has been expanded.
    bool isTangled = false;       ///< Pairing has given up on it.
    Combination* nextDead = nullptr;
};

inline Combination* asCombination(UncertainNode* node) {
    return node->isSource ? nullptr : static_cast<Combination*>(node);
}
inline const Origin* originOf(const Term& source) {
    return static_cast<const SourceNode*>(source.node)->origin.get();
}
inline double contributionOf(const Term& term) {
    return term.sensitivity * term.node->spread;
}
bool isCorrelated(const Term& source);

/// New nodes have no references yet.
UncertainNode* makeSource(double u, std::shared_ptr<const Origin> origin, std::pmr::memory_resource* memory,
                          std::uint32_t serial);
UncertainNode* fold(std::span<const Term> terms);
void destroy(UncertainNode* node) noexcept;

/// The same sum in terms of sources alone, each once.
std::vector<Term> expand(std::span<const Term> terms);
/// The standard deviation of a sum, if that needs no expansion.
std::optional<double> quickSpreadOf(std::span<const Term> terms);
double spreadByExpansion(std::span<const Term> terms);
double spreadOf(std::span<const Term> terms);
/// The correlation coefficient of two sums, whose standard deviations are given and not zero.
double correlationByExpansion(std::span<const Term> a, double spreadA, std::span<const Term> b,
                              double spreadB);
/// What stated correlations add to the covariance of two expanded sums, each divided by its scale.
double statedCovariance(std::span<const Term> a, double scaleA, std::span<const Term> b, double scaleB);

} // namespace fumlvm::detail
