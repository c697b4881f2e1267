// The metric term of a curved geometry, m (hoop - radial flux) / r. A cell takes it as a source in
// finding its state, which is then the value at its centre. Its populations count with the areas of
// the faces that they cross, so that their sum, the mean over its volume, is conserved.
#pragma once

#include <fluxlb/dsl/detail/scheme/flux_split.hpp>
#include <fluxlb/dsl/detail/scheme/lattice.hpp>
#include <fluxlb/dsl/detail/scheme/limiter.hpp>

namespace fluxlb::detail {

/// What a flux that is the same on a cell's two radial faces takes from it in a step.
constexpr Value spreading(const Lattice& lattice, Value flux) {
  return (2 * lattice.tilt * lattice.lambda) * flux;
}

/// By scalar, what the metric term adds in a step to a uniform `state`. Empty if there is none.
constexpr Values plain_bending(const FluxSplit& split, const Lattice& lattice,
                               const Values& state) {
  Substitution there;
  there.set(Op::state, state);
  Values bent;
  for (int i = 0; i < std::ssize(split.hoop); ++i)
    bent.push_back(spreading(
        lattice, there(split.plain_hoop[i] - split.advective[(i + 1) * split.dimensions - 1])));
  return bent;
}

struct Bending {
  Values added;   // in a step
  Values plain;   // the same, if the state is the centre's
  Value centred;  // 1 if it is, and 0 if it is the cell's mean
};

/// From the populations' `sums`. The mean is physical, but a steep slope may take the centre past a
/// bound, or so far from one that the cell gives away more than it has. Then the radial J, `odd`,
/// stands in for a part of the flux.
constexpr Bending first_bending(const Model& model, const FluxSplit& split, const Lattice& lattice,
                                const Values& sums, const Values& odd) {
  const int n = model.scalars();
  Bending bending{{}, plain_bending(split, lattice, sums), {}};
  Values mean;
  for (int i = 0; i < n; ++i) mean.push_back(sums[i] - lattice.tilt * odd[i]);
  Substitution at_mean;
  at_mean.set(Op::state, mean);
  std::vector<PopulationState> tried(2);
  for (int i = 0; i < n; ++i) {
    const Value pushed = spreading(lattice, at_mean(split.plain_hoop[i]));
    // Twice the way from the mean to the centre, and four times that way back.
    const Value twice = bending.plain[i] - (pushed - 2 * lattice.tilt * odd[i]);
    tried[0].departure.push_back(twice);
    tried[1].departure.push_back(-2 * twice);
    for (PopulationState& each : tried) each.base.push_back(mean[i] + 0.5 * pushed);
  }
  bending.centred =
      Substitution().set(Op::state, tried[0].base)(positivity_limit(model, split, tried).share);
  for (int i = 0; i < n; ++i)
    bending.added.push_back(bending.plain[i] - (1 - bending.centred) * tried[0].departure[i]);
  return bending;
}

/// Whether users see a scalar's mean over the cell, whose total is then kept to round-off. One with
/// a hoop is odd, and its mean is far from its centre's value on the axis. One that shares a
/// positive quantity with such a scalar must be taken at the same place.
constexpr bool shows_mean(Graph& graph, const Model& model, int scalar) {
  const auto has_hoop = [&](Value leaf) { return model.hoop[leaf.node().a] != 0; };
  const Value own = graph.leaf(Op::state, scalar);
  if (model.hoop.empty() || has_hoop(own)) return false;
  return std::ranges::none_of(model.watched, [&](const Watched& watched) {
    const Values scalars = leaves_of({graph[watched.node]}, kinds(Op::state));
    return watched.sign != Sign::any && std::ranges::any_of(scalars, has_hoop) &&
           std::ranges::count(scalars, own.id, &Value::id) != 0;
  });
}

/// A stress such as mu u / r would magnify what the state still lacks of the metric term, without
/// bound on the axis. So such terms take the scalars that have a hoop from `carried`, which is
/// kappa W by scalar as the radial populations have it.
constexpr void settle_metric_terms(FluxSplit& split, Value curvature, const Values& carried) {
  Substitution radial;
  for (int i = 0; i < std::ssize(split.hoop); ++i) {
    if (!split.hoop[i].is_zero())
      radial.set(split.continuous.state[i], split.continuous.state_for(i, carried[i]));
  }
  Values laws = split.flux;
  for (const Value hoop : split.hoop) laws.push_back(hoop);
  const Values nodes = nodes_under(laws);
  Substitution settled;
  for (const Value x : nodes) {
    const Node node = x.node();
    if (node.op == Op::multiply && (node.a == curvature.id || node.b == curvature.id))
      settled.set(x, radial(x));
  }
  split.linear = settled(split.linear);
  split.hoop = settled(split.hoop);
  for (Closure& closure : split.closures) closure.value = settled(closure.value);
}

}  // namespace fluxlb::detail
