#include <fluxlb/backends/detail/engine/rebuild.hpp>

#include <algorithm>
#include <memory>

namespace fluxlb::detail {
namespace {

Moments moments_of(const Collision& cell) {
  return {cell.state,          cell.source,  cell.flux,   cell.rate,
          cell.state_gradient, cell.bracket, cell.spread, cell.excess};
}

template <class Change>
Moments changed(Moments moments, Change&& change) {
  for (Values* list :
       {&moments.state, &moments.source, &moments.flux, &moments.rate, &moments.state_gradient,
        &moments.bracket, &moments.spread, &moments.excess}) {
    *list = change(*list);
  }
  return moments;
}

/// In format 1, P lagged its equilibrium by tau_even where it now lags by a half, and Q held
/// nothing of a source with gradients.
Moments unregularised_moments(Graph& graph, Model* model, const Variant& variant) {
  for (int i = 0; i < model->scalars(); ++i) model->gradient_source[i] = graph.zero().id;
  const Lattice lattice = lattice_of(graph, *model, variant);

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
  return changed(moments_of(collide(graph, *model, variant)), regularised);
}

/// Up to format 2, the moving populations carried Q itself, and there was no steady path.
Moments plain_moments(Problem& problem, int format) {
  Graph& graph = problem.graph;
  const int d = problem.model.dimensions;
  const Continuous continuous = continuous_of(graph, problem.model);
  Substitution through_state;
  for (int k = 0; const Value v : values_of(graph, problem.model.reconstructed.scalars)) {
    for (int a = 0; a < d; ++a) {
      const Value h = graph.leaf(Op::gradient, k, a);
      through_state.set(h, h + (along_axis(graph, a, {v})(v) - continuous.along(a, {v})(v)));
    }
    ++k;
  }
  const auto model = std::make_unique<Model>(problem.model);
  for (int i = 0; i < model->scalars(); ++i) {
    model->continuous[i] = continuous.state[i].id;
    model->weight[i] = graph.one().id;
    for (int k = i * d; k < (i + 1) * d; ++k)
      model->flux[k] = through_state(graph[model->flux[k]]).id;
  }
  Variant variant = problem.variant;
  variant.levelled = false;
  Moments moments = format < 2 && variant.scheme == Scheme::corrected
                        ? unregularised_moments(graph, model.get(), variant)
                        : moments_of(collide(graph, *model, variant));

  const SteadyPath path = steady_path(problem.model, split_flux(graph, problem.model),
                                      lattice_of(graph, *model, variant));
  Values flux_slope = path.flux_slope;
  const Values drive =
      even_drive(split_flux(graph, *model), lattice_of(graph, *model, variant), flux_slope);
  Substitution in_cell;
  in_cell.set(Op::state, moments.state);
  for (int k = 0; k < model->flux.size(); ++k) {
    const Value w = continuous.quantity[k / d];
    Value& slope = moments.state_gradient[k];
    slope = in_cell(continuous.slope[k / d]) * slope + in_cell(along_axis(graph, k % d, {w})(w));
    moments.bracket[k] -= in_cell(drive[k]);
  }
  return moments;
}

/// The bracket is s_a - W_a div, whose sum over the axes tells the divergence.
template <class Carry>
void reweigh(Problem& problem, const Carry& as_earlier, Moments& moments) {
  const Lattice lattice = lattice_of(problem.graph, problem.model, problem.variant);
  if (lattice.corrected.is_zero()) return;
  const int d = problem.model.dimensions;
  const Values before = as_earlier(lattice.weights);
  for (int i = 0; i < problem.model.scalars(); ++i) {
    Value sum = problem.graph.zero();
    for (int a = 0; a < d; ++a) sum += lattice.moving[a] * moments.bracket[i * d + a];
    const Value divergence = sum / (1 - as_earlier({lattice.moving_weight(i)})[0]);
    for (int k = i * d; k < (i + 1) * d; ++k)
      moments.bracket[k] += (before[k] - lattice.weights[k]) * divergence;
  }
}

}  // namespace

bool holds_present_moments(Problem& problem, int format) {
  const Model& model = problem.model;
  const bool is_plain =
      model.parameters.named() == model.parameters.scalars.size() && problem.cell.is_level;
  return format >= 3 || (format == 2 && is_plain);
}

Moments held_moments(Problem& problem, int format) {
  return holds_present_moments(problem, format) ? moments_of(problem.cell)
                                                : plain_moments(problem, format);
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
  // A field keeps its value where its capacity jumps.
  Moments moments = changed(held, carry);
  for (int i = 0; Value & q : moments.state) {
    const Value per_scalar =
        Tangent().seed(graph.leaf(Op::state, i), graph.one())(graph[problem.model.meaning[i]]);
    if (!per_scalar.is_one()) q = q * carry({per_scalar})[0] / per_scalar;
    ++i;
  }
  if (problem.model.has_free_weights) reweigh(problem, carry, moments);
  return retimed_moments(moments, graph.leaf(Op::setting, setting::step) / earlier(setting::step));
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
  moments.spread = in_cell(fresh.spread);
  return moments;
}

}  // namespace fluxlb::detail
