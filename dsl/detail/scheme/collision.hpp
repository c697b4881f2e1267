// One cell's collision, step by step as in the manual's page on the method.
#pragma once

#include <fluxlb/dsl/detail/scheme/gradient_solve.hpp>
#include <fluxlb/dsl/detail/scheme/lattice.hpp>
#include <fluxlb/dsl/detail/scheme/sensor.hpp>

namespace fluxlb::detail {

/// r: the change of lambda Phi_adv in `steps` steps, in which the state changes by `change`.
constexpr Values flux_rate(const FluxSplit& split, const Lattice& lattice, Values change,
                           Value steps) {
  for (Value& x : change) x = lattice.lambda * x;
  Values rate = Tangent().seed(Op::state, change)(split.advective);
  const Values own = along_axis(*steps.graph, time_axis, split.advective)(split.advective);
  int k = 0;
  for (Value& r : rate) r += (lattice.lambda * lattice.dt * steps) * own[k++];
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
  // By unknown of the flux split, as in `Gradients`.
  Values gradients;
  // By scalar and direction.
  Values populations;  // after the collision
};

/// Until the last step, Op::state stands for Q, so that derivatives by it can be taken.
class Collider {
 public:
  constexpr Collider(Graph& graph, const Model& model, const Variant& variant)
      : graph_(graph),
        model_(model),
        lattice_(lattice_of(graph, model, variant)),
        split_(split_flux(graph, model)),
        n_(model.scalars()),
        d_(model.dimensions) {
    solve_state();
    relax_even_part();
    find_flux_rate();
    relax_odd_part(variant.coupled);
    capture_shocks();
    add_gradient_source();
    update_populations();
  }

  Collision cell;

 private:
  constexpr Value f(int i, int q) { return graph_.leaf(Op::population, i, q); }
  constexpr Value p(int i, int a) { return f(i, upward(a)) + f(i, downward(a)); }
  constexpr Value j(int i, int a) { return f(i, upward(a)) - f(i, downward(a)); }
  constexpr Value sum(int i) {
    Value moving = p(i, 0);
    for (int a = 1; a < d_; ++a) moving += p(i, a);
    return moving + f(i, 0);
  }

  /// Q = sum f + S(Q) / 2, by one Newton step.
  constexpr void solve_state() {
    for (int i = 0; i < n_; ++i) cell.state.push_back(sum(i) + lattice_.state_shift[i]);
    Substitution at_sum;
    at_sum.set(Op::state, cell.state);
    Values source = values_of(graph_, model_.source);
    Matrix stiffness = jacobian(source, leaves(graph_, Op::state, n_));
    for (int i = 0; i < n_; ++i) {
      source[i] = lattice_.dt * (at_sum(source[i]) + lattice_.forcing[i]);
      for (Value& entry : stiffness[i]) entry = (0.5 * lattice_.dt) * at_sum(entry);
    }
    cell.source = solve_linear(identity_minus(stiffness), source);
    for (int i = 0; i < n_; ++i) cell.state[i] += 0.5 * cell.source[i];
  }

  /// Delta P = (c^2 sum f - P) / tau_even + c^2 S.
  constexpr void relax_even_part() {
    const Value c2 = lattice_.c2;
    for (int i = 0; i < n_; ++i) {
      const Value half_rate = 0.5 / lattice_.tau_even[i];
      const Value shared = (half_rate * c2) * sum(i) + (0.5 * c2) * cell.source[i];
      for (int a = 0; a < d_; ++a) {
        cell.even.push_back(shared - half_rate * p(i, a));
        cell.bracket.push_back((c2 * sum(i) - p(i, a)) / lattice_.tau_even[i]);
      }
    }
    balance_rest();
  }

  /// The rest population takes what is left, so that the sum changes by exactly S.
  constexpr void balance_rest() {
    cell.rest = cell.source;
    for (int i = 0; i < n_; ++i) {
      Value moving = graph_.zero();
      for (int a = 0; a < d_; ++a) moving += cell.even[i * d_ + a];
      cell.rest[i] -= 2 * moving;
    }
  }

  /// The rest population does not move, so it changes by w0 times the state's change.
  constexpr void find_flux_rate() {
    cell.rate.assign(cell.even.size(), graph_.zero());
    if (lattice_.corrected.is_zero()) return;
    // Where `corrected` is 0, w0 may be too.
    const Value weight = lattice_.corrected / (lattice_.w0 + (1 - lattice_.corrected));
    // The update takes r / 2, which is cheapest to find as the change in half a step.
    Values change = cell.rest;
    for (Value& x : change) x = (0.5 * weight) * x;
    cell.rate = flux_rate(split_, lattice_, change, 0.5 * lattice_.corrected);
    for (Value& r : cell.rate) r = 2 * r;
  }

  /// Delta J = (lambda Phi - J) / tau = c^2 g + r. The solve is for z = c^2 g / 2, so that
  /// its right-hand side needs no scaling.
  constexpr void relax_odd_part(bool coupled) {
    const Value slope_per_z = 2 / (lattice_.c2 * lattice_.dx);
    Values b;
    Values weights;
    for (int k = 0; k < n_ * d_; ++k) {
      const Value half_rate = 0.5 / lattice_.tau[k / d_];
      const Value per_flux = half_rate * lattice_.lambda;
      cell.odd.push_back(per_flux * split_.advective[k] - half_rate * lattice_.flux_shift[k] -
                         half_rate * j(k / d_, k % d_));
      b.push_back(cell.odd[k] - 0.5 * cell.rate[k]);
      weights.push_back(per_flux * slope_per_z);
    }
    const Gradients solved = solve_gradients(split_, weights, b, coupled);
    for (const Value h : solved.h) cell.gradients.push_back(slope_per_z * h);
    cell.flux = split_.with(cell.gradients)(split_.flux);
    const Values diffusive = split_.diffusive(solved.h);
    for (int k = 0; k < n_ * d_; ++k) {
      cell.odd[k] += weights[k] * diffusive[k];
      cell.state_gradient.push_back(slope_per_z * solved.z[k]);
      cell.flux[k] = lattice_.lambda * cell.flux[k];
    }
  }

  constexpr void capture_shocks() {
    const Value share =
        relaxed_share(model_, split_, lattice_.c2, cell.bracket, cell.state_gradient);
    if (share.is_one()) return;
    for (int k = 0; k < n_ * d_; ++k) {
      cell.odd[k] = share * cell.odd[k];
      cell.even[k] = (0.5 * share) * cell.bracket[k] + (0.5 * lattice_.c2) * cell.source[k / d_];
    }
    balance_rest();
  }

  /// By weight, and so to first order in the step.
  constexpr void add_gradient_source() {
    const Values source = split_.with(cell.gradients)(split_.gradient_source);
    for (int i = 0; i < n_; ++i) cell.rest[i] += (lattice_.w0 * lattice_.dt) * source[i];
    for (int k = 0; k < n_ * d_; ++k)
      cell.even[k] += (0.5 * lattice_.c2 * lattice_.dt) * source[k / d_];
  }

  constexpr void update_populations() {
    Substitution at_state;
    at_state.set(Op::state, cell.state);
    for (Values* list : {&cell.rest, &cell.even, &cell.odd, &cell.flux, &cell.rate,
                         &cell.state_gradient, &cell.bracket, &cell.gradients}) {
      for (Value& x : *list) x = at_state(x);
    }
    for (int i = 0; i < n_; ++i) {
      cell.populations.push_back(f(i, 0) + cell.rest[i]);
      for (int a = 0, k = i * d_; a < d_; ++a, ++k) {
        cell.populations.push_back(f(i, downward(a)) + (cell.even[k] - cell.odd[k]));
        cell.populations.push_back(f(i, upward(a)) + (cell.even[k] + cell.odd[k]));
      }
    }
  }

  Graph& graph_;
  const Model& model_;
  Lattice lattice_;
  FluxSplit split_;
  int n_;
  int d_;
};

constexpr Collision collide(Graph& graph, const Model& model, const Variant& variant) {
  const Collider collider(graph, model, variant);
  return collider.cell;
}

}  // namespace fluxlb::detail
