// The flux as an advective part plus N h, where h = T grad Q are the gradients that the listing
// declares. The matrix M of the manual is N T.
#pragma once

#include <fluxlb/dsl/detail/graph/derivative.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

/// Lists by scalar and axis have entry (i, a) at i * dimensions + a.
struct FluxSplit {
  int dimensions = 0;
  Values flux;
  Values advective;
  Values gradient_source;
  Values reconstructed;  // V, with T = dV/dQ
  Values unknowns;       // the leaves of h that the flux or the source uses

  /// N h, given a value for each unknown.
  constexpr Values diffusive(const Values& h) const {
    Tangent tangent;
    int u = 0;
    for (const Value leaf : unknowns) tangent.seed(leaf, h[u++]);
    return tangent(flux);
  }

  /// The unknowns as T grad Q.
  constexpr Values chain_rule(const Values& state_gradient) const {
    std::vector<Tangent> along(dimensions);
    int k = 0;
    for (const Value slope : state_gradient) {
      along[k % dimensions].seed(slope.graph->leaf(Op::state, k / dimensions), slope);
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
};

/// `graph` was started from the model's nodes.
constexpr FluxSplit split_flux(Graph& graph, const Model& model) {
  FluxSplit split;
  split.dimensions = model.dimensions;
  split.flux = values_of(graph, model.flux);
  split.reconstructed = values_of(graph, model.reconstructed.scalars);
  split.gradient_source = values_of(graph, model.gradient_source);
  Values users = split.flux;
  for (const Value source : split.gradient_source) users.push_back(source);
  split.unknowns = leaves_of(users, kinds(Op::gradient));
  split.advective = split.with(Values(split.unknowns.size(), graph.zero()))(split.flux);
  return split;
}

}  // namespace fluxlb::detail
