#include <fluxlb/backends/detail/boundary/border_state.hpp>

#include <fluxlb/backends/detail/boundary/characteristics.hpp>
#include <fluxlb/backends/detail/boundary/strips.hpp>
#include <fluxlb/backends/detail/boundary/wall_checks.hpp>
#include <fluxlb/backends/detail/boundary/wall_layer.hpp>
#include <fluxlb/backends/detail/geometry/seams.hpp>
#include <fluxlb/dsl/detail/scheme/initial_populations.hpp>

namespace fluxlb::detail {
namespace {

/// Over the time that the fastest wave takes through the box. Less lets the mean drift for longer,
/// and more reflects the lowest tones.
constexpr double averaging_rate = 0.4;
/// Of a weakly held scalar, over its diffusivity per cell. With 8, two walls that meet are
/// unstable.
constexpr double penalty = 2;

bool uses_scalar(const Values& xs, int scalar) {
  return std::ranges::any_of(leaves_of(xs, kinds(Op::state)),
                             [&](Value leaf) { return leaf.node().a == scalar; });
}

/// As a gas's energy does through the pressure.
bool drives_others(const FluxSplit& split, int scalar) {
  Values others = split.advective;
  const auto own = others.begin() + scalar * split.dimensions;
  others.erase(own, own + split.dimensions);
  return uses_scalar(others, scalar);
}

}  // namespace

BorderState::BorderState(Link link, Conditions asked, LinkRule& rule)
    : Link(std::move(link)),
      conditions(std::move(asked)),
      is_held(n),
      firmness(n, graph.zero()),
      rule_(rule),
      is_carrier_(n),
      carried_(n) {
  move_conditions_to_wall();
  conditions.lets_waves_out ? let_waves_out() : find_wall_state();
  add_wall_checks(*this, conditions, is_held, rule_);
  find_misses();
  release_pressure();
  find_carriers();
  find_wall_fluxes();
  if (conditions.depend_on_state() || holds_what_is_stopped()) solve_balances();
  for (int c = 0; const int i : held_scalars_) hold_weakly(conditions.held[c++], i);
  for (int i = 0; i < n && is_on_solid() && d > 1; ++i) {
    if (conditions.flux[i] || (conditions.slips && !is_component(i) && !is_held[i]))
      rule_.sliding.push_back(i);
  }
  if (!conditions.slips) carry_along_wall();
}

void BorderState::move_conditions_to_wall() {
  const auto move = [&](Given& given) {
    rule_.data.push_back(given.condition.value);
    given.condition.value = at_crossing(given.condition.value);
    rule_.checks.push_back({given.condition.value, Check::finite, given.name, given.key});
  };
  for (Given& given : conditions.held) move(given);
  for (std::optional<Given>& given : conditions.flux) {
    if (given) move(*given);
  }
}

void BorderState::find_wall_state() {
  Values cell = leaves(graph, Op::state, n);
  if (conditions.slips) for_each_vector([&](int first) { remove_normal(&cell[first]); });
  const StateSolution wall = state_on_border(problem, conditions, cell);
  on_wall = wall.state;
  held_scalars_ = wall.scalar;
  for (int c = 0; const int i : held_scalars_) {
    is_held[i] = true;
    const Given& given = conditions.held[c++];
    if (!wall.exact && !conditions.depend_on_state()) {
      rule_.checks.push_back(convergence_check(given, i));
      rule_.checks.back().value =
          Substitution().set(Op::state, wall.state)(rule_.checks.back().value);
    }
    on_wall[i] = at_centre(i, on_wall[i]);
  }
  rule_.wall_state = on_wall;
}

// What is given at the crossing, in terms of the medium there, is taken up the steady path.
Value BorderState::at_centre(int i, Value given) const {
  const Value along_path = path.state_slope[i * d + axis];
  if (along_path.is_zero()) return given;
  Tangent with_medium;
  for (const Value leaf : leaves_of({given}, kinds(Op::coefficient)))
    with_medium.seed(leaf, graph.leaf(Op::coefficient, leaf.node().a, raised(leaf.node().b, axis)));
  return given + (sign * width()) * fraction * (with_medium(given) - along_path);
}

void BorderState::find_misses() {
  rule_.crossing = at_crossing(graph.leaf(Op::position, axis));
  const auto compare = [&](Value x, Value y, Value size) {
    const Value scale = apply(Op::abs, x) + apply(Op::abs, y) + apply(Op::abs, size);
    rule_.misses.push_back((x - y) * reciprocal_or_zero(scale));
  };
  const Values state = leaves(graph, Op::state, n);
  for (const Given& given : conditions.held) {
    const auto [target, value] = given.condition;
    compare(target, value, Tangent().seed(Op::state, state)(target));
  }

  const Values flux = flux_of_state(graph, problem.model);
  const auto outward = [&](const Value* vector) {
    Value sum = graph.zero();
    for (int a = 0; a < d; ++a) sum += normal[a] * vector[a];
    return sum;
  };
  for (int i = 0; i < n; ++i) {
    const Value advective = outward(&split.advective[i * d]);
    Value expected = conditions.slips && !is_component(i) ? graph.zero() : advective;
    if (conditions.flux[i]) expected = -conditions.flux[i]->condition.value;
    if (!is_held[i]) compare(outward(&flux[i * d]), expected, advective);
  }
  if (conditions.slips)
    for_each_vector(
        [&](int first) { compare(outward(&state[first]), graph.zero(), graph.zero()); });
}

// An absorbing face completes its held values with the recent mean of its own state. Once that
// has settled, no wave enters unless the held values are missed.
void BorderState::let_waves_out() {
  const Boundary& boundary = *border.boundary;
  Values rest = leaves(graph, Op::state, n);
  for (int i = 0; i < n && boundary.absorbing; ++i) rest[i] = input(FarInputs{n}.mean(i));
  const StateSolution far = state_on_border(problem, conditions, rest);
  rule_.far_state = far.state;
  for (const int i : far.scalar) rule_.far_state[i] = at_centre(i, far.state[i]);
  on_wall = rule_.wall_state = state_with_entering_waves(problem, direction, rule_.far_state);
  if (!boundary.absorbing) return;
  const Value crossings = lattice.c2 * crossing_speed(problem, axis) /
                          (problem.grid.length(axis) / problem.grid.spacing);
  const Value share = boundary.averaging_time
                          ? apply(Op::min, lattice.dt / *boundary.averaging_time, graph.one())
                          : averaging_rate * crossings;
  for (int i = 0; i < n; ++i) rule_.next_mean.push_back(rest[i] + share * (on_wall[i] - rest[i]));
}

// A pressure is what the flux of a vector's normal component comes to at rest. Where that component
// is open, the pressure acts through its flux. Holding it as well is unstable in a viscous stream.
void BorderState::release_pressure() {
  if (is_on_solid() || !conditions.is_open()) return;
  is_free = held_scalars_.empty();
  Substitution still = at_rest(graph, problem.model);
  const auto scalars_in = [&](Value x) { return leaves_of({still(x)}, kinds(Op::state)); };
  for_each_vector([&](int first) {
    const Values pushing = scalars_in(split.advective[(first + axis) * d + axis]);
    for (int c = 0; const int i : held_scalars_) {
      const Values held = scalars_in(conditions.held[c++].condition.target);
      if (is_held[first + axis] || held.empty() || conditions.flux[first + axis] ||
          !std::ranges::is_permutation(held, pushing, {}, &Value::id, &Value::id))
        continue;
      is_held[i] = false;
      is_free = true;
    }
  });
}

// Nothing changes along the normal. A cell's estimate of a single slope may be lattice noise, so no
// vector stretches along a face either, and a far field has no slopes at all.
// What a wall leaves open is told by the population that leaves, and what a free face does half by
// that and half by the cell. An inlet that holds its velocity is only stable with the cell's.
void BorderState::find_wall_fluxes() {
  const bool is_far = border.boundary->type == "far_field";
  Values tangential = leaves(graph, Op::state_gradient, n, d);
  for (int i = 0; i < n; ++i) {
    remove_normal(&tangential[i * d]);
    if (is_far || (!is_on_solid() && is_component(i) && component(i) != axis))
      std::fill_n(&tangential[i * d], d, graph.zero());
  }
  const Values flux = split.with(split.chain_rule(tangential))(split.flux);

  Values beyond = leaves(graph, Op::state, n);
  const double told = is_free ? 0.5 : stops_flow() && !is_on_solid() && !conditions.slips ? 1 : 0;
  for (int i = 0; i < n && told > 0; ++i) {
    if (conditions.flux[i]) continue;
    const Value even = 2 * leaving(i) - (sign * lattice.lambda) * flux[i * d + axis];
    beyond[i] = (1 - told) * beyond[i] + told * state_for(i, even);
  }
  on_wall = Substitution().set(Op::state, beyond)(on_wall);
  Substitution there;
  there.set(Op::state, on_wall);
  open_flux_ = there(flux);
  advective_flux = there(split.advective);
}

// As the temperature of a gas, or the momentum of a moving wall, takes in the density.
bool BorderState::holds_what_is_stopped() const {
  Values values;
  for (const int i : held_scalars_) values.push_back(rule_.wall_state[i]);
  for (int i = 0; i < n; ++i) {
    if (conditions.flux[i] && uses_scalar(values, i)) return true;
  }
  return false;
}

// Formulas in the state need its value on the surface. For a scalar with a given flux, that is
// the value which, if it were held, would let just that flux through. So a large coefficient
// turns the flux into a held value, and stays stable.
void BorderState::solve_balances() {
  const Values unknown = leaves(graph, Op::state, n);
  const Values known = leaves(graph, Op::forcing, 2 * n);  // stand for what the cell gives
  Values from_cell(2 * n, graph.zero());
  std::vector<Given> balances;
  for (int i = 0; i < n; ++i) {
    if (!conditions.flux[i]) continue;
    const Value slope = Tangent().seed(known[i], graph.one())(holding(i, weight(i) * known[i]));
    from_cell[i] = (leaving(i) - through_strips(i) - holding(i, graph.zero())) / slope;
    from_cell[n + i] = lattice.lambda / slope;
    balances.push_back(*conditions.flux[i]);
    balances.back().condition = {split.continuous.carried(i, unknown[i]),
                                 known[i] - known[n + i] * outward_flux(i)};
  }
  const StateSolution solution = state_on_border(problem, conditions, on_wall, balances);
  on_wall = Substitution().set(Op::forcing, from_cell)(solution.state);
  Substitution there;
  there.set(Op::state, on_wall).set(Op::forcing, from_cell);

  balances.insert(balances.begin(), conditions.held.begin(), conditions.held.end());
  for (std::size_t c = 0; c < balances.size() && !solution.exact; ++c) {
    Check& check =
        rule_.running_checks.emplace_back(convergence_check(balances[c], solution.scalar[c]));
    check.value = there(check.value);
  }
  for (std::optional<Given>& given : conditions.flux) {
    if (given) given->condition.value = there(given->condition.value);
  }
}

// What a moving wall drags along is taken from the link's own populations.
void BorderState::carry_along_wall() {
  std::vector<std::optional<Value>> carried(n);
  for (const int i : rule_.sliding) {
    if (is_held[i] || !drift_of(problem, i).is_zero()) continue;
    carried[i] =
        state_for(i, 2 * leaving(i) - through_strips(i) - lattice.lambda * outward_flux(i));
  }
  carried_ = carried;
}

void BorderState::find_carriers() {
  const std::vector<bool> vectors = conditions.slips ? std::vector(n, true) : is_held;
  for (int i = 0; i < n && border.boundary->type != "mirror"; ++i) {
    const std::optional<Given>& flux = conditions.flux[i];
    const bool stopped = flux ? flux->condition.value.is_zero() : conditions.slips && !is_held[i];
    if (!stopped || !is_carried_by_held(*this, i, vectors)) continue;
    const Values own(&split.advective[i * d], &split.advective[i * d] + d);
    for (int j = 0; j < n; ++j)
      is_carrier_[j] = is_carrier_[j] || (is_component(j) && uses_scalar(own, j));
  }
}

bool BorderState::stops_flow() const { return std::ranges::count(is_carrier_, true) != 0; }

// A vector that is weakly held counts with the value that it has. A solid's facets may lie at a
// slight angle to its motion, which does not count.
Values BorderState::flux_of_wall() const {
  Values state = on_wall;
  for (int i = 0; i < n && !is_on_solid(); ++i) {
    if (!is_held[i] || !conditions.flux[i] || !is_component(i)) continue;
    const Value even = 2 * leaving(i) - (sign * lattice.lambda) * advective_flux[i * d + axis];
    state[i] += (1 - firmness[i]) * (state_for(i, even) - state[i]);
  }
  for_each_vector([&](int first) {
    if (is_carrier_[first]) remove_normal(&state[first]);
  });
  const Values flux = Substitution().set(Op::state, state)(split.advective);
  Values outward(n, graph.zero());
  for (int k = 0; k < n * d; ++k) outward[k / d] += normal[k % d] * flux[k];
  for (Value& each : outward) each = (sign * lattice.lambda) * normal[axis] * each;
  return outward;
}

// A scalar that drives the others feeds the lattice's waves if it is held on a wall with little
// diffusion. So it gets its cell's flux, and is drawn to its value only as hard as diffusion
// allows, as in Nitsche's method.
void BorderState::hold_weakly(Given given, int scalar) {
  const Value diffusivity = own_diffusivity(split, scalar * d + axis);
  if (!stops_flow() || is_carrier_[scalar] || diffusivity.is_zero() ||
      !drives_others(split, scalar))
    return;
  // The part of the flux that belongs to the held quantity: all of it, if that is the scalar.
  const Value target = given.condition.target;
  const Value per_scalar = Tangent().seed(graph.leaf(Op::state, scalar), graph.one())(target);
  Value& inward = given.condition.value = graph.zero();
  for (int a = 0, k = scalar * d; a < d; ++a, ++k) {
    Tangent along;
    for (int j = 0; j < n; ++j)
      split.continuous.seed(along, j, graph.leaf(Op::state_gradient, j, a));
    inward += normal[a] * (target.node().op == Op::state
                               ? split.advective[k] - problem.cell.flux[k] / lattice.lambda
                               : diffusivity * along(target) / per_scalar);
  }
  conditions.flux[scalar] = given;
  const Value pull = (penalty * lattice.lambda / (weight(scalar) * width())) * diffusivity *
                     reciprocal_or_zero(split.continuous.share(scalar));
  firmness[scalar] = pull / (1 + pull);
}

Value BorderState::outward_flux(int i) const {
  const std::optional<Given>& given = conditions.flux[i];
  if (given) return -given->condition.value * (sign * normal[axis]);
  if (!conditions.slips) return sign * open_flux_[i * d + axis];
  if (!is_component(i)) return graph.zero();
  // A slipping vector's flux holds the pressure, which must cancel exactly in a fluid at rest.
  Values along(advective_flux.begin() + i * d, advective_flux.begin() + (i + 1) * d);
  remove_normal(along.data());
  return sign * along[axis];
}

bool BorderState::slides(int i) const { return std::ranges::count(rule_.sliding, i) != 0; }

Value BorderState::through_strip(int i, int edge) const {
  const Value flux = flux_through({lattice, split, problem.cell.flux, direction, fraction, normal,
                                   rule_.wall_state, advective_flux, carried_[i]},
                                  i, edge);
  if (!is_curved(lattice.geometry)) return flux;
  const int side = side_of(direction, edge);
  Value outward = 0.5 * lattice.dx * input(Links::gap(edge, d - 1));  // to the strip's middle
  if (axis_of(side) == d - 1) outward += (0.5 * sign_of(side)) * lattice.width[d - 1];
  return flux * (1 + outward / radius());
}

Value BorderState::through_strips(int i) const {
  Value sum = graph.zero();
  for (int e = 0; e < edge_count(d) && is_on_solid(); ++e) sum += through_strip(i, e);
  return sum;
}

}  // namespace fluxlb::detail
