#include <fluxlb/backends/detail/boundary/conditions.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/backends/detail/boundary/check_conditions.hpp>
#include <fluxlb/backends/detail/problem/boundary_kinds.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

/// The cell next to the border is a close guess, unless a formula ties the state to something else.
constexpr int wall_iterations = 5;
constexpr int wary_iterations = 10;

void give_flux(Conditions& conditions, const Given& given, const Values& state) {
  const int scalar = solve_for_state({given.condition}, state, {}, 0).scalar[0];
  if (conditions.flux[scalar])
    throw InputError(given.key, fmt::format("the flux of {} is given twice", given.name));
  conditions.flux[scalar] = given;
}

/// What changes its sign in the mirror is zero there, and the rest does not cross.
void add_mirror(Problem& problem, const Border& border, const std::string& key,
                Conditions& conditions) {
  if (border.face == 0)
    throw InputError(key, "only a face of the box can be a mirror; a solid can 'slip'");
  const auto& fields = problem.model.fields;
  for (int i = 0; const std::string& name : scalar_names(fields, problem.model.dimensions)) {
    const Symbol& field = fields.symbols[fields.owner(i)];
    const bool is_normal = field.rank == 1 && i - field.first == axis_of(border.face);
    const Given zero{{problem.graph.leaf(Op::state, i), problem.graph.zero()}, name, key};
    if (is_normal != field.axial) {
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
    if (rule.kind.view() != boundary.type) continue;
    const Given given{{problem.graph[rule.held.target], problem.graph[rule.held.value]},
                      "a value of '" + boundary.type + "'",
                      key};
    rule.closed ? give_flux(conditions, given, state) : conditions.held.push_back(given);
  }
  const std::vector<std::string> named = named_kinds(problem.model);
  if (std::ranges::count(named, boundary.type) != 0) return conditions;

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
std::vector<int> held_scalars(const Conditions& conditions, const Values& state) {
  const std::vector<int> scalars = state_on_border(conditions, state).scalar;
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

StateSolution state_on_border(const Conditions& conditions, const Values& cell,
                              const std::vector<Given>& balances) {
  std::vector<int> reserved;
  for (int i = 0; i < std::ssize(cell) && balances.empty(); ++i) {
    if (conditions.flux[i]) reserved.push_back(i);
  }
  std::vector<Condition> all = conditions_of(conditions.held);
  for (const Given& balance : balances) all.push_back(balance.condition);
  const int wary = conditions.depend_on_state() ? wary_iterations : 0;
  return solve_for_state(all, cell, reserved, wall_iterations + 3 * wary / 2, wary);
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
  const std::vector<int> held = held_scalars(merged, state);
  const auto is_open = [&](int i) { return !merged.flux[i] && std::ranges::count(held, i) == 0; };
  for (int c = 0; const int i : held_scalars(type, state)) {
    if (is_open(i)) merged.held.push_back(type.held[c]);
    ++c;
  }
  for (int i = 0; i < std::ssize(state); ++i) {
    if (is_open(i)) merged.flux[i] = type.flux[i];
  }
  merged.lets_waves_out = type.lets_waves_out || border.boundary->absorbing;
  check_conditions(problem, border, merged, held_scalars(merged, state));
  return merged;
}

}  // namespace fluxlb::detail
