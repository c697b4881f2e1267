#include <fluxlb/backends/detail/engine/rebuild.hpp>

#include <algorithm>
#include <memory>

namespace fluxlb::detail {
namespace {

Moments moments_of(const Collision& cell) {
  return {cell.state, cell.source, cell.flux, cell.rate, cell.state_gradient, cell.bracket};
}

template <class Change>
Moments changed(Moments moments, Change&& change) {
  for (Values* list : {&moments.state, &moments.source, &moments.flux, &moments.rate,
                       &moments.state_gradient, &moments.bracket}) {
    *list = change(*list);
  }
  return moments;
}

/// In format 1, P lagged its equilibrium by tau_even where it now lags by a half, and Q held
/// nothing of a source with gradients.
Moments unregularised_moments(Problem& problem) {
  Graph& graph = problem.graph;
  const auto model = std::make_unique<Model>(problem.model);
  for (int i = 0; i < model->scalars(); ++i) model->gradient_source[i] = graph.zero().id;
  const Lattice lattice = lattice_of(graph, *model, problem.variant);

  Substitution regularised;
  for (int i = 0; i < model->scalars(); ++i) {
    const auto f = [&](int q) { return graph.leaf(Op::population, i, q); };
    Value sum = graph.zero();
    for (int q = 0; q < model->directions(); ++q) sum += f(q);
    Value rest = f(0);
    for (int a = 0; a < model->dimensions; ++a) {
      const Value lack = lattice.c2 * sum - f(downward(a)) - f(upward(a));
      const Value gain = (1 - 0.5 / lattice.tau_even[i]) * lack;
      for (const int q : {downward(a), upward(a)}) regularised.set(f(q), f(q) + 0.5 * gain);
      rest -= gain;
    }
    regularised.set(f(0), rest);
  }
  return changed(moments_of(collide(graph, *model, problem.variant)), regularised);
}

}  // namespace

Moments held_moments(Problem& problem, int format) {
  const bool is_older = format < 2 && problem.setup.scheme == Scheme::corrected;
  return is_older ? unregularised_moments(problem) : moments_of(problem.cell);
}

Moments carried_over(Problem& problem, const Moments& held, const std::vector<double>& parameters) {
  Graph& graph = problem.graph;
  const auto earlier = [&](int label) { return graph.leaf(Op::setting, setting::earlier(label)); };
  Substitution as_until_now;
  for (int label = 0; label < setting::count; ++label)
    as_until_now.set(graph.leaf(Op::setting, label), earlier(label));
  as_until_now.set(graph.leaf(Op::time), earlier(setting::clock));
  for (int label = 0; const double value : parameters)
    as_until_now.set(graph.leaf(Op::parameter, label++), graph.constant(value));
  const auto carry = [&](const Values& xs) { return as_until_now(problem.resolved(xs)); };
  return retimed_moments(changed(held, carry),
                         graph.leaf(Op::setting, setting::step) / earlier(setting::step));
}

Moments under_present_laws(Problem& problem, Moments moments) {
  Graph& graph = problem.graph;
  const Model& model = problem.model;
  Substitution in_cell;
  in_cell.set(Op::state, moments.state);
  for (int k = 0;
       const Value leaf : leaves(graph, Op::state_gradient, model.scalars(), model.dimensions))
    in_cell.set(leaf, moments.state_gradient[k++]);
  const Values no_slopes(model.flux.size(), graph.zero());
  const Moments fresh = initial_moments(graph, model, problem.variant, no_slopes);
  moments.source = in_cell(fresh.source);
  moments.flux = in_cell(fresh.flux);
  return moments;
}

}  // namespace fluxlb::detail
