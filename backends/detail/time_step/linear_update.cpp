#include <fluxlb/backends/detail/time_step/linear_update.hpp>

#include <cmath>

#include <fluxlb/dsl/detail/scheme/collision.hpp>

namespace fluxlb::detail {

LinearUpdate::LinearUpdate(const SteppingProblem& problem) : problem_(&problem) {
  const Model& model = *problem.model;
  Graph graph(model.nodes.view());
  const FluxSplit split = split_flux(graph, model);
  Values moments = split.without_gradients();
  for (int i = 0; i < model.scalars(); ++i)
    moments.push_back(split.continuous.carried(i, split.continuous.state[i]));
  moments_ = Tape(moments);

  const Collision cell = collide(graph, model,
                                 {.scheme = problem.scheme,
                                  .forced = true,
                                  .damped = false,
                                  .iterations = 0,
                                  .stretched = !problem.grid.has_cubes(),
                                  .open = true});
  Tangent disturbed;
  for (int k = 0;
       const Value f : leaves(graph, Op::population, model.scalars(), model.directions())) {
    disturbed.seed(f, graph.leaf(Op::input, k++));
  }
  change_ = Tape(disturbed(cell.populations));
}

SquareMatrix LinearUpdate::collision(const LinearLaws& laws, const Stepping& stepping,
                                     const Point& widths) const {
  const Model& model = *problem_->model;
  const int d = model.dimensions;
  const std::vector<double> settings = setting_values(*problem_, stepping);
  const auto given = [&](const Node& leaf) {
    if (leaf.op == Op::setting) return settings[leaf.a];
    if (leaf.op == Op::width) return widths[leaf.a];
    // A forcing that cancels the source keeps the state steady, as a linearisation needs.
    if (leaf.op == Op::forcing) return -laws.source[leaf.a];
    return leaf_at(leaf, laws.sample, problem_->parameters);
  };

  const std::vector<double> moments = moments_(given);

  std::vector<double> equilibrium;
  for (int i = 0; i < model.scalars(); ++i) {
    const std::size_t rest = equilibrium.size();
    equilibrium.push_back(given({.op = Op::state, .a = i}));
    for (int a = 0; a < d; ++a) {
      const double p = settings[setting::weight(i, a)] * moments[model.flux.size() + i];
      equilibrium[rest] -= p * problem_->grid.spacing / widths[a];
      const double j = moments[i * d + a] * stepping.step / problem_->grid.spacing;
      equilibrium.insert(equilibrium.end(), {(p - j) / 2, (p + j) / 2});
    }
  }

  SquareMatrix matrix(model.scalars() * model.directions());
  for (int column = 0; column < matrix.size(); ++column) {
    const std::vector<double> change = change_([&](const Node& leaf) {
      if (leaf.op == Op::input) return leaf.a == column ? 1.0 : 0.0;
      if (leaf.op == Op::population) return equilibrium[leaf.a * model.directions() + leaf.b];
      return given(leaf);
    });
    for (int row = 0; row < matrix.size(); ++row) {
      // At a kink of the laws there is no linearisation, and nothing to object to.
      if (!std::isfinite(change[row])) return SquareMatrix(matrix.size());
      matrix(row, column) = change[row];
    }
  }
  return balanced(matrix);
}

SquareMatrix streamed(SquareMatrix collision, const Point& phase, const Model& model) {
  for (int row = 0; row < collision.size(); ++row) {
    const int direction = row % model.directions();
    if (direction == 0) continue;
    const int axis = axis_of(direction);
    const Complex shift = std::polar(1.0, -sign_of(direction) * phase[axis]);
    for (int column = 0; column < collision.size(); ++column) collision(row, column) *= shift;
  }
  return collision;
}

}  // namespace fluxlb::detail
