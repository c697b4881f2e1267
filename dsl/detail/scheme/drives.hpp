// What drives a cell's moments away from their equilibria in a smooth flow.
#pragma once

#include <fluxlb/dsl/detail/scheme/flux_split.hpp>
#include <fluxlb/dsl/detail/scheme/lattice.hpp>
#include <fluxlb/dsl/detail/scheme/steady_path.hpp>

namespace fluxlb::detail {

/// r: the change of lambda Phi_adv in `steps` steps, in which the state changes by `change`.
constexpr Values flux_rate(const FluxSplit& split, const Lattice& lattice, Values change,
                           Value steps) {
  for (Value& x : change) x = lattice.lambda * x;
  Values rate = Tangent().seed(Op::state, change)(split.advective);
  const Values own = along_axis(*steps.graph, time_axis, split.advective)(split.advective);
  int k = 0;
  for (Value& r : rate) r += (lattice.lambda * lattice.dt * steps) * own[k++];
  return rate;
}

/// Of scalar i, but for the metric term. `flux_slope` has that of each Phi_a along a.
constexpr Value divergence_of(const Lattice& lattice, const Values& flux_slope, int i) {
  const int d = static_cast<int>(lattice.width.size());
  Value sum = lattice.dx.graph->zero();
  for (int a = 0; a < d; ++a)
    sum += (lattice.stretch[a] * lattice.moving[a]) * flux_slope[i * d + a];
  return sum;
}

/// X = dt ((h_a / dx) s_a - W_a share div Phi), by scalar and axis, with s the `flux_slope`. `bent`
/// is what the metric term adds in a step.
constexpr Values even_drive(const FluxSplit& split, const Lattice& lattice,
                            const Values& flux_slope, const Values& bent = {}) {
  const int d = split.dimensions;
  Values drive;
  for (int i = 0, first = 0; first < std::ssize(flux_slope); ++i, first += d) {
    Value divergence = divergence_of(lattice, flux_slope, i);
    if (!bent.empty()) divergence -= bent[i] / lattice.dt;
    const Value taken = split.continuous.share(i) * divergence;
    for (int a = 0; a < d; ++a)
      drive.push_back(lattice.dt *
                      (lattice.stretch[a] * flux_slope[first + a] - lattice.weight(i, a) * taken));
  }
  return drive;
}

/// Of each component of Phi_adv along its own axis and beyond the path's, given the gradient of W.
constexpr Values advective_slopes(const FluxSplit& split, const SteadyPath& path,
                                  const Values& gradient) {
  const int d = split.dimensions;
  const int count = static_cast<int>(gradient.size());
  Values slopes(count);
  for (int a = 0; a < d; ++a) {
    Tangent along = split.continuous.along(a, split.advective, gradient);
    for (int k = a; k < count; k += d) slopes[k] = along(split.advective[k]) - path.flux_slope[k];
  }
  return slopes;
}

}  // namespace fluxlb::detail
