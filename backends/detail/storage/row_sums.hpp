// Weighted sums over chosen columns of a table on the execution space: a sparse matrix's product.
#pragma once

#include <cmath>
#include <vector>

#include <fluxlb/backends/detail/platform/buffer.hpp>
#include <fluxlb/backends/detail/platform/device.hpp>

namespace fluxlb::detail {

/// Keeps what each addition rounds away (Knuth's two-sum), so that the order hardly matters.
struct ExactSum {
  double rounded = 0;
  double lost = 0;

  FLUXLB_INLINE void add(double term) {
    const double sum = rounded + term;
    const double taken = sum - rounded;
    lost += (rounded - (sum - taken)) + (term - taken);
    rounded = sum;
  }
  FLUXLB_INLINE void add(const ExactSum& other) {
    add(other.rounded);
    lost += other.lost;
  }
  FLUXLB_INLINE double value() const { return std::isfinite(rounded) ? rounded + lost : rounded; }
};

class RowSums {
 public:
  struct Term {
    Index column = 0;
    double weight = 1;
  };

  RowSums(const std::vector<std::vector<Term>>& rows, int entries);

  /// By row and entry, of a table that has entry k of a column at `k * stride + column`. It takes
  /// one copy from the device, and no memory there.
  std::vector<double> operator()(const double* table, Index stride) const;

 private:
  int entries_;
  Index rows_;
  Index runs_ = 0;  // a long row is cut into these, which are summed side by side
  Buffer terms_;
  Buffer first_terms_;  // run r has the terms from entry r up to entry r + 1
  Buffer first_runs_;   // likewise the runs of each row
  Buffer run_sums_;
  Buffer sums_;
};

}  // namespace fluxlb::detail
