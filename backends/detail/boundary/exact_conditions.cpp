#include <fluxlb/backends/detail/boundary/exact_conditions.hpp>

#include <cmath>

#include <algorithm>
#include <array>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>
#include <fluxlb/dsl/detail/scheme/initial_populations.hpp>

namespace fluxlb::detail {
namespace {

/// At a few scattered points and times, to round-off.
bool vanishes_on_face(const Problem& problem, Value x, int face) {
  const Tape tape({x});
  const auto at = [&](int k, double depth) {
    return std::abs(tape([&](const Node& leaf) {
      if (leaf.op == Op::parameter) return problem.parameters[leaf.a];
      if (leaf.op == Op::position && leaf.a == axis_of(face))
        return sign_of(face) > 0 ? 1 - depth : depth;
      return std::fmod(0.37 * k * (leaf.a + 1.3), 1);
    })[0]);
  };
  return std::ranges::all_of(std::array{1, 2, 3},
                             [&](int k) { return at(k, 0) <= 1e-12 * at(k, 0.1); });
}

}  // namespace

void take_exact_values(Problem& problem, int face, Conditions& conditions) {
  Graph& graph = problem.graph;
  const int d = problem.model.dimensions;
  const Values gradient = problem.gradient_of(problem.exact_state);
  Substitution exact;
  exact.set(Op::state, problem.exact_state);
  for (int k = 0; const Value leaf : leaves(graph, Op::state_gradient, problem.model.scalars(), d))
    exact.set(leaf, gradient[k++]);

  // A zero stays literal, so that a wall is still known for one.
  const auto on_face = [&](Value x) {
    x = problem.resolved({exact(x)})[0];
    return vanishes_on_face(problem, x, face) ? graph.zero() : x;
  };
  for (Given& given : conditions.held) given.condition.value = on_face(given.condition.target);
  const Values flux = flux_of_state(graph, problem.model);
  for (int i = 0; i < problem.model.scalars(); ++i) {
    if (!conditions.flux[i]) continue;
    const Value inward = on_face(-sign_of(face) * flux[i * d + axis_of(face)]);
    if (!inward.is_zero()) conditions.flux[i]->condition = {graph.leaf(Op::state, i), inward};
  }
}

}  // namespace fluxlb::detail
