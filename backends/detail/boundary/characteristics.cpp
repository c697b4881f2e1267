#include <fluxlb/backends/detail/boundary/characteristics.hpp>

namespace fluxlb::detail {

Matrix outward_jacobian(Problem& problem, int direction) {
  Graph& graph = problem.graph;
  const int n = problem.model.scalars();
  const int d = problem.model.dimensions;
  const int axis = axis_of(direction);
  const FluxSplit split = split_flux(graph, problem.model);
  const Values no_gradients(split.unknowns.size(), graph.zero());

  Matrix matrix(n);
  for (int j = 0; j < n; ++j) {
    Values unit_slope(split.flux.size(), graph.zero());
    unit_slope[j * d + axis] = split.continuous.slope[j];
    Tangent by_slope;
    for (int u = 0; const Value h : split.chain_rule(unit_slope))
      by_slope.seed(split.unknowns[u++], h);
    const Values source = split.with(no_gradients)(by_slope(split.gradient_source));
    const Values flux = Tangent().seed(graph.leaf(Op::state, j), graph.one())(split.advective);
    for (int i = 0; i < n; ++i)
      matrix[i].push_back(sign_of(direction) * (flux[i * d + axis] - source[i]));
  }
  return matrix;
}

// The eigenvectors are those of the far state, but whether a group of waves enters is decided here
// and now: a flow along the face goes in and out, and a blast can leave faster than sound.
Values state_with_entering_waves(Problem& problem, int direction, const Values& far) {
  Graph& graph = problem.graph;
  const int n = problem.model.scalars();
  const FarInputs inputs{n};
  const Values cell = leaves(graph, Op::state, n);
  Substitution at_far;
  at_far.set(Op::state, far);
  Matrix speeds = outward_jacobian(problem, direction);
  for (Values& row : speeds) {
    for (Value& entry : row) entry += at_far(entry);
  }

  Values change(n, graph.zero());
  const auto add_if_entering = [&](Value speed, const Values& waves) {
    const Value enters = apply(Op::less, speed, graph.zero());
    for (int i = 0; i < n; ++i) change[i] += enters * waves[i];
  };
  Values other_waves;
  Value other_speed = graph.zero();
  for (int i = 0; i < n; ++i) {
    other_waves.push_back(far[i] - cell[i]);
    other_speed += speeds[i][i];
  }
  for (int group = 0; group < 2; ++group) {
    Values waves(n, graph.zero());
    Value speed = graph.zero();
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        const Value entry = graph.leaf(Op::input, inputs.projector(group, i, j));
        waves[i] += entry * (far[j] - cell[j]);
        speed += entry * speeds[j][i];
      }
      other_waves[i] -= waves[i];
    }
    other_speed -= speed;
    add_if_entering(speed, waves);
  }
  add_if_entering(other_speed, other_waves);

  const FluxSplit split = split_flux(graph, problem.model);
  const Value share = positivity_limit(problem.model, split, {{cell, change}}).share;
  Values state;
  for (int i = 0; i < n; ++i) state.push_back(cell[i] + share * change[i]);
  return state;
}

}  // namespace fluxlb::detail
