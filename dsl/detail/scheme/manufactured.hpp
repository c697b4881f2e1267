// An exact solution, the listing's or one built around its reference values, and the source that
// makes it exact.
#pragma once

#include <numbers>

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
    // Never above the default, which is often a bound: a porosity of 1.
    const Value varied = usual * (0.9 + 0.1 * smooth_wave(graph, d, -++k));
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
  int i = 0;
  for (const double reference : model.fields.scalars) {
    const double amplitude = 0.1 * (reference != 0 ? magnitude(reference) : smallest);
    conditions.push_back(
        {graph.leaf(Op::state, i), reference + amplitude * smooth_wave(graph, d, i)});
    ++i;
  }
  return conditions;
}

/// `graph` was started from the nodes of the declared `model`.
constexpr ExactSolution exact_solution(Graph& graph, const Model& model, int iterations) {
  const int d = model.dimensions;
  ExactSolution exact;
  const std::vector<Condition> conditions = exact_conditions(graph, model, exact.coefficients);
  if (static_cast<int>(conditions.size()) != model.scalars()) return exact;
  Values references;
  for (const double value : model.fields.scalars) references.push_back(graph.constant(value));
  const StateSolution solution = solve_for_state(conditions, references, {}, iterations);
  exact.closed_form = solution.exact;
  if (solution.state.empty()) return exact;

  // Given quantities go in as they are, which is far shorter than by way of the state.
  Substitution at_solution;
  at_solution.set(Op::state, solution.state);
  for (const auto [target, value] : conditions) at_solution.set(target, value);
  const auto along = [&](int axis, Value x) { return along_axis(graph, axis, {x})(x); };

  const FluxSplit split = split_flux(graph, model);
  Values h;
  for (const Value leaf : split.unknowns) {
    const Value v = split.reconstructed[leaf.node().a];
    h.push_back(along(leaf.node().b, at_solution(v)) - at_solution(along(leaf.node().b, v)));
  }
  Substitution with_gradients = split.with(h);
  const Values flux = with_gradients(at_solution(split.flux));

  Values residual = along_axis(graph, time_axis, solution.state)(solution.state);
  for (int a = 0; a < d; ++a) {
    Tangent slope = along_axis(graph, a, flux);
    for (int i = 0; i < model.scalars(); ++i) residual[i] += slope(flux[i * d + a]);
  }
  for (int i = 0; i < model.scalars(); ++i) {
    residual[i] -=
        with_gradients(at_solution(graph[model.source[i]] + graph[model.gradient_source[i]]));
  }
  exact.state = with_coefficients(solution.state, exact.coefficients);
  exact.forcing = with_coefficients(residual, exact.coefficients);
  return exact;
}

}  // namespace fluxlb::detail
