// Cheap stand-ins for the eigenvalues that limit the time step. They tell where on a grid the
// fastest waves, diffusion and reactions are, and whether they have sped up.
#pragma once

#include <fluxlb/dsl/detail/scheme/wave_speeds.hpp>

namespace fluxlb::detail {

namespace rate {
enum : int { wave, diffusion, reaction, drift, count };
}

/// By `rate`, in terms of Op::state and Op::closure. The drift is the speed of the waves' mean.
constexpr Values rough_rates(Graph& graph, const Model& model) {
  const FluxSplit split = split_flux(graph, model);
  const auto size = [](Value x) { return x.is_zero() ? x : apply(Op::abs, x); };
  Values rates(rate::count, graph.zero());

  const WaveSpeeds speeds = wave_speeds(split);
  for (int a = 0; a < model.dimensions; ++a) {
    rates[rate::drift] = larger(rates[rate::drift], size(speeds.mean[a]));
    rates[rate::wave] = larger(rates[rate::wave], speeds.fastest(a));
  }
  for (int k = 0; k < model.flux.size(); ++k)
    rates[rate::diffusion] += size(own_diffusivity(split, k));

  const Matrix stiffness =
      jacobian(values_of(graph, model.source), leaves(graph, Op::state, model.scalars()));
  for (int i = 0; i < model.scalars(); ++i) rates[rate::reaction] += size(stiffness[i][i]);
  return rates;
}

}  // namespace fluxlb::detail
