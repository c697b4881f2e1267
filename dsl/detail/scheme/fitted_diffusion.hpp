// A scalar that drifts down a coefficient's slope against its own diffusion, as in a potential,
// changes exponentially across a jump. The diffusivity of Scharfetter and Gummel gets that right.
// Here only the part of the slope that is a jump counts, so a smooth problem keeps its order.
#pragma once

#include <fluxlb/dsl/detail/scheme/steady_path.hpp>
#include <fluxlb/dsl/detail/scheme/wave_speeds.hpp>

namespace fluxlb::detail {

/// By scalar and axis.
struct Fitting {
  Values diffusion;  // what the diffusive flux is multiplied by
  /// The share of the drift's slope that is not a jump. In a jump, diffusion cancels that slope.
  Values smooth;
};

constexpr Fitting fitting_of(const FluxSplit& split, const Lattice& lattice) {
  Graph& graph = *lattice.dx.graph;
  Fitting fitting{Values(split.flux.size(), graph.one()), Values(split.flux.size(), graph.one())};
  const int d = split.dimensions;
  for (int k = 0; k < std::ssize(split.flux) && split.closures.empty(); ++k) {
    const Values slopes = coefficient_slopes({split.advective[k]});
    if (slopes.empty()) continue;
    const Value speed =
        Tangent().seed(split.continuous.state[k / d], graph.one())(split.advective[k]);
    const Value diffusivity = own_diffusivity(split, k);

    // Beside a jump, half a cell's worth of the curvature is the whole slope.
    Tangent by_slope;
    Tangent by_curvature;
    for (const Value slope : slopes) {
      const Node n = slope.node();
      if (n.b != raised(0, k % d)) continue;
      by_slope.seed(slope, slope);
      by_curvature.seed(slope, (0.5 * lattice.width[k % d]) *
                                   graph.leaf(Op::coefficient, n.a, raised(n.b, k % d)));
    }
    if (diffusivity.is_zero() || by_slope(speed).is_zero()) continue;
    const Value drift =
        apply(Op::quick_min, apply(Op::abs, by_slope(speed)), apply(Op::abs, by_curvature(speed)));
    const Value half_peclet =
        (0.5 * lattice.width[k % d]) * drift / (apply(Op::abs, diffusivity) + negligible);
    const Value p = apply(Op::quick_min, half_peclet, graph.constant(1e12)) + 1e-9;
    fitting.diffusion[k] = p / apply(Op::tanh, p);
    fitting.smooth[k] = 1 - drift / (apply(Op::abs, by_slope(speed)) + negligible);
  }
  return fitting;
}

}  // namespace fluxlb::detail
