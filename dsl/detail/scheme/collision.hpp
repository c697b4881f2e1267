// One cell's collision, step by step as in the manual's page on the method.
#pragma once

#include <fluxlb/dsl/detail/scheme/drives.hpp>
#include <fluxlb/dsl/detail/scheme/fitted_diffusion.hpp>
#include <fluxlb/dsl/detail/scheme/gradient_solve.hpp>
#include <fluxlb/dsl/detail/scheme/limiter.hpp>
#include <fluxlb/dsl/detail/scheme/metric.hpp>
#include <fluxlb/dsl/detail/scheme/sensor.hpp>

namespace fluxlb::detail {

/// All in terms of the stored populations, Op::population. Fluxes and sources are in lattice units.
struct Collision {
  // By scalar.
  Values state;   // Q
  Values source;  // S, as far as Q holds half of it
  Values change;  // of Q in a step, as far as the scheme knows it
                  // The same, in a curved geometry alone.
  Values spread;  // the radial flux's part of the metric term
  Values excess;  // of the mean over the cell, over Q
  // By scalar and axis.
  Values flux;            // lambda Phi, advective and diffusive
  Values rate;            // r
  Values state_gradient;  // of W
  Values bracket;         // what P lacks of its equilibrium, over even_lag

  Values gradients;  // by unknown of the flux split, as in `Gradients`
  Values closures;

  // By scalar and direction.
  Values changes;      // of the stored populations
  Values populations;  // after the collision
  Values inner;        // the same at the cell's centre, before they go down the steady path

  bool is_level = true;  // there is no steady path
  Value kept;            // theta
  /// These shares are 1 unless the margin is negative, which is cheap to tell and seldom so.
  Values rare_shares;
  Value margin;
};

/// Until the last step, Op::state stands for Q, so that derivatives by it can be taken.
class Collider {
 public:
  constexpr Collider(Graph& graph, const Model& model, const Variant& variant)
      : graph_(graph),
        model_(model),
        lattice_(lattice_of(graph, model, variant)),
        split_(split_flux(graph, model)),
        path_(steady_path(model, split_, lattice_, variant.levelled)),
        fitting_(fitting_of(split_, lattice_)),

        n_(model.scalars()),
        d_(model.dimensions) {
    solve_state();
    if (!path_.is_level) come_up_the_path();
    if (!guess_.added.empty()) take_metric_terms_from_radius();
    find_flux_rate();
    relax_odd_part(variant);
    add_gradient_source();
    relax_even_part();
    cell.margin = graph.zero();
    cell.kept = graph.one();
    if (variant.damped) move_towards_equilibrium();
    update_populations(variant.damped);
  }

  Collision cell;

 private:
  /// At the cell's centre.
  constexpr Value f(int i, int q) {
    const Value stored = graph_.leaf(Op::population, i, q);
    return arriving_.empty() ? stored : stored - arriving_[i * (2 * d_ + 1) + q];
  }
  constexpr Value p(int i, int a) { return f(i, upward(a)) + f(i, downward(a)); }
  constexpr Value j(int i, int a) { return f(i, upward(a)) - f(i, downward(a)); }
  constexpr Value sum(int i) {
    Value moving = lattice_.moving[0] * p(i, 0);
    for (int a = 1; a < d_; ++a) moving += lattice_.moving[a] * p(i, a);
    return guess_.added.empty() ? moving + f(i, 0) : moving + f(i, 0) + 0.5 * guess_.added[i];
  }

  /// lambda Phi along the radius, as J has it before the collision.
  constexpr Value radial_flux(int i) { return j(i, d_ - 1) + lattice_.flux_shift[i * d_ + d_ - 1]; }

  /// What the moving populations carry of the sum, as stored.
  constexpr Value carried(int i) {
    if (split_.continuous.is_plain(i)) return sum(i);
    return split_.continuous.weight[i] * split_.continuous.quantity[i] - lattice_.state_shift[i] -
           0.5 * share(i) * plain_source_[i];
  }
  constexpr Value share(int i) const { return split_.continuous.share(i); }

  /// The weight of the rest population. Where `corrected` is 0, that may be too, and this is not.
  constexpr Value rest_weight(int i) const {
    return 1 - lattice_.moving_weight(i) * share(i) + (1 - lattice_.corrected);
  }

  /// What P and J lack of their equilibria.
  constexpr Value even_lack(int k) {
    return lattice_.weights[k] * carried(k / d_) - p(k / d_, k % d_);
  }
  constexpr Value odd_lack(int k) {
    return lattice_.lambda * split_.advective[k] - lattice_.flux_shift[k] - j(k / d_, k % d_);
  }
  constexpr Value sum_over_axes(const Values& values, int i) {
    Value total = graph_.zero();
    for (int a = 0; a < d_; ++a) total += lattice_.moving[a] * values[i * d_ + a];
    return total;
  }

  constexpr void guess_bending() {
    guess_.added.clear();
    Values sums;
    for (int i = 0; i < n_; ++i) sums.push_back(sum(i) + lattice_.state_shift[i]);
    Values odd;
    for (int i = 0; i < n_; ++i) odd.push_back(radial_flux(i));
    guess_ = first_bending(model_, split_, lattice_, sums, odd);
  }

  constexpr void take_metric_terms_from_radius() {
    Values carried;
    for (int i = 0; i < n_; ++i)
      carried.push_back(p(i, d_ - 1) / lattice_.weight(i, d_ - 1) + lattice_.state_shift[i]);
    settle_metric_terms(split_, curvature_of(graph_, model_), carried);
  }

  /// Q = sum f + S(Q) / 2, by one Newton step.
  constexpr void solve_state() {
    if (!split_.hoop.empty()) guess_bending();
    cell.state.clear();
    for (int i = 0; i < n_; ++i) cell.state.push_back(sum(i) + lattice_.state_shift[i]);
    Substitution at_sum;
    at_sum.set(Op::state, cell.state);
    Values source = path_.source;
    Matrix stiffness = jacobian(source, leaves(graph_, Op::state, n_));
    for (int i = 0; i < n_; ++i) {
      source[i] = lattice_.dt * (at_sum(source[i]) + lattice_.forcing[i]);
      for (Value& entry : stiffness[i]) entry = (0.5 * lattice_.dt) * at_sum(entry);
    }
    implicit_ = identity_minus(stiffness);
    cell.source = plain_source_ = solve_linear(implicit_, source);
    for (int i = 0; i < n_; ++i) cell.state[i] += 0.5 * cell.source[i];
    at_state_ = Substitution().set(Op::state, cell.state);
  }

  /// The path depends on no scalar that it pushes, so the state so far is good for it.
  constexpr void come_up_the_path() {
    path_.state = at_state_(path_.state);
    path_.flux = at_state_(path_.flux);
    path_.still = at_state_(path_.still);

    for (int i = 0; i < n_; ++i) {
      const Values offsets = path_.arriving(lattice_, i);
      for (const Value offset : offsets) arriving_.push_back(offset);
    }
    solve_state();
  }

  /// The rest population does not move, so what it lacks of its equilibrium is w0 times half the
  /// change that transport makes in a step.
  constexpr void find_flux_rate() {
    for (int k = 0; k < n_ * d_; ++k)
      cell.bracket.push_back(even_lack(k) / lattice_.even_lag[k / d_]);
    // The update takes r / 2, which is cheapest to find as the change in half a step.
    Values half_change;
    for (int i = 0; i < n_; ++i) {
      const Value weight = lattice_.corrected / rest_weight(i);
      const Value lack = split_.continuous.is_plain(i)
                             ? f(i, 0) - (1 - lattice_.moving_weight(i)) * sum(i)
                             : f(i, 0) - sum(i) + lattice_.moving_weight(i) * carried(i);
      half_change.push_back((0.5 * lattice_.corrected) * cell.source[i] - weight * lack);
      cell.change.push_back(2 * half_change[i]);
    }
    cell.rate = flux_rate(split_, lattice_, half_change, 0.5 * lattice_.corrected);
    for (Value& r : cell.rate) r = 2 * r;
  }

  /// Delta J = (lambda Phi - J) / tau = W g + r. The solve is for z = c^2 g / 2, so that
  /// its right-hand side needs no scaling if the weights W are all c^2.
  constexpr void relax_odd_part(const Variant& variant) {
    const Value slope_per_z = 2 / (lattice_.c2 * lattice_.dx);
    const Values& fitting = fitting_.diffusion;
    Values b;
    Values per_flux;
    Values weights;
    for (int k = 0; k < n_ * d_; ++k) {
      const Value half_rate = 0.5 / lattice_.tau[k / d_];
      const Value kappa = split_.continuous.weight[k / d_];
      odd_.push_back(half_rate * odd_lack(k));
      Value narrow = reciprocal(lattice_.stretch[k % d_]);
      if (lattice_.weights[k].id != lattice_.c2.id)
        narrow = narrow * (lattice_.c2 / lattice_.weights[k]);
      b.push_back(narrow * (odd_[k] - 0.5 * cell.rate[k]) / kappa +
                  path_.state_slope[k] / slope_per_z);
      per_flux.push_back(half_rate * lattice_.lambda * slope_per_z / kappa * fitting[k]);
      weights.push_back(narrow * per_flux[k]);
    }

    const Gradients solved =
        solve_with_closures(split_, weights, b, slope_per_z, variant.iterations, variant.coupled);
    for (const Value h : solved.h) cell.gradients.push_back(slope_per_z * h);
    cell.closures = solved.closures;
    with_closures_.set(Op::closure, cell.closures);
    cell.flux = with_closures_(split_.with(cell.gradients)(split_.linear));
    const Values diffusive = with_closures_(split_.diffusive(solved.h));
    Values frozen = split_.advective;
    if (split_.has_remainder()) frozen = with_closures_(split_.without_gradients());
    for (int k = 0; k < n_ * d_; ++k) {
      const Value beside = (frozen[k] - split_.advective[k]) / slope_per_z;
      odd_[k] += split_.continuous.weight[k / d_] * per_flux[k] * (diffusive[k] + beside);
      cell.state_gradient.push_back(slope_per_z * solved.z[k]);
      cell.flux[k] =
          lattice_.lambda * (cell.flux[k] + (fitting[k] - 1) * (slope_per_z * diffusive[k]));
    }
  }

  /// The part of the source that holds gradients. `corrected` takes it at the state that holds half
  /// of it, and lets Q and the flux know of it; g stays as it is. The others take it as it comes.
  /// What the first guess has missed of the metric term joins it.
  constexpr void add_gradient_source() {
    Values extra = split_.with(cell.gradients)(split_.gradient_source);
    for (Value& x : extra) x = lattice_.dt * x;
    const Value c = lattice_.holds_all_sources();
    if (!c.is_zero() && !(guess_.added.empty() && std::ranges::all_of(extra, &Value::is_zero))) {
      Values halfway = gradient_source_halfway(extra);
      const Values hoop = split_.with(cell.gradients)(split_.hoop);
      for (int i = 0; i < std::ssize(guess_.added); ++i) {
        const Value spread = 2 * lattice_.tilt * cell.flux[i * d_ + d_ - 1];
        cell.spread.push_back(spread +
                              (1 - guess_.centred) * (2 * lattice_.tilt * radial_flux(i) - spread));
        halfway[i] += guess_.centred * (spreading(lattice_, hoop[i]) - spread - guess_.plain[i]);
      }
      const Values refined = solve_linear(implicit_, halfway);
      for (int i = 0; i < n_; ++i) extra[i] = c * refined[i] + (1 - c) * extra[i];
    }
    Values held;  // in Q
    for (int i = 0; i < n_; ++i) {
      whole_source_.push_back(cell.source[i] + extra[i]);
      held.push_back(c * extra[i]);
      cell.source[i] += held[i];
      cell.change[i] += held[i];
      cell.state[i] += 0.5 * held[i];
    }
    const Values rate = flux_rate(split_, lattice_, held, graph_.zero());
    for (int k = 0; k < n_ * d_; ++k) {
      odd_[k] += (0.25 / lattice_.tau[k / d_]) * rate[k];
      cell.flux[k] += 0.5 * rate[k];
      cell.rate[k] += (c.is_one() ? lattice_.corrected : graph_.one()) * rate[k];
    }
  }
  constexpr Values gradient_source_halfway(const Values& estimate) {
    Substitution halfway;
    for (int i = 0; i < n_; ++i) {
      const Value q = graph_.leaf(Op::state, i);
      halfway.set(q, q + 0.5 * estimate[i]);
    }
    const Values slopes = leaves(graph_, Op::state_gradient, n_, d_);
    for (int k = 0; k < n_ * d_; ++k) halfway.set(slopes[k], cell.state_gradient[k]);
    Values source = halfway(split_.with(split_.chain_rule(slopes))(split_.gradient_source));
    for (Value& x : source) x = lattice_.dt * x;
    return source;
  }

  /// Delta P = lack / tau_even + (1 - 1 / (2 tau_even)) X + W share S: `corrected` relaxes P
  /// towards what the gradient predicts for it. The others leave X out.
  constexpr void relax_even_part() {
    drive_ =
        even_drive(split_, lattice_,
                   scaled(fitting_.smooth, advective_slopes(split_, path_, cell.state_gradient)),
                   guess_.added);
    for (int k = 0; k < n_ * d_; ++k) {
      const Value half_rate = 0.5 / lattice_.tau_even[k / d_];
      even_.push_back(half_rate * even_lack(k) +
                      (0.5 * lattice_.corrected * (1 - half_rate)) * drive_[k] +
                      (0.5 * lattice_.weights[k]) * share(k / d_) * whole_source_[k / d_]);
    }
  }

  /// f = equilibrium + theta (f - equilibrium), with the theta that both the sensor and positivity
  /// allow.
  constexpr void move_towards_equilibrium() {
    Values mismatch;
    Values even_departure;  // both halved
    Values odd_departure;
    for (int k = 0; k < n_ * d_; ++k) {
      mismatch.push_back(cell.bracket[k] - drive_[k]);
      even_departure.push_back(even_[k] - 0.5 * even_lack(k) -
                               (0.5 * lattice_.weights[k]) * share(k / d_) * whole_source_[k / d_]);
      odd_departure.push_back(odd_[k] - 0.5 * odd_lack(k));
    }
    Values sensed;
    const Sensing sensing = sense(model_, split_, lattice_, mismatch);
    for (const Value strength : with_closures_(sensing.strengths)) {
      sensed.push_back(kept_share(strength, graph_.zero()));
      if (sensing.rests) note_as_rare({sensed.back(), -strength});
    }
    const bool is_alike = std::ranges::count(sensed, sensed[0].id, &Value::id) == d_;
    cell.kept = is_alike ? sensed[0] : graph_.one();
    // The limiter takes all axes alike, and so comes after a sensor that does not.
    for (int k = 0; k < n_ * d_ && !is_alike; ++k) {
      even_[k] -= (1 - sensed[k % d_]) * even_departure[k];
      odd_[k] -= (1 - sensed[k % d_]) * odd_departure[k];
      even_departure[k] = sensed[k % d_] * even_departure[k];
      odd_departure[k] = sensed[k % d_] * odd_departure[k];
    }
    // Near a shore, a departure would cross a link without the mass that goes with it.
    if (path_.driest.graph != nullptr) cell.kept = smaller(cell.kept, 2 * path_.driest);
    if (!lattice_.corrected.is_zero()) {
      const Limit limit =
          positivity_limit(model_, split_, as_states(even_departure, odd_departure));
      const Value limited = select(lattice_.corrected, limit.share, graph_.one());
      note_as_rare({limited, limit.margin});
      if (!limited.is_one()) cell.kept = cell.kept.is_one() ? limited : smaller(cell.kept, limited);
    }
    for (int k = 0; k < n_ * d_; ++k) {
      even_[k] -= (1 - cell.kept) * even_departure[k];
      odd_[k] -= (1 - cell.kept) * odd_departure[k];
    }
    for (int a = 0; a < d_ && !is_alike; ++a) cell.kept = smaller(cell.kept, sensed[a]);
  }
  constexpr void note_as_rare(const Limit& limit) {
    if (limit.share.is_one() ||
        std::ranges::count(cell.rare_shares, limit.share.id, &Value::id) != 0)
      return;
    cell.rare_shares.push_back(limit.share);
    cell.margin = smaller(cell.margin, limit.margin);
  }
  constexpr std::vector<PopulationState> as_states(const Values& even, const Values& odd) {
    Values after;  // the sum of the populations
    Values resting;
    for (int i = 0; i < n_; ++i) {
      after.push_back(sum(i) + lattice_.state_shift[i] + whole_source_[i]);
      resting.push_back((-2 / rest_weight(i)) * sum_over_axes(even, i));
    }
    std::vector<PopulationState> states;
    states.push_back({after, resting});
    for (int i = 0; i < std::ssize(guess_.added); ++i) {
      const int k = i * d_ + d_ - 1;
      const Value crossed =
          lattice_.tilt * (radial_flux(i) + lattice_.lambda * split_.advective[k]);
      states[0].base[i] += (0.5 * guess_.added[i] + cell.spread[i] - crossed) / rest_weight(i);
      states[0].departure[i] -= 2 * lattice_.tilt / rest_weight(i) * odd[k];
    }
    for (int q = 1; q <= 2 * d_; ++q) {
      const double sign = sign_of(q);
      PopulationState& state = states.emplace_back(PopulationState{after, {}, {}, axis_of(q)});
      for (int k = axis_of(q); k < n_ * d_; k += d_) {
        const Value per_weight = reciprocal_or_zero(share(k / d_)) / lattice_.weights[k];
        state.departure.push_back(2 * per_weight * (even[k] + sign * odd[k]));
        state.carried.push_back(sign * lattice_.lambda * per_weight);
      }
    }
    return states;
  }

  /// A discharge keeps only as much as its depth carries, and a shore holds back what does not
  /// pass.
  constexpr void hold_back_thin_films() {
    const int count = 2 * d_ + 1;
    const auto motion = [&](int i, int q) {
      const Value shift =
          q == 0 ? (1 - lattice_.moving_weight(i)) * lattice_.state_shift[i] : lattice_.shift(i, q);
      return f(i, q) + cell.changes[i * count + q] + shift - path_.still[i * count + q];
    };
    const std::vector<Discharge> flows = discharges(model_, split_);
    for (const Discharge& flow : flows) {
      const int i = flow.scalar.node().a;
      for (int q = 0; q < count; ++q)
        cell.changes[i * count + q] -= (1 - flow.carried) * motion(i, q);
    }
    for (int k = 0; k < n_ * count; ++k) {
      if (path_.passes[k % count].is_one()) continue;
      const Value withheld = (1 - path_.passes[k % count]) * motion(k / count, k % count);
      cell.changes[k] -= withheld;
      cell.changes[k - k % count] += lattice_.crossing(k % count) * withheld;
    }
  }

  /// The rest population takes what is left, so that the sum changes by exactly S.
  constexpr void update_populations(bool is_damped) {
    for (int i = 0; i < n_; ++i) {
      cell.changes.push_back(whole_source_[i] - 2 * sum_over_axes(even_, i));
      // What has truly crossed the radial faces takes the place of the cell's own flux.
      if (!guess_.added.empty()) {
        const Value crossed = 2 * lattice_.tilt * (radial_flux(i) + odd_[i * d_ + d_ - 1]);
        cell.changes.back() += guess_.added[i] + cell.spread[i] - crossed;
      }
      for (int k = i * d_; k < (i + 1) * d_; ++k) {
        cell.changes.push_back(even_[k] - odd_[k]);
        cell.changes.push_back(even_[k] + odd_[k]);
      }
    }
    if (is_damped) hold_back_thin_films();
    for (Values* list : {&cell.state, &cell.source, &cell.change, &cell.changes, &cell.flux,
                         &cell.rate, &cell.state_gradient, &cell.bracket, &cell.gradients,
                         &cell.closures, &cell.spread, &cell.rare_shares}) {
      for (Value& x : *list) x = at_state_(x);
    }
    if (!guess_.added.empty()) refer_to_own_bending();
    for (Value* x : {&cell.kept, &cell.margin}) *x = at_state_(*x);

    for (int k = 0, count = 2 * d_ + 1; k < n_ * count; ++k)
      cell.inner.push_back(f(k / count, k % count) + cell.changes[k]);
    cell.populations = cell.inner;
    cell.is_level = path_.is_level;
    for (int i = 0; i < n_ && !path_.is_level; ++i) go_down_the_path(i);
  }

  /// Outside the collision, the source and the bracket count from the plain bending of Q itself.
  constexpr void refer_to_own_bending() {
    const Values own = plain_bending(split_, lattice_, cell.state);
    for (int i = 0; i < n_; ++i) {
      cell.excess.push_back(0.5 * cell.spread[i] - lattice_.tilt * radial_flux(i));
      cell.source[i] += guess_.added[i] - own[i];
      const Value weight = (0.5 / lattice_.even_lag[i]) * at_state_(share(i));
      for (int k = i * d_; k < (i + 1) * d_; ++k)
        cell.bracket[k] -= lattice_.weights[k] * weight * (guess_.added[i] - own[i]);
    }
  }

  constexpr void go_down_the_path(int i) {
    const int first = i * (2 * d_ + 1);
    Values offsets = path_.arriving(lattice_, i);
    offsets[0] = -offsets[0];
    for (int q = 1; q <= 2 * d_; ++q) {
      const Value leaving =
          path_.offset(lattice_, i, q, q, cell.inner[first + q], lattice_.shift(i, q));
      offsets[q] = leaving - offsets[q];
      offsets[0] -= path_.paid_for(lattice_, i, q, leaving);
    }
    for (int q = 0; q <= 2 * d_; ++q) {
      cell.changes[first + q] += offsets[q];
      cell.populations[first + q] = graph_.leaf(Op::population, i, q) + cell.changes[first + q];
    }
  }

  Graph& graph_;
  const Model& model_;
  Lattice lattice_;
  FluxSplit split_;
  SteadyPath path_;
  Fitting fitting_;
  Values arriving_;  // what the steady path adds to each population
  Bending guess_;    // of the metric term; empty if there is none

  int n_;
  int d_;
  Matrix implicit_;  // I - (dS/dQ) / 2
  Substitution at_state_;
  Substitution with_closures_;
  Values plain_source_;  // without its gradients
  Values whole_source_;
  Values even_;   // half the change of P
  Values odd_;    // half the change of J
  Values drive_;  // X
};

constexpr Collision collide(Graph& graph, const Model& model, const Variant& variant) {
  const Collider collider(graph, model, variant);
  return collider.cell;
}

}  // namespace fluxlb::detail
