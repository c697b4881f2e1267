// The metric term of a curved geometry, m (hoop - radial flux) / r. A cell takes it as a source in
// finding its state, which is then the value at its centre. Its populations count with the areas of
// the faces that they cross, so that their sum, the mean over its volume, is conserved.
#pragma once

#include <fluxlb/dsl/detail/scheme/flux_split.hpp>
#include <fluxlb/dsl/detail/scheme/lattice.hpp>

namespace fluxlb::detail {

/// What a flux that is the same on a cell's two radial faces takes from it in a step.
constexpr Value spreading(const Lattice& lattice, Value flux) {
  return (2 * lattice.tilt * lattice.lambda) * flux;
}

/// By scalar, what the metric term adds in a step to a uniform `state`. Empty if there is none.
constexpr Values plain_bending(const FluxSplit& split, const Lattice& lattice, const Values& state) {
  Values bent = Substitution().set(Op::state, state)(split.plain_bend);
  for (Value& x : bent) x = spreading(lattice, x);
  return bent;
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
/// bound on the axis. So such terms take the scalars that have a hoop from `carried`, which is kappa
/// W by scalar as the radial populations have it.
constexpr void settle_metric_terms(FluxSplit& split, Value curvature, const Values& carried) {
  Substitution radial;
  for (int i = 0; i < std::ssize(split.hoop); ++i) {
    if (!split.hoop[i].is_zero()) radial.set(split.continuous.state[i], split.continuous.state_for(i, carried[i]));
  }
  Values laws = split.flux;
  for (const Value hoop : split.hoop) laws.push_back(hoop);
  const Values nodes = nodes_under(laws);
  Substitution settled;
  for (const Value x : nodes) {
    const Node node = x.node();
    if (node.op == Op::multiply && (node.a == curvature.id || node.b == curvature.id)) settled.set(x, radial(x));
  }
  split.linear = settled(split.linear);
  split.hoop = settled(split.hoop);
  for (Closure& closure : split.closures) closure.value = settled(closure.value);
}

}  // namespace fluxlb::detail
