// Positivity. Each equilibrium population, divided by its weight, is a physical state as long as
// the Courant number is below that weight, and a cell's next state is a weighted mean of
// populations. So it is enough to keep each of them near enough to its equilibrium.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/scheme/flux_split.hpp>
#include <fluxlb/dsl/detail/scheme/lattice.hpp>

namespace fluxlb::detail {

/// A population as a state: its equilibrium is `base` + `carried` Phi_adv along `axis`.
struct PopulationState {
  Values base;
  Values departure;  // from that equilibrium
  Values carried{};  // by scalar; empty for none
  int axis = 0;
};

struct Limit {
  Value share;   // of the departures that may be kept
  Value margin;  // cheap; `share` is 1 unless this is negative
};

/// A bound on a single conserved scalar holds for its flux less the flux at the bound, which moves
/// the same amount into a cell as out of it. That of mass at zero density would not.
constexpr Values flux_past_bound(Value quantity, const FluxSplit& split) {
  Graph& graph = *quantity.graph;
  Values flux = split.advective;
  const Values scalars = leaves_of({quantity}, kinds(Op::state));
  const Value slope = Tangent().seed(scalars[0], graph.one())(quantity);
  if (scalars.size() > 1 || slope.uses(kinds(Op::state))) return flux;
  const Value bound = -Substitution().set(scalars[0], graph.zero())(quantity) / slope;
  Substitution at_bound;
  at_bound.set(scalars[0], bound);
  for (int a = 0; a < split.dimensions; ++a) {
    Value& own = flux[scalars[0].node().a * split.dimensions + a];
    const Value offset = at_bound(own);
    if (!bound.is_zero() || !offset.uses(kinds(Op::state))) own -= offset;
  }
  return flux;
}

/// Takes the positive quantities in turn, so that a pressure is asked of positive densities only.
/// Linear interpolation is safe for a concave quantity. All is in terms of Op::state, the cell's.
constexpr Limit positivity_limit(const Model& model, const FluxSplit& split,
                                 const std::vector<PopulationState>& populations) {
  Graph& graph = *split.flux[0].graph;
  constexpr double reserve = 0.02;  // of the cell's own value, which each population keeps
  Limit limit{graph.one(), graph.zero()};
  for (const Watched& watched : model.watched) {
    if (watched.sign == Sign::any) continue;
    const Value quantity = graph[watched.node];
    const Value least = reserve * apply(Op::abs, quantity);
    const Values flux = flux_past_bound(quantity, split);
    Value lowest = graph.zero();
    Value excess = graph.one();
    for (const PopulationState& population : populations) {
      const auto value_with = [&](Value share) {
        Values state = population.base;
        for (int i = 0; i < model.scalars(); ++i) {
          if (!population.carried.empty())
            state[i] += population.carried[i] * flux[i * split.dimensions + population.axis];
          state[i] += share * population.departure[i];
        }
        return Substitution().set(Op::state, state)(quantity);
      };
      lowest = smaller(lowest, value_with(graph.one()));
      // Where the equilibrium is not physical, as in a strong magnetic field, nothing can be
      // promised, and a smooth flow must not be damped for it.
      const Value at_equilibrium = value_with(graph.zero());
      const Value room = apply(Op::quick_max, apply(Op::abs, at_equilibrium) - least, least);
      excess = larger(excess, (at_equilibrium - value_with(limit.share)) / (room + negligible));
    }
    limit.margin = smaller(limit.margin, lowest - least);
    limit.share = limit.share / excess;
  }
  if (!limit.share.is_one()) limit.share = apply(Op::quick_min, limit.share, graph.one());
  return limit;
}

}  // namespace fluxlb::detail
