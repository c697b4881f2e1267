// An exact solution, the listing's or one built around its reference values, and the source that
// makes it exact.
#pragma once

#include <numbers>

#include <fluxlb/dsl/detail/model/component_names.hpp>
#include <fluxlb/dsl/detail/model/reachable_nodes.hpp>
#include <fluxlb/dsl/detail/scheme/flux_split.hpp>
#include <fluxlb/dsl/detail/scheme/state_solve.hpp>

namespace fluxlb::detail {

/// The derivative of a function of position and time that a coefficient's label asks for.
constexpr Value derivative_by_label(Value x, int label) {
  for (int axis = 0; axis <= time_axis; ++axis) {
    for (int k = order_along(label, axis); k > 0; --k) x = along_axis(*x.graph, axis, {x})(x);
  }
  return x;
}

/// Replaces the coefficients in `xs`, and their derivatives, by functions of position and time.
constexpr Values with_coefficients(const Values& xs, const Values& coefficients) {
  Substitution substitution;
  const Values used = leaves_of(xs, kinds(Op::coefficient));
  for (const Value leaf : used) {
    substitution.set(leaf, derivative_by_label(coefficients[leaf.node().a], leaf.node().b));
  }
  return substitution(xs);
}

/// `mean` plus `amplitude` times a wave on the periodic unit box, which differs for each `index`.
/// In a curved geometry it is as smooth on the axis as `scalar` of this symbol must be.
constexpr Value smooth_wave(Graph& graph, const Model& model, const Symbol& symbol, int scalar,
                            int index, double mean, double amplitude) {
  const bool curved = is_curved(model.geometry);
  const int last = model.dimensions - 1;
  const auto phase = [&](int a) {
    const Value x = curved && a == last ? graph.zero() : graph.leaf(Op::position, a);
    return 2 * std::numbers::pi * x + 0.9 * index * (a + 1);
  };
  Value wave = apply(Op::sin, phase(0) - graph.leaf(Op::time));
  for (int a = 1; a <= last - (curved ? 1 : 0); ++a) wave = wave * apply(Op::cos, phase(a));
  if (!curved) return mean + amplitude * wave;
  const int n = component_of(symbol, scalar - symbol.first, model.components);
  const int turning = turning_indices(model.geometry, symbol.rank, n);
  if (model.geometry == Geometry::spherical && n % 3 != (symbol.rank == 2 ? n / 3 : 0))
    return graph.zero();
  const Value angle = 2 * std::numbers::pi * graph.leaf(Op::position, last);
  wave = wave * apply(turning == 0 ? Op::cos : Op::sin, angle);
  if (turning == 2) wave = wave * apply(Op::sin, angle);
  return (turning == 1 ? 0 : mean) + amplitude * wave;
}

/// Functions of position, time and the parameters.
struct ExactSolution {
  Values state;  // empty if the listing's solution does not fix the state
  Values coefficients;
  Values forcing;
  bool closed_form = true;
};

/// The listing's conditions on the state, or a wave for each scalar. Fills in `coefficients`.
constexpr std::vector<Condition> exact_conditions(Graph& graph, const Model& model,
                                                  Values& coefficients) {
  std::vector<Condition> conditions;
  for (int k = 0; k < model.coefficients.scalars.size(); ++k) {
    // Never above the default, which is often a bound: a porosity of 1. Nor below one of 0.
    const double usual = model.coefficients.scalars[k];
    const Value varied =
        smooth_wave(graph, model, model.coefficients.symbol_of(k), k, -k - 1,
                    usual != 0 ? 0.9 * usual : 0.06, usual != 0 ? 0.1 * usual : 0.05);
    coefficients.push_back(model.manufactured.empty() ? varied : graph.constant(usual));
  }
  for (const auto [target, value, odd] : model.manufactured) {
    if (const Node node = graph[target].node(); node.op == Op::coefficient) {
      coefficients[node.a] = graph[value];
    } else {
      conditions.push_back({graph[target], graph[value]});
    }
  }
  if (!conditions.empty()) return conditions;

  const auto magnitude = [](double x) { return x < 0 ? -x : x; };
  double smallest = 1;
  for (const double reference : model.fields.scalars) {
    if (reference != 0) smallest = std::min(smallest, magnitude(reference));
  }
  for (int i = 0; i < model.scalars() && !model.fields.symbol_of(i).lagging; ++i) {
    const double reference = model.fields.scalars[i];
    const double amplitude = 0.1 * (reference != 0 ? magnitude(reference) : smallest);
    conditions.push_back(
        {graph[model.meaning[i]],
         smooth_wave(graph, model, model.fields.symbol_of(i), i, i, reference, amplitude)});
  }
  return conditions;
}

/// div(flux) - source for a state that is a function of position and time. The `given` quantities
/// go in as they are, which is far shorter than by way of the state.
constexpr Values steady_residual(const Model& model, const Values& state,
                                 const std::vector<Condition>& given = {}) {
  Graph& graph = *state[0].graph;
  Substitution at_solution;
  at_solution.set(Op::state, state);
  for (const auto [target, value] : given) at_solution.set(target, value);

  const FluxSplit split = split_flux(graph, model);
  Values h;
  for (const Value leaf : split.unknowns) {
    const int a = leaf.node().b;
    const Value v = split.reconstructed[leaf.node().a];
    const Value there = at_solution(v);
    h.push_back(along_axis(graph, a, {there})(there) -
                at_solution(split.continuous.along(a, {v})(v)));
  }
  Substitution with_gradients = split.with(h);
  const Values flux = with_gradients(at_solution(split.flux));

  const int d = model.dimensions;
  Values residual;
  for (int i = 0; i < model.scalars(); ++i)
    residual.push_back(
        -with_gradients(at_solution(graph[model.source[i]] + graph[model.gradient_source[i]])));
  for (int a = 0; a < d; ++a) {
    Tangent slope = along_axis(graph, a, flux);
    for (int i = 0; i < model.scalars(); ++i) residual[i] += slope(flux[i * d + a]);
  }
  for (int i = 0; i < std::ssize(split.hoop); ++i) {
    const Value net = flux[i * d + d - 1] - with_gradients(at_solution(split.hoop[i]));
    residual[i] += round_axes(model.geometry) * curvature_of(graph, model) * net;
  }
  return residual;
}

/// `graph` was started from the nodes of the declared `model`.
constexpr ExactSolution exact_solution(Graph& graph, const Model& model, int iterations) {
  ExactSolution exact;
  const std::vector<Condition> conditions = exact_conditions(graph, model, exact.coefficients);
  int free = 0;
  while (free < model.scalars() && !model.fields.symbol_of(free).lagging) ++free;
  if (static_cast<int>(conditions.size()) != free) return exact;

  const StateSolution solution =
      solve_for_state(conditions, reference_state(graph, model), {}, {iterations});
  exact.closed_form = solution.exact;
  if (solution.state.empty()) return exact;

  // A lagging field is exact where it meets its definition. It gets no source, so that its lag
  // counts as an error.
  Values state = solution.state;
  Values residual = steady_residual(model, state, conditions);
  if (free < model.scalars()) {
    Substitution unit_lag;
    unit_lag.set(graph[model.lag], graph.one());
    for (int i = free; i < model.scalars(); ++i) state[i] = -unit_lag(residual[i]);
    residual = steady_residual(model, state, conditions);
  }
  Tangent in_time = along_axis(graph, time_axis, state);
  for (int i = 0; i < model.scalars(); ++i)
    residual[i] = i < free ? residual[i] + in_time(state[i]) : graph.zero();

  exact.state = with_coefficients(state, exact.coefficients);
  exact.forcing = with_coefficients(residual, exact.coefficients);
  return exact;
}

/// Whether the laws hold the position, other than the radius.
constexpr bool holds_position(const Model& model) {
  Table seen;
  const auto holds = [&](const auto& self, int id) -> bool {
    const Node& node = model.nodes[id];
    if ((node.uses & kinds(Op::position)) == 0) return false;
    if (!is_curved(model.geometry)) return true;
    if (node.op == Op::position) return node.a != radial_axis(model.geometry);
    return seen[id]++ == 0 && (self(self, node.a) || (arity(node.op) > 1 && self(self, node.b)) ||
                               (arity(node.op) > 2 && self(self, node.c)));
  };
  const auto any = [&](const auto& ids) {
    return std::ranges::any_of(ids, [&](int id) { return holds(holds, id); });
  };
  return any(model.flux) || any(model.source) || any(model.gradient_source) || any(model.hoop);
}

/// For the periodic unit box: the laws see a position that swings smoothly between 1/4 and 3/4.
constexpr Model with_periodic_position(Model model) {
  Graph graph(model.nodes.view());
  Substitution periodic;
  for (int a = 0; a < model.dimensions - (is_curved(model.geometry) ? 1 : 0); ++a) {
    const Value x = graph.leaf(Op::position, a);
    periodic.set(x, 0.5 + 0.25 * apply(Op::sin, 2 * std::numbers::pi * x));
  }
  const auto solution = model.manufactured;
  for_each_root(model, [&](int& id) { id = periodic(graph[id]).id; });
  for (int k = 0; k < solution.size(); ++k) model.manufactured[k].value = solution[k].value;
  keep_reachable_nodes(model, graph);
  return model;
}

}  // namespace fluxlb::detail
