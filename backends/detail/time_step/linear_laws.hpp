// A system's laws, linearised about uniform states: its waves, diffusivities and source rates.
#pragma once

#include <optional>
#include <vector>

#include <fluxlb/backends/detail/time_step/spectrum.hpp>
#include <fluxlb/backends/detail/time_step/stepping_problem.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>

namespace fluxlb::detail {

/// A disturbance q of the sample obeys dq/dt + A_a dq/dx_a = D_ab d2q/dx_a dx_b + J q.
struct LinearLaws {
  Sample sample;
  std::vector<SquareMatrix> advection;  // A, by axis; the source's gradients are in it too
  std::vector<SquareMatrix> diffusion;  // D = -M, at a * dimensions + b
  SquareMatrix source_jacobian;         // J
  std::vector<double> source;
  std::vector<double> shares;  // kappa dW/dQ, by scalar

  std::vector<double> positive;  // each quantity that must keep its sign

  double wave_speed = 0;  // the largest along any axis, as the moving populations feel it
  double drift = 0;       // the same for the mean of all waves
  std::vector<double> diffusivities;  // along the axes, without the zeros, rising
  std::vector<Complex> source_rates;  // the eigenvalues of J
  double nonlinear_rate = 0;          // the largest among scalars whose source is not linear

  double diffusivity() const { return diffusivities.empty() ? 0 : diffusivities.back(); }
  SquareMatrix advection_along(const Point& k) const;
  SquareMatrix diffusion_along(const Point& k) const;
  /// The rate at which the fastest wave exp(i k x) grows, or zero.
  double growth(const Point& k, bool with_source = true) const;
};

/// The value of a leaf at a sample, where coefficient fields are taken as uniform. Every other
/// leaf, and a baseline's carried field, is zero.
double leaf_at(const Node& leaf, const Sample& sample, const std::vector<double>& parameters);

class Linearizer {
 public:
  Linearizer(const Model& model, const std::vector<double>& parameters);

  /// Empty if the state is not finite, or if a quantity that must keep its sign has not.
  std::optional<LinearLaws> operator()(Sample sample) const;

  /// The same with the closures of a slope for each scalar. Empty also if there are no closures.
  std::optional<LinearLaws> sheared(Sample sample, const std::vector<double>& slopes) const;

  bool has_nonlinear_diffusion() const { return has_nonlinear_diffusion_; }
  bool has_nonlinear_source() const { return !nonlinear_.empty(); }
  bool depends_on_time() const { return depends_on_time_; }

 private:
  const Model* model_;
  Tape closures_;     // in terms of Op::state_gradient
  Tape values_;       // source, flux, each watched scalar, then the shares
  Tape derivatives_;  // J, each A_a, each D_ab, by rows
  std::vector<int> nonlinear_;
  bool depends_on_time_ = false;
  bool has_nonlinear_diffusion_ = false;
};

}  // namespace fluxlb::detail
