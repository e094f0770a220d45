#include "library/numerics/sparse_lu.h"

#include "vm/support/random.h"

#define EIGEN_DONT_VECTORIZE // So that every processor gives the same last bit.
#include <Eigen/SparseLU>

#include <algorithm>
#include <cmath>

namespace fumlvm::numerics {
namespace {

/// Divides each row or column by its largest entry, and gives those. A zero is a line without one.
std::vector<double> equilibrate(std::vector<SparseLu::Entry>& entries, std::uint32_t SparseLu::Entry::* line,
                                std::size_t size) {
    std::vector<double> scales(size);
    for (const SparseLu::Entry& entry : entries)
        if (std::abs(entry.value) > std::abs(scales[entry.*line]))
            scales[entry.*line] = entry.value;
    for (SparseLu::Entry& entry : entries)
        entry.value = entry.value == 0 ? 0 : entry.value / scales[entry.*line];
    return scales;
}

} // namespace

struct SparseLu::Factors {
    Eigen::SparseLU<Eigen::SparseMatrix<double>> lu;

    void solve(std::vector<double>& numbers) const {
        Eigen::Map<Eigen::VectorXd> vector(numbers.data(), std::ssize(numbers));
        vector = Eigen::VectorXd(lu.solve(vector));
    }
};

SparseLu::SparseLu(std::size_t size, std::vector<Entry> entries)
    : rowScales_(equilibrate(entries, &Entry::row, size)),
      columnScales_(equilibrate(entries, &Entry::column, size)),
      isSingular_(std::ranges::count(rowScales_, 0.0) + std::ranges::count(columnScales_, 0.0) > 0) {
    if (isSingular_ || size == 1)
        return;
    std::vector<Eigen::Triplet<double>> triplets;
    triplets.reserve(entries.size());
    for (const auto& [row, column, value] : entries)
        triplets.emplace_back(static_cast<int>(row), static_cast<int>(column), value);
    Eigen::SparseMatrix<double> matrix(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
    matrix.setFromTriplets(triplets.begin(), triplets.end());
    factors_ = std::make_unique<Factors>();
    factors_->lu.compute(matrix);
    isSingular_ = factors_->lu.info() != Eigen::Success;
}

SparseLu::SparseLu(SparseLu&&) noexcept = default;
SparseLu& SparseLu::operator=(SparseLu&&) noexcept = default;
SparseLu::~SparseLu() = default;

std::vector<double> SparseLu::solve(std::span<const double> b) const {
    std::vector<double> x(b.size());
    std::ranges::transform(b, rowScales_, x.begin(), std::divides());
    if (factors_)
        factors_->solve(x);
    std::ranges::transform(x, columnScales_, x.begin(), std::divides());
    return x;
}

double SparseLu::conditionEstimate() const {
    if (!factors_)
        return 1;
    // Whatever direction the matrix nearly loses, an arbitrary vector has a share in it.
    std::vector<double> x(rowScales_.size());
    std::ranges::generate(x, [random = Random()]() mutable { return 2 * random.fraction() - 1; });
    factors_->solve(x);
    return std::abs(*std::ranges::max_element(x, {}, [](double each) { return std::abs(each); }));
}

} // namespace fumlvm::numerics
