// The convergence study: a manufactured solution on a ladder of grids, in the periodic unit box.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <fluxlb/backends/solver.hpp>

namespace fluxlb {

/// N cells along an axis take factor * N^power steps per unit time.
struct StepRule {
  double factor = 0;
  double power = 0;
};

struct VerifyOptions {
  Scheme scheme = Scheme::corrected;
  Precision precision = Precision::double_precision;
  std::map<std::string, std::vector<double>> parameters{};
  /// By default 64, 128 and 256; in 3D 16, 32 and 64. With a fourth derivative, half of that.
  std::vector<int> resolutions{};
  double end = 1;
  /// By default the listing's; without one, the solver's own step on the coarsest grid, refined
  /// with the square of N, or with its cube if there is a fourth derivative.
  std::optional<StepRule> steps{};
  Relaxation relaxation{};
  bool progress = false;  // on standard error
  /// If given, the last axis has faces of this kind of the listing's, or with all fields "held".
  /// Their values and fluxes are the exact solution's.
  std::string walls{};
  /// Each axis has cells whose widths vary smoothly, and in a way of its own.
  bool stretched = false;
};

/// Errors by resolution, relative to the exact solution's norm; absolute if that is zero.
struct Convergence {
  std::string name;
  std::vector<double> l2{};
  std::vector<double> linf{};
  /// Least-squares slopes. NaN if there are not two errors above zero.
  double l2_order = 0;
  double linf_order = 0;
  /// The finest grid's error is at round-off, so that the orders mean nothing.
  bool exact = false;
};

struct Verification {
  static constexpr double least_order = 1.8;

  std::vector<int> resolutions;
  std::vector<std::int64_t> steps;
  std::vector<Convergence> fields;
  std::vector<Convergence> gradients;  // "grad(name)" of what the listing reconstructs
  /// The parameters and coefficients whose terms were switched off, and so not tested.
  std::vector<std::string> untested{};
  /// Or an axis at radius 0. Then only the L2 order is judged, since the cells there may have a
  /// lower one.
  bool has_walls = false;

  /// Throws InputError if there is no such field or gradient.
  const Convergence& operator[](const std::string& name) const;
  /// The fields with an order below `least_order`. One resolution alone gives no order.
  std::vector<std::string> failures() const;
  bool passed() const { return failures().empty(); }
};

namespace detail {

Verification verify(const CompiledSystem& system, const VerifyOptions& options);

}  // namespace detail
}  // namespace fluxlb
