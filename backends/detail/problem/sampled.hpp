// Fields that host code supplies, and their derivatives by finite differences.
#pragma once

#include <map>
#include <vector>

#include <fluxlb/backends/detail/problem/problem.hpp>

namespace fluxlb::detail {

class Sampled {
 public:
  /// Call it before the initial data is read: the steady coefficients are kept for the `own` cells.
  Sampled(Problem& problem, const Box& own);

  /// The values of a coefficient leaf on a box, which may reach past the grid.
  std::vector<double> operator()(Node leaf, const Box& box, double time, double step) const;

 private:
  const Problem& problem_;
  Box own_;
  std::map<int, std::vector<double>> kept_;  // by the leaf's first label
};

}  // namespace fluxlb::detail
