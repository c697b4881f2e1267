// Cheap stand-ins for the eigenvalues that limit the time step. They tell where on a grid the
// fastest waves, diffusion and reactions are, and whether they have sped up.
#pragma once

#include <fluxlb/dsl/detail/scheme/flux_split.hpp>

namespace fluxlb::detail {

/// A wave speed, a diffusivity and a source's rate, in terms of Op::state. They come from the
/// traces of the Jacobians: tr A is the sum of the eigenvalues, and tr A^2 that of their squares.
constexpr Values rough_rates(Graph& graph, const Model& model) {
  const int n = model.scalars();
  const int d = model.dimensions;
  const FluxSplit split = split_flux(graph, model);
  const Values state = leaves(graph, Op::state, n);
  const auto size = [](Value x) { return x.is_zero() ? x : apply(Op::abs, x); };

  const Matrix advection = jacobian(split.advective, state);
  Value wave = graph.zero();
  Value diffusion = graph.zero();
  for (int a = 0; a < d; ++a) {
    Value trace = graph.zero();
    Value diagonal = graph.zero();
    Value across = graph.zero();
    for (int i = 0; i < n; ++i) {
      const Values& row = advection[i * d + a];
      trace += row[i];
      diagonal += row[i] * row[i];
      for (int j = 0; j < i; ++j) across += row[j] * advection[j * d + a][i];

      Values unit_slope(advection.size(), graph.zero());
      unit_slope[i * d + a] = graph.one();
      diffusion += size(split.diffusive(split.chain_rule(unit_slope))[i * d + a]);
    }
    // The mean of the eigenvalues plus their spread, which is exact for two.
    const Value mean = trace / n;
    const Value spread = size(0.5 * (diagonal - mean * trace) + across);
    wave = apply(Op::max, wave, size(mean) + apply(Op::sqrt, spread));
  }

  Value reaction = graph.zero();
  int i = 0;
  for (const Values& row : jacobian(values_of(graph, model.source), state))
    reaction += size(row[i++]);
  return {wave, diffusion, reaction};
}

}  // namespace fluxlb::detail
