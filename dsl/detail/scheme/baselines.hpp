// The two baselines that carry gradients as extra fields, as rewrites of a declared system. Each
// carried scalar G stands for a fixed combination of the reconstructed gradients, and obeys
// dG/dt - grad(V) / epsilon = -G / epsilon. No gradient is left in the rewritten laws.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/graph/echelon.hpp>
#include <fluxlb/dsl/detail/model/continuous.hpp>
#include <fluxlb/dsl/detail/model/reachable_nodes.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {

/// The weights of the gradient of reconstructed scalar k along axis a, at k * dimensions + a.
using Combination = std::vector<double>;

/// Adds `factor` times `x` to `weights`, if `x` is a sum of gradients with numbers for factors.
constexpr bool add_combination(Value x, double factor, int dimensions, Combination& weights) {
  const Node n = x.node();
  const auto add = [&](int operand, double times) {
    return add_combination(x.operand(operand), factor * times, dimensions, weights);
  };
  switch (n.op) {
    case Op::gradient: weights[n.a * dimensions + n.b] += factor; return true;
    case Op::negate: return add(0, -1);
    case Op::add: return add(0, 1) && add(1, 1);
    case Op::subtract: return add(0, 1) && add(1, -1);
    case Op::multiply:
      return x.operand(0).node().op == Op::constant && add(1, x.operand(0).node().number);
    default: return false;
  }
}

struct GradientTerm {
  Value value;
  Combination weights;
};

/// The parts of `laws` that are to be carried: single gradients for `tracking`, and for
/// `relaxed_flux` the largest sums of them, which are the diffusive fluxes but for their factors.
constexpr std::vector<GradientTerm> gradient_terms(const Model& model, const Values& laws,
                                                   Scheme scheme) {
  std::vector<GradientTerm> terms;
  Table seen;
  const auto visit = [&](const auto& self, Value x) -> void {
    if (!x.uses(kinds(Op::gradient)) || seen[x.id]++ != 0) return;
    const Op op = x.node().op;
    if (op == Op::gradient || scheme == Scheme::relaxed_flux) {
      Combination weights(model.reconstructed.scalars.size() * model.dimensions, 0.0);
      if (add_combination(x, 1, model.dimensions, weights)) return terms.push_back({x, weights});
    }
    for (int k = 0; k < arity(op); ++k) self(self, x.operand(k));
  };
  for (const Value law : laws) visit(visit, law);
  return terms;
}

/// Appends the field that stands for one combination, and its law.
constexpr void carry(Model& model, Graph& graph, const Combination& weights) {
  const int d = model.dimensions;
  const Value rate = 1 / graph.leaf(Op::setting, setting::epsilon);
  const Continuous continuous = continuous_of(graph, model);
  const Value own = graph.leaf(Op::state, model.scalars());
  Value lag = own;
  Value meaning = graph.zero();
  for (int a = 0; a < d; ++a) {
    Value potential = graph.zero();
    for (int k = 0; k < model.reconstructed.scalars.size(); ++k) {
      potential += weights[k * d + a] * graph[model.reconstructed.scalars[k]];
    }
    model.flux.push_back((-(rate * potential)).id);
    // The laws hold separately what V owes to the medium.
    lag += continuous.along(a, {potential})(potential);
    Tangent through_state;
    for (int i = 0; i < model.declared_scalars(); ++i)
      continuous.seed(through_state, i, graph.leaf(Op::state_gradient, i, a));
    meaning += through_state(potential);
  }
  model.meaning.push_back(own.id);
  model.continuous.push_back(own.id);
  model.weight.push_back(graph.one().id);
  model.source.push_back((-(rate * lag)).id);
  model.gradient_source.push_back(0);
  model.carried.push_back(meaning.id);
  const Name name = Name("carried_").append(model.carried.size());
  model.fields.symbols.push_back({name, Dimension{}, 0, model.scalars(), 1});
  model.fields.scalars.push_back(0);
}

/// The system that `scheme` runs, which is `declared` itself unless the scheme is a baseline.
constexpr Model baseline_of(const Model& declared, Scheme scheme) {
  Model model = declared;
  if (scheme != Scheme::tracking && scheme != Scheme::relaxed_flux) return model;
  Graph graph(declared.nodes.view());
  Values laws = values_of(graph, declared.flux);
  for (const int id : declared.gradient_source) laws.push_back(graph[id]);

  const std::vector<GradientTerm> terms = gradient_terms(declared, laws, scheme);
  Echelon basis;
  for (const GradientTerm& term : terms) basis.add(term.weights);
  if (declared.scalars() + std::ssize(basis.rows) > max_scalars) {
    model.error = message("a baseline of this system would have over ", max_scalars, " scalars");
    return model;
  }

  Substitution as_carried;
  for (const GradientTerm& term : terms) {
    Value sum = graph.zero();
    int i = declared.scalars();
    for (const int pivot : basis.pivots) {
      sum += term.weights[pivot] * graph.leaf(Op::state, i++);
    }
    as_carried.set(term.value, sum);
  }
  for (int k = 0; k < model.flux.size(); ++k) model.flux[k] = as_carried(graph[model.flux[k]]).id;
  // These terms stay explicit, as in the other schemes, which keeps the source's solve diagonal.
  for (int i = 0; i < declared.scalars(); ++i) {
    model.gradient_source[i] = as_carried(graph[model.gradient_source[i]]).id;
  }
  for (const Combination& row : basis.rows) carry(model, graph, row);

  model.reconstructed = {};
  keep_reachable_nodes(model, graph);
  if (model.nodes.overflowed) {
    model.error = message("a baseline of this system would have over ", max_nodes, " operations");
  }
  return model;
}

}  // namespace fluxlb::detail
