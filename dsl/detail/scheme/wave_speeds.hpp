// What the traces of the flux's Jacobian tell of its eigenvalues, the wave speeds: tr A is their
// sum, and tr A^2 that of their squares.
#pragma once

#include <fluxlb/dsl/detail/scheme/flux_split.hpp>

namespace fluxlb::detail {

/// By axis, in terms of Op::state.
struct WaveSpeeds {
  Values mean;
  /// Half the sum of the squared distances from the mean. For a gas that is the square of the
  /// speed of sound.
  Values spread;

  /// Exact for up to two waves, and for a gas.
  constexpr Value fastest(int axis) const {
    const auto size = [](Value x) { return x.is_zero() ? x : apply(Op::abs, x); };
    return size(mean[axis]) +
           (spread[axis].is_zero() ? spread[axis] : apply(Op::sqrt, size(spread[axis])));
  }
};

constexpr WaveSpeeds wave_speeds(const FluxSplit& split) {
  Graph& graph = *split.flux[0].graph;
  const int d = split.dimensions;
  const int n = static_cast<int>(split.flux.size()) / d;
  const Matrix advection = jacobian(split.advective, leaves(graph, Op::state, n));
  WaveSpeeds speeds;
  for (int a = 0; a < d; ++a) {
    Value trace = graph.zero();
    Value diagonal = graph.zero();
    Value across = graph.zero();
    for (int i = 0; i < n; ++i) {
      const Values& row = advection[i * d + a];
      trace += row[i];
      diagonal += row[i] * row[i];
      for (int j = 0; j < i; ++j) across += row[j] * advection[j * d + a][i];
    }
    speeds.mean.push_back(trace / n);
    speeds.spread.push_back(0.5 * (diagonal - speeds.mean[a] * trace) + across);
  }
  return speeds;
}

/// How fast a scalar spreads along an axis by its own gradient. `k` is by scalar and axis. It may
/// hold Op::closure.
constexpr Value own_diffusivity(const FluxSplit& split, int k) {
  Graph& graph = *split.flux[0].graph;
  Values unit_slope(split.flux.size(), graph.zero());
  unit_slope[k] = split.continuous.slope[k / split.dimensions];
  return -split.diffusive(split.chain_rule(unit_slope))[k];
}

}  // namespace fluxlb::detail
