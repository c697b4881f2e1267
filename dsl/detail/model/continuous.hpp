// Where a medium jumps, so does a conserved scalar Q, but some function W of it does not: a
// temperature, a pressure. The moving populations carry kappa W, and a cell recovers the gradient
// of W. In most systems W is Q, and all of this reduces to nothing.
#pragma once

#include <fluxlb/dsl/detail/graph/derivative.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

/// In a quantity, Op::state_gradient with this label is the gradient of a field that is not W.
constexpr int field_itself(int scalar) { return max_scalars + scalar; }

/// The node that Op::state_gradient with this label is the gradient of.
constexpr int differenced(const Model& model, int label) {
  return label < max_scalars ? model.continuous[label] : model.meaning[label - max_scalars];
}

/// 1 / x, or 0 where x is.
constexpr Value reciprocal_or_zero(Value x) { return select(x, reciprocal(x), x.graph->zero()); }

/// All lists are by scalar, in terms of Op::state.
struct Continuous {
  Values state;     // Q
  Values quantity;  // W
  Values slope;     // dW/dQ
  Values weight;    // kappa

  constexpr bool is_plain(int i) const { return quantity[i].id == state[i].id; }

  /// kappa dW/dQ, which is at most 1: the share of a change in Q that the moving populations take.
  constexpr Value share(int i) const { return weight[i] * slope[i]; }

  /// kappa W, where the scalar is `q`.
  constexpr Value carried(int i, Value q) const {
    return is_plain(i) ? q : weight[i] * Substitution().set(state[i], q)(quantity[i]);
  }

  /// The reverse, to first order about Op::state.
  constexpr Value state_for(int i, Value kappa_w) const {
    if (is_plain(i)) return kappa_w;
    return state[i] + (kappa_w - weight[i] * quantity[i]) * reciprocal_or_zero(share(i));
  }

  /// Adds to `tangent` that W changes by `change`.
  constexpr void seed(Tangent& tangent, int i, Value change) const {
    tangent.seed(quantity[i], change);
    if (!is_plain(i)) tangent.seed(state[i], change * reciprocal_or_zero(slope[i]));
  }

  /// The derivative of `xs` along an axis, given the gradient of W by scalar and axis. With no
  /// gradient, W is held fixed.
  constexpr Tangent along(int axis, const Values& xs, const Values& gradient = {}) const {
    Graph& graph = *state[0].graph;
    const int n = static_cast<int>(state.size());
    const int d = static_cast<int>(gradient.size()) / n;
    Tangent tangent = along_axis(graph, axis, xs);
    for (int i = 0; i < n; ++i) {
      const Value change = d > 0 ? gradient[i * d + axis] : graph.zero();
      if (!is_plain(i)) {
        const Value medium = along_axis(graph, axis, {quantity[i]})(quantity[i]);
        tangent.seed(state[i], (change - medium) * reciprocal_or_zero(slope[i]));
      }
      if (d > 0 || !is_plain(i)) tangent.seed(quantity[i], change);
    }
    return tangent;
  }
};

/// `graph` holds the model's nodes.
constexpr Continuous continuous_of(Graph& graph, const Model& model) {
  Continuous continuous{leaves(graph, Op::state, model.scalars()),
                        values_of(graph, model.continuous), Values(model.scalars(), graph.one()),
                        values_of(graph, model.weight)};
  for (int i = 0; i < model.scalars(); ++i) {
    if (continuous.is_plain(i)) continue;
    continuous.slope[i] = Tangent().seed(continuous.state[i], graph.one())(continuous.quantity[i]);
  }
  return continuous;
}

/// Sets every conserved vector to zero.
constexpr Substitution at_rest(Graph& graph, const Model& model) {
  Substitution rest;
  for (int i = 0; i < model.scalars(); ++i) {
    if (model.fields.is_in_vector(i)) rest.set(graph.leaf(Op::state, i), graph.zero());
  }
  return rest;
}

}  // namespace fluxlb::detail
