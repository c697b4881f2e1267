// The flux as an advective part plus N h, where h = T grad W are the gradients that the listing
// declares. The matrix M of the manual is N T.
#pragma once

#include <fluxlb/dsl/detail/scheme/closures.hpp>

namespace fluxlb::detail {

/// Lists by scalar and axis have entry (i, a) at i * dimensions + a.
struct FluxSplit {
  int dimensions = 0;
  Continuous continuous;
  Values flux;
  Values linear;  // the same with Op::closure for what is not linear in the gradients
  Values advective;
  std::vector<Closure> closures;
  Values gradient_source;
  Values hoop;           // empty unless the geometry is curved
  Values plain_hoop;     // without any derivative
  Values reconstructed;  // V, with T = dV/dW
  Values unknowns;       // the leaves of h that the flux or the source uses

  /// N h, given a value for each unknown. It may hold Op::closure.
  constexpr Values diffusive(const Values& h) const {
    Tangent tangent;
    int u = 0;
    for (const Value leaf : unknowns) tangent.seed(leaf, h[u++]);
    return tangent(linear);
  }

  /// The unknowns as T grad W.
  constexpr Values chain_rule(const Values& gradient) const {
    std::vector<Tangent> along(dimensions);
    int k = 0;
    for (const Value slope : gradient) {
      continuous.seed(along[k % dimensions], k / dimensions, slope);
      ++k;
    }
    Values h;
    for (const Value leaf : unknowns)
      h.push_back(along[leaf.node().b](reconstructed[leaf.node().a]));
    return h;
  }

  /// Puts `h` in place of the unknowns.
  constexpr Substitution with(const Values& h) const {
    Substitution substitution;
    int u = 0;
    for (const Value leaf : unknowns) substitution.set(leaf, h[u++]);
    return substitution;
  }

  /// The value of each closure, given the gradient of W.
  constexpr Values closures_at(const Values& gradient) const {
    Values values;
    for (const Closure& closure : closures) values.push_back(closure.value);
    return with(chain_rule(gradient))(values);
  }

  /// Whether `without_gradients` may hold more than the advective flux.
  constexpr bool has_remainder() const { return !closures.empty() || !hoop.empty(); }

  /// `linear` without N h.
  constexpr Values without_gradients() const {
    return with(Values(unknowns.size(), flux[0].graph->zero()))(linear);
  }
};

/// `graph` was started from the model's nodes.
constexpr FluxSplit split_flux(Graph& graph, const Model& model) {
  FluxSplit split;
  split.dimensions = model.dimensions;
  split.continuous = continuous_of(graph, model);
  split.flux = values_of(graph, model.flux);
  split.reconstructed = values_of(graph, model.reconstructed.scalars);
  split.gradient_source = values_of(graph, model.gradient_source);

  Values users = split.flux;
  for (const Value source : split.gradient_source) users.push_back(source);
  split.hoop = values_of(graph, model.hoop);
  for (const Value hoop : split.hoop) users.push_back(hoop);
  split.unknowns = leaves_of(users, kinds(Op::gradient));
  Freezer freezer(graph, model);
  for (int k = 0; k < model.flux.size(); ++k)
    split.linear.push_back(freezer.linear(split.flux[k], k));
  split.closures = freezer.closures;
  split.advective = split.without_gradients();
  if (!split.has_remainder()) return split;

  Values closures;
  for (const Closure& closure : split.closures) closures.push_back(closure.value);
  split.flux = Substitution().set(Op::closure, closures)(split.linear);
  const Values level = split.closures_at(Values(model.flux.size(), graph.zero()));
  split.advective = Substitution().set(Op::closure, level)(split.advective);
  if (split.hoop.empty()) return split;

  Substitution flat = split.with(Values(split.unknowns.size(), graph.zero()));
  flat.set(curvature_of(graph, model), graph.zero());
  split.advective = flat(split.flux);
  split.plain_hoop = flat(split.hoop);
  return split;
}

}  // namespace fluxlb::detail
