#include <fluxlb/backends/detail/boundary/conditions.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/backends/detail/boundary/check_conditions.hpp>
#include <fluxlb/backends/detail/boundary/exact_conditions.hpp>
#include <fluxlb/backends/detail/problem/boundary_kinds.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

/// The cell next to the border is a close guess, unless a formula ties the state to something else.
constexpr int wall_iterations = 5;
constexpr int wary_iterations = 10;

void give_flux(Conditions& conditions, const Given& given, const Values& state) {
  const int scalar = solve_for_state({given.condition}, state, {}, {}).scalar[0];
  if (conditions.flux[scalar])
    throw InputError(given.key, fmt::format("the flux of {} is given twice", given.name));
  conditions.flux[scalar] = given;
  // The flux of a field that has a capacity is that of the conserved product.
  if (leaves_of({given.condition.target}, kinds(Op::state)).size() == 1)
    conditions.flux[scalar]->condition.target = state[scalar];
}

/// Whether a component has the other sign in a mirror across `axis`.
bool is_odd(const Model& model, int scalar, int axis) {
  const Symbol& field = model.fields.symbol_of(scalar);
  const int d = model.components;
  const int component = component_of(field, scalar - field.first, d);
  return (field.rank > 0 && component % d == axis) != (field.rank == 2 && component / d == axis);
}

/// A face that slips has no shear.
void hold_odd_tensors(Problem& problem, const Border& border, const std::string& key,
                      Conditions& conditions) {
  const auto& fields = problem.model.fields;
  for (int i = 0; const std::string& name : scalar_names(fields, problem.model.components)) {
    if (fields.symbol_of(i).rank == 2 && is_odd(problem.model, i, axis_of(border.face)))
      conditions.held.push_back(
          {{problem.graph.leaf(Op::state, i), problem.graph.zero()}, name, key});
    ++i;
  }
}

/// A lagging field's flux is a slope under its second derivative. That is zero unless it is given.
void close_lagging_fields(Problem& problem, const Border& border, const std::vector<int>& held,
                          Conditions& conditions) {
  const Model& model = problem.model;
  for (int i = 0; const std::string& name : scalar_names(model.fields, model.components)) {
    std::optional<Given>& flux = conditions.flux[i];
    if (model.fields.symbol_of(i).lagging && std::ranges::count(held, i) == 0) {
      if (!flux)
        flux = {{problem.graph.leaf(Op::state, i), problem.graph.zero()}, name, border.key};
      flux->condition.value = flux->condition.value / problem.graph[model.lag];
    }
    ++i;
  }
}

/// What changes its sign in the mirror is zero there, and the rest does not cross.
void add_mirror(Problem& problem, const Border& border, const std::string& key,
                Conditions& conditions) {
  if (border.face == 0)
    throw InputError(key, "only a face of the box can be a mirror; a solid can 'slip'");
  const auto& fields = problem.model.fields;
  // An exact solution has the same parities about both ends of the radius.
  const bool is_like_axis =
      is_axis(problem.grid, border.face) ||
      (problem.setup.manufactured && is_axis(problem.grid, opposite(border.face)));
  for (int i = 0; const std::string& name : scalar_names(fields, problem.model.components)) {
    const Given zero{{problem.graph.leaf(Op::state, i), problem.graph.zero()}, name, key};
    if (is_like_axis
            ? is_odd_in_radius(problem.model, i)
            : is_odd(problem.model, i, axis_of(border.face)) != fields.symbol_of(i).axial) {
      conditions.held.push_back(zero);
    } else {
      conditions.flux[i] = zero;
    }
    ++i;
  }
}

/// The conditions of a kind that the listing names, or of one that every system has.
Conditions conditions_of_type(Problem& problem, const Border& border, const Values& state) {
  const Boundary& boundary = *border.boundary;
  const std::string key = border.key + ".type";
  Conditions conditions;
  conditions.flux.resize(problem.model.scalars());
  for (const BoundaryRule& rule : problem.model.boundary_rules) {
    if (rule.kind.view() != boundary.type || is_axis(problem.grid, border.face)) continue;
    const Given given{{problem.graph[rule.held.target], problem.graph[rule.held.value]},
                      "a value of '" + boundary.type + "'",
                      key};
    rule.closed ? give_flux(conditions, given, state) : conditions.held.push_back(given);
  }
  const std::vector<std::string> named = named_kinds(problem.model);
  if (std::ranges::count(named, boundary.type) != 0 && !is_axis(problem.grid, border.face))
    return conditions;

  const std::vector<std::string> kinds = boundary_kinds(problem.model);
  if (boundary.type.empty() && boundary.held.empty() && boundary.flux.empty() &&
      boundary.no_flux.empty()) {
    throw InputError(border.key, fmt::format("has no condition, so everything would pass through "
                                             "it; give values, fluxes or a type: {}",
                                             fmt::join(kinds, ", ")));
  }
  if (!boundary.type.empty() && std::ranges::count(kinds, boundary.type) == 0)
    throw InputError(key, unknown_name("type", boundary.type, kinds));
  if (boundary.type == "inflow" && boundary.held.empty() && boundary.flux.empty())
    throw InputError(key, "an inflow needs the values or the fluxes that come in");
  if (boundary.type == "mirror") add_mirror(problem, border, key, conditions);
  conditions.slips = slips(boundary);
  if (conditions.slips && border.face != 0) hold_odd_tensors(problem, border, key, conditions);
  conditions.lets_waves_out = boundary.type == "far_field";
  return conditions;
}

Conditions own_conditions(Problem& problem, const Border& border, const Values& state) {
  const Boundary& boundary = *border.boundary;
  constexpr unsigned among = Among::fields | Among::quantities;
  Conditions conditions;
  conditions.held = problem.read(boundary.held, among, border.key, true);
  conditions.flux.resize(problem.model.scalars());
  for (const Given& given : problem.read(boundary.flux, Among::fields, border.key + ".flux", true))
    give_flux(conditions, given, state);
  for (const std::string& name : boundary.no_flux) {
    for (const Given& given : problem.read({{name, {0}}}, among, border.key + ".no_flux"))
      give_flux(conditions, {given.condition, given.name, border.key + ".no_flux"}, state);
  }
  return conditions;
}

/// The scalar that each held value determines. Throws if one is left without.
std::vector<int> held_scalars(Problem& problem, const Conditions& conditions, const Values& state) {
  const std::vector<int> scalars = state_on_border(problem, conditions, state).scalar;
  for (std::size_t c = 0; c < scalars.size(); ++c) {
    if (scalars[c] >= 0) continue;
    throw InputError(conditions.held[c].key,
                     fmt::format("the boundary is overdetermined: each field that {} depends on is "
                                 "already held or has a flux",
                                 conditions.held[c].name));
  }
  return scalars;
}

}  // namespace

bool Conditions::is_open() const {
  return !slips && std::ranges::none_of(flux, [](const std::optional<Given>& given) {
    return given && given->condition.value.is_zero();
  });
}

bool Conditions::depend_on_state() const {
  const auto does = [](const Given& given) { return given.condition.value.uses(kinds(Op::state)); };
  return std::ranges::any_of(held, does) ||
         std::ranges::any_of(
             flux, [&](const std::optional<Given>& given) { return given && does(*given); });
}

StateSolution state_on_border(Problem& problem, const Conditions& conditions, const Values& cell,
                              const std::vector<Given>& balances) {
  std::vector<int> reserved;
  for (int i = 0; i < std::ssize(cell) && balances.empty(); ++i) {
    if (conditions.flux[i]) reserved.push_back(i);
  }
  std::vector<Condition> all = conditions_of(conditions.held);
  for (const Given& balance : balances) all.push_back(balance.condition);
  const int wary = conditions.depend_on_state() ? wary_iterations : 0;
  return solve_for_state(all, cell, reserved, problem.newton(wall_iterations + 3 * wary / 2, wary));
}

Conditions conditions_on(Problem& problem, const Border& border) {
  if (!problem.model.carried.empty())
    throw InputError(border.key, "the baselines run on periodic boxes without solids");
  const Values state = leaves(problem.graph, Op::state, problem.model.scalars());
  const Conditions type = conditions_of_type(problem, border, state);
  Conditions merged = own_conditions(problem, border, state);
  if (type.lets_waves_out) problem.complete(merged.held, border.key);
  merged.slips = type.slips;

  // The type speaks only for the scalars that the boundary's own entries leave open.
  const std::vector<int> held = held_scalars(problem, merged, state);
  const auto is_open = [&](int i) { return !merged.flux[i] && std::ranges::count(held, i) == 0; };
  for (int c = 0; const int i : held_scalars(problem, type, state)) {
    if (is_open(i)) merged.held.push_back(type.held[c]);
    ++c;
  }
  for (int i = 0; i < std::ssize(state); ++i) {
    if (is_open(i)) merged.flux[i] = type.flux[i];
  }
  merged.lets_waves_out = type.lets_waves_out || border.boundary->absorbing;
  const std::vector<int> all_held = held_scalars(problem, merged, state);
  check_conditions(problem, border, merged, all_held);
  close_lagging_fields(problem, border, all_held, merged);
  if (problem.setup.manufactured && problem.setup.exact_on_faces && border.face != 0 &&
      !is_axis(problem.grid, border.face))
    take_exact_values(problem, border.face, merged);
  return merged;
}

}  // namespace fluxlb::detail
