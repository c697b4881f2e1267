// Populations that stand for a given state: at the start of a run, and when its step changes.
#pragma once

#include <fluxlb/dsl/detail/scheme/collision.hpp>

namespace fluxlb::detail {

/// What the populations of a cell hold, with the meanings of `Collision`.
struct Moments {
  Values state;
  Values source;
  Values flux;
  Values rate;
  Values state_gradient;
  Values bracket;
  Values spread{};
  Values excess{};
};

/// As stored, before a collision, by scalar and direction.
constexpr Values populations_of(const Moments& cell, const Model& model, const Variant& variant) {
  Graph& graph = *cell.state[0].graph;
  const Lattice lattice = lattice_of(graph, model, variant);
  const FluxSplit split = split_flux(graph, model);
  const SteadyPath path = steady_path(model, split, lattice);
  Substitution in_cell;
  in_cell.set(Op::state, cell.state);

  const Values bent = plain_bending(split, lattice, cell.state);
  const int d = model.dimensions;
  Values populations;
  for (int i = 0; i < model.scalars(); ++i) {
    const Value sum = cell.state[i] - lattice.state_shift[i] - 0.5 * cell.source[i];
    const Value carried = split.continuous.carried(i, cell.state[i]) - lattice.state_shift[i] -
                          0.5 * in_cell(split.continuous.share(i)) * cell.source[i];
    const Values offsets = in_cell(path.arriving(lattice, i));
    const std::size_t rest = populations.size();
    populations.push_back(sum + offsets[0]);
    for (int a = 0, k = i * d; a < d; ++a, ++k) {
      const Value g = lattice.width[a] * split.continuous.weight[i] *
                      (cell.state_gradient[k] - in_cell(path.state_slope[k]));
      const Value j = cell.flux[k] - lattice.flux_shift[k] -
                      lattice.tau[i] * (lattice.weights[k] * g + cell.rate[k]);
      const Value p = lattice.weights[k] * carried - lattice.even_lag[i] * cell.bracket[k];
      populations[rest] -= lattice.moving[a] * p;
      if (lattice.is_radial(a)) {
        populations[rest] -= 0.5 * bent[i];
        // Initial data are taken for what users see.
        if (!cell.excess.empty()) populations[rest] += cell.excess[i];
        if (!cell.excess.empty() || shows_mean(graph, model, i))
          populations[rest] += lattice.tilt * (j + lattice.flux_shift[k]) - 0.5 * cell.spread[i];
      }
      populations.push_back(0.5 * (p - j) + offsets[downward(a)]);
      populations.push_back(0.5 * (p + j) + offsets[upward(a)]);
    }
  }
  return populations;
}

/// The whole flux, in terms of Op::state and Op::state_gradient.
constexpr Values flux_of_state(Graph& graph, const Model& model) {
  const FluxSplit split = split_flux(graph, model);
  const Values gradient = leaves(graph, Op::state_gradient, model.scalars(), model.dimensions);
  return split.with(split.chain_rule(gradient))(split.flux);
}

/// In terms of Op::state, Op::state_gradient and `flux_slope`, the derivative of each component of
/// the flux along its own axis, beyond that on the steady path.
constexpr Moments initial_moments(Graph& graph, const Model& model, const Variant& variant,
                                  const Values& flux_slope) {
  const int d = model.dimensions;
  const Lattice lattice = lattice_of(graph, model, variant);
  const FluxSplit split = split_flux(graph, model);
  const SteadyPath path = steady_path(model, split, lattice);
  Moments cell;
  cell.state = leaves(graph, Op::state, model.scalars());
  cell.state_gradient = leaves(graph, Op::state_gradient, model.scalars(), d);
  for (const Value flux : flux_of_state(graph, model)) cell.flux.push_back(lattice.lambda * flux);

  Substitution with_gradients = split.with(split.chain_rule(cell.state_gradient));
  const Values bent = plain_bending(split, lattice, cell.state);
  Values change;  // of Q in one step
  for (int i = 0; i < model.scalars(); ++i) {
    const Value plain = lattice.dt * (path.source[i] + lattice.forcing[i]);
    Value extra = lattice.dt * with_gradients(graph[model.gradient_source[i]]);
    if (!bent.empty()) {
      cell.spread.push_back(2 * lattice.tilt * cell.flux[i * d + d - 1]);
      extra += spreading(lattice, with_gradients(split.hoop[i])) - cell.spread[i] - bent[i];
    }
    cell.source.push_back(plain + lattice.holds_all_sources() * extra);
    change.push_back(plain + extra - lattice.dt * divergence_of(lattice, flux_slope, i));
    if (!bent.empty()) change[i] += bent[i];
  }
  cell.rate = flux_rate(split, lattice, change, graph.one());

  // P lags the part of its drive that a cell cannot predict by tau_even.
  const Values drive = even_drive(split, lattice, flux_slope, bent);
  const Values predicted =
      even_drive(split, lattice, advective_slopes(split, path, cell.state_gradient), bent);
  for (int k = 0; k < model.flux.size(); ++k) {
    const Value longer = lattice.corrected * (2 * lattice.tau_even[k / d] - 1);
    cell.bracket.push_back(drive[k] + longer * (drive[k] - predicted[k]));
  }
  return cell;
}

/// The same cell for a step `factor` times as long: each moment scales with its power of the step.
constexpr Moments retimed_moments(Moments cell, Value factor) {
  // After a very short step the corrections are mostly truncation error, not to be magnified.
  const Value mild = apply(Op::min, factor, factor.graph->constant(2));
  for (Value& x : cell.source) x = factor * x;
  for (Value& x : cell.flux) x = factor * x;
  for (Value& x : cell.spread) x = factor * x;
  for (Value& x : cell.rate) x = (mild * mild) * x;
  for (Value& x : cell.bracket) x = mild * x;
  return cell;
}

}  // namespace fluxlb::detail
