#include <fluxlb/backends/detail/time_step/settle.hpp>

#include <algorithm>
#include <cmath>

#include <fluxlb/backends/detail/time_step/survey.hpp>
#include <fluxlb/dsl/detail/graph/blocks.hpp>

namespace fluxlb::detail {
namespace {

/// Below this rate times the step, the ringing dies within a few dozen steps.
constexpr double stiff = 8;
constexpr int passes = 4;

bool has_stiff_sample(const SteppingProblem& problem, double step) {
  const Linearizer linearise(*problem.declared, problem.parameters);
  return std::ranges::any_of(linearise_samples(problem, linearise), [&](const LinearLaws& laws) {
    return std::ranges::any_of(laws.source_rates,
                               [&](Complex rate) { return -rate.real() * step > stiff; });
  });
}

/// With Z = dt J, the change -Z (I - Z)^-2 dt S takes a stiff mode nearly to its equilibrium, and
/// moves a slow one only by the square of the step. It conserves whatever the source does.
Values settling_pass(const Model& model, Graph& graph, double step) {
  const int n = model.declared_scalars();
  Values state = leaves(graph, Op::state, n);
  Values change;
  for (int i = 0; i < n; ++i) change.push_back(step * graph[model.source[i]]);
  const Matrix z = jacobian(change, state);
  const Values once = solve_linear(identity_minus(z), change);
  const Values twice = solve_linear(identity_minus(z), once);

  Value stiffness = graph.zero();
  for (int i = 0; i < n; ++i) stiffness -= z[i][i];
  const Value applies = apply(Op::less, graph.constant(stiff), stiffness);
  for (int i = 0; i < n; ++i) state[i] += select(applies, once[i] - twice[i], graph.zero());
  return state;
}

}  // namespace

double unsettled_share(double stiffness) {
  return stiffness > stiff ? std::pow(1 - std::pow(stiffness / (1 + stiffness), 2), passes) : 1;
}

Values settled_state(const SteppingProblem& problem, const Stepping& stepping, Values state) {
  if (!has_stiff_sample(problem, stepping.step)) return state;
  const Values pass = settling_pass(*problem.model, *state.front().graph, stepping.step);
  for (int k = 0; k < passes; ++k) state = Substitution().set(Op::state, state)(pass);
  return state;
}

}  // namespace fluxlb::detail
