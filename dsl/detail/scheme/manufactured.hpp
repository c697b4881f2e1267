// An exact solution, the listing's or one built around its reference values, and the source that
// makes it exact.
#pragma once

#include <numbers>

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

/// A travelling wave on the periodic unit box, between -1 and 1, different for each `index`.
constexpr Value smooth_wave(Graph& graph, int dimensions, int index) {
  const auto phase = [&](int a) {
    return 2 * std::numbers::pi * graph.leaf(Op::position, a) + 0.9 * index * (a + 1);
  };
  Value wave = apply(Op::sin, phase(0) - graph.leaf(Op::time));
  for (int a = 1; a < dimensions; ++a) wave = wave * apply(Op::cos, phase(a));
  return wave;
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
  const int d = model.dimensions;
  std::vector<Condition> conditions;
  int k = 0;
  for (const double usual : model.coefficients.scalars) {
    // Never above the default, which is often a bound: a porosity of 1. Nor below one of 0.
    const Value wave = smooth_wave(graph, d, -++k);
    const Value varied = usual != 0 ? usual * (0.9 + 0.1 * wave) : 0.06 + 0.05 * wave;
    coefficients.push_back(model.manufactured.empty() ? varied : graph.constant(usual));
  }
  for (const auto [target, value] : model.manufactured) {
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
        {graph[model.meaning[i]], reference + amplitude * smooth_wave(graph, d, i)});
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

/// Whether the laws hold the position.
constexpr bool holds_position(const Model& model) {
  const auto holds = [&](int id) { return (model.nodes[id].uses & kinds(Op::position)) != 0; };
  return std::ranges::any_of(model.flux, holds) || std::ranges::any_of(model.source, holds) ||
         std::ranges::any_of(model.gradient_source, holds);
}

/// For the periodic unit box: the laws see a position that swings smoothly between 1/4 and 3/4.
constexpr Model with_periodic_position(Model model) {
  Graph graph(model.nodes.view());
  Substitution periodic;
  for (int a = 0; a < model.dimensions; ++a) {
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
