#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace fumlvm::numerics {

/// A square, sparse matrix, factorised. It is the one place that includes Eigen, which is slow to compile.
class SparseLu {
public:
    struct Entry {
        std::uint32_t row = 0;
        std::uint32_t column = 0;
        double value = 0;
    };

    /// Rows and columns may be on any scales, as those of equations in different units are.
    SparseLu(std::size_t size, std::vector<Entry> entries);
    SparseLu(SparseLu&&) noexcept;
    SparseLu& operator=(SparseLu&&) noexcept;
    ~SparseLu();

    /// If so, nothing else may be called.
    bool isSingular() const { return isSingular_; }
    /// The x for which the matrix times x is b.
    std::vector<double> solve(std::span<const double> b) const;
    /// Roughly how much the scaled matrix magnifies an error.
    double conditionEstimate() const;

private:
    struct Factors;

    std::vector<double> rowScales_;
    std::vector<double> columnScales_;
    std::unique_ptr<Factors> factors_; ///< Null for one row, which scaling has already solved.
    bool isSingular_ = false;
};

} // namespace fumlvm::numerics
