// Shock capturing. A cell knows the slope of the flux twice over: from its odd moments, through the
// gradient, and from its even ones. Where the solution is smooth the two agree to second order.
// Where they do not, the cell relaxes less far, which is the same as lengthening both its
// relaxation times.
#pragma once

#include <fluxlb/dsl/detail/graph/derivative.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>
#include <fluxlb/dsl/detail/scheme/flux_split.hpp>

namespace fluxlb::detail {

/// Less lets shocks ring, and more smears contacts: see Sod's tube in the validation cases.
inline constexpr double sensor_gain = 14;

/// The even moments' `bracket`, less what the gradient predicts for it: by scalar and axis,
/// dt (d_a Phi_a - c^2 div Phi).
constexpr Values mismatch_of_moments(const FluxSplit& split, Value c2, const Values& bracket,
                                     const Values& state_gradient) {
  Graph& graph = *c2.graph;
  const int d = split.dimensions;
  const int count = static_cast<int>(bracket.size());
  const Value dt = graph.leaf(Op::setting, setting::step);
  Values slope(count);
  for (int a = 0; a < d; ++a) {
    Tangent along = along_axis(graph, a, split.advective);
    for (int k = a; k < count; k += d) along.seed(graph.leaf(Op::state, k / d), state_gradient[k]);
    for (int k = a; k < count; k += d) slope[k] = along(split.advective[k]);
  }
  Values mismatch;
  for (int first = 0; first < count; first += d) {
    Value divergence = graph.zero();
    for (int k = first; k < first + d; ++k) divergence += slope[k];
    for (int k = first; k < first + d; ++k) {
      mismatch.push_back(bracket[k] - dt * (slope[k] - c2 * divergence));
    }
  }
  return mismatch;
}

/// The share of its relaxation that a cell carries out: 1 where nothing is sensed, and at least a
/// half, which at tau = 1/2 ends on the equilibrium. Arguments are as in `Collision`, in terms of
/// Op::state.
constexpr Value relaxed_share(const Model& model, const FluxSplit& split, Value c2,
                              const Values& bracket, const Values& state_gradient) {
  Graph& graph = *c2.graph;
  bool senses = false;
  for (const Watched& watched : model.watched) senses = senses || watched.sensed;
  if (!senses) return graph.one();

  const int d = model.dimensions;
  const Values mismatch = mismatch_of_moments(split, c2, bracket, state_gradient);
  std::vector<Tangent> change(d);
  int k = 0;
  for (const Value x : mismatch) {
    change[k % d].seed(graph.leaf(Op::state, k / d), x);
    ++k;
  }
  const auto larger = [](Value x, Value y) { return x.is_zero() ? y : apply(Op::quick_max, x, y); };
  Value roughness = graph.zero();
  for (const Watched& watched : model.watched) {
    if (!watched.sensed) continue;
    Value largest = graph.zero();
    for (Tangent& of : change) largest = larger(largest, apply(Op::abs, of(graph[watched.node])));
    roughness = larger(roughness, largest / apply(Op::abs, graph[watched.scale]));
  }
  const Value gain = sensor_gain * graph.leaf(Op::setting, setting::capturing);
  return 1 / (1 + apply(Op::min, gain * roughness, graph.one()));
}

}  // namespace fluxlb::detail
