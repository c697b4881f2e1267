// One cell's collision, step by step as in the manual's page on the method.
#pragma once

#include <fluxlb/dsl/detail/gradient_solve.hpp>
#include <fluxlb/dsl/detail/sensor.hpp>

namespace fluxlb::detail {

/// What is fixed about a scheme when its program is derived.
struct Variant {
  Scheme scheme = Scheme::corrected;
  /// Adds Op::forcing to the source, and reads c^2 and the presence of r from the settings, so
  /// that one program verifies both `corrected` and `bgk`.
  bool forced = false;
  /// False leaves R out. That does not converge; a test shows it.
  bool coupled = true;
};

constexpr Variant variant_of(Scheme scheme) { return {.scheme = scheme}; }

/// The lattice's constants, as values.
struct Lattice {
  Value dt, dx, lambda, c2, w0;
  Value corrected;  // 1 or 0
};

constexpr Lattice lattice_of(Graph& graph, const Model& model, const Variant& variant) {
  const auto get = [&](int label) { return graph.leaf(Op::setting, label); };
  const bool open = variant.forced && model.carried.empty();
  const Value c2 =
      open ? get(setting::c2) : graph.constant(lattice_c2(variant.scheme, model.dimensions));
  const Value corrected =
      open ? get(setting::corrected) : graph.constant(variant.scheme == Scheme::corrected ? 1 : 0);
  const Value dt = get(setting::step);
  const Value dx = get(setting::spacing);
  return {dt, dx, dt / dx, c2, 1 - model.dimensions * c2, corrected};
}

constexpr RelaxationTimes relaxation_times(Graph& graph, const Model& model) {
  RelaxationTimes times;
  for (int i = 0; i < model.scalars(); ++i) {
    times.odd.push_back(graph.leaf(Op::setting, setting::tau(model.fields.owner(i))));
    times.even.push_back(graph.leaf(Op::setting, setting::tau_even(model.fields.owner(i))));
  }
  return times;
}

/// r = A dQ + the flux's own change in a step, for a change `change` of the state in that step.
constexpr Values flux_rate(const FluxSplit& split, const Lattice& lattice, const Values& change,
                           Value weight) {
  Graph& graph = *lattice.dt.graph;
  Values rate = Tangent().seed(Op::state, change)(split.advective);
  const Values own = along_axis(graph, time_axis, split.advective)(split.advective);
  for (int k = 0; Value & r : rate)
    r = (lattice.lambda * weight) * (r + lattice.dt / weight * own[k++]);
  return rate;
}

/// All in terms of the stored populations, Op::population. Fluxes and sources are in lattice units.
struct Collision {
  // By scalar.
  Values state;   // Q
  Values source;  // S, without the part that holds gradients
  Values rest;    // the change of the rest population
  // By scalar and axis.
  Values even;            // half the change of P
  Values odd;             // half the change of J
  Values flux;            // lambda Phi, advective and diffusive
  Values rate;            // r
  Values state_gradient;  // of Q
  Values bracket;         // (c^2 (Q - S/2) - P) / tau_even
  // By unknown of the flux split.
  Values gradients;
  // By scalar and direction.
  Values populations;  // after the collision
};

constexpr Collision collide(Graph& graph, const Model& model, const Variant& variant) {
  const int n = model.scalars();
  const int d = model.dimensions;
  const Lattice lattice = lattice_of(graph, model, variant);
  const auto [dt, dx, lambda, c2, w0, corrected] = lattice;
  const FluxSplit split = split_flux(graph, model);
  const auto f = [&](int i, int q) { return graph.leaf(Op::population, i, q); };
  const auto p = [&](int i, int a) { return f(i, upward(a)) + f(i, downward(a)); };
  Collision cell;

  // The state: Q = sum f + S(Q)/2, by one Newton step.
  Values sum;
  Values raw_state;
  for (int i = 0; i < n; ++i) {
    sum.push_back(f(i, 0));
    for (int a = 0; a < d; ++a) sum[i] += p(i, a);
    raw_state.push_back(sum[i] + graph.leaf(Op::setting, setting::state_shift(i)));
  }
  Values source = values_of(graph, model.source);
  Matrix stiffness = jacobian(source, leaves(graph, Op::state, n));
  Substitution at_raw_state;
  at_raw_state.set(Op::state, raw_state);
  for (int i = 0; i < n; ++i) {
    if (variant.forced && i < model.declared_scalars()) source[i] += graph.leaf(Op::forcing, i);
    source[i] = dt * at_raw_state(source[i]);
    for (Value& entry : stiffness[i]) entry = (0.5 * dt) * at_raw_state(entry);
  }
  cell.source = solve_linear(identity_minus(stiffness), source);
  for (int i = 0; i < n; ++i) cell.state.push_back(raw_state[i] + 0.5 * cell.source[i]);

  // From here on Op::state stands for Q, so that derivatives by it can be taken.
  Values excess;  // lambda Phi_adv - J
  for (int k = 0; k < n * d; ++k) {
    const auto [i, a] = std::pair(k / d, k % d);
    const Value shift = graph.leaf(Op::setting, setting::flux_shift(i, a));
    excess.push_back(lambda * split.advective[k] - shift - (f(i, upward(a)) - f(i, downward(a))));
  }
  const RelaxationTimes tau =
      capture_shocks(graph, model, c2, excess, relaxation_times(graph, model));

  // The even part, and the flux rate that the rest population's change implies.
  for (int i = 0; i < n; ++i) {
    const Value half_rate = 0.5 / tau.even[i];
    const Value shared = (half_rate * c2) * sum[i] + (0.5 * c2) * cell.source[i];
    Value moving = graph.zero();
    for (int a = 0; a < d; ++a) {
      cell.even.push_back(shared - half_rate * p(i, a));
      cell.bracket.push_back((c2 * sum[i] - p(i, a)) / tau.even[i]);
      moving += cell.even.back();
    }
    cell.rest.push_back(cell.source[i] - 2 * moving);
  }
  // Without r the rest weight may be zero, so it must not be divided by.
  const Value per_weight = corrected / (w0 + (1 - corrected));
  cell.rate.assign(cell.even.size(), graph.zero());
  if (!corrected.is_zero()) cell.rate = flux_rate(split, lattice, cell.rest, per_weight);

  // The gradient, and with it the odd part.
  Values slope;
  Values b;
  for (int k = 0; k < n * d; ++k) {
    slope.push_back(reciprocal(c2 * dx) / tau.odd[k / d]);
    b.push_back(excess[k] - tau.odd[k / d] * cell.rate[k]);
  }
  const Gradients gradients = solve_gradients(split, slope, lambda, b, variant.coupled);
  Substitution with_gradients = split.with(gradients.h);
  cell.gradients = gradients.h;
  cell.state_gradient = scaled(slope, gradients.z);
  for (int k = 0; k < n * d; ++k) {
    const Value half_rate = 0.5 / tau.odd[k / d];
    const bool diffuses = gradients.z[k].id != b[k].id;
    cell.odd.push_back(diffuses ? half_rate * gradients.z[k] + 0.5 * cell.rate[k]
                                : half_rate * excess[k]);
    cell.flux.push_back(lambda * with_gradients(split.flux[k]));
  }

  // The source that holds gradients goes in by weight.
  for (int i = 0; i < n; ++i) {
    const Value late = with_gradients(graph[model.gradient_source[i]]);
    cell.rest[i] += (w0 * dt) * late;
    for (int a = 0; a < d; ++a) cell.even[i * d + a] += (0.5 * c2 * dt) * late;
  }

  Substitution at_state;
  at_state.set(Op::state, cell.state);
  for (Values* list : {&cell.rest, &cell.even, &cell.odd, &cell.flux, &cell.rate,
                       &cell.state_gradient, &cell.bracket, &cell.gradients}) {
    *list = at_state(*list);
  }
  for (int i = 0; i < n; ++i) {
    cell.populations.push_back(f(i, 0) + cell.rest[i]);
    for (int a = 0, k = i * d; a < d; ++a, ++k) {
      cell.populations.push_back(f(i, downward(a)) + (cell.even[k] - cell.odd[k]));
      cell.populations.push_back(f(i, upward(a)) + (cell.even[k] + cell.odd[k]));
    }
  }
  return cell;
}

}  // namespace fluxlb::detail
