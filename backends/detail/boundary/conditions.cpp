#include <fluxlb/backends/detail/boundary/conditions.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

/// The cell next to the border is a close guess.
constexpr int wall_iterations = 5;

Given no_flux_of(Problem& problem, int scalar, const std::string& key) {
  const std::string name = scalar_names(problem.model.fields, problem.model.dimensions)[scalar];
  return {{problem.graph.leaf(Op::state, scalar), problem.graph.zero()}, name, key};
}

/// The conditions of a kind that the listing names, or of one that every system has.
Conditions conditions_of_type(Problem& problem, const Border& border) {
  const std::string& type = border.boundary->type;
  const std::string key = border.key + ".type";
  Conditions conditions;
  conditions.flux.resize(problem.model.scalars());
  std::vector<std::string> kinds;
  for (const BoundaryRule& rule : problem.model.boundary_rules) {
    if (std::ranges::count(kinds, rule.kind.view()) == 0) kinds.emplace_back(rule.kind.view());
    if (rule.kind.view() != type) continue;
    if (rule.no_flux >= 0) {
      conditions.flux[rule.no_flux] = no_flux_of(problem, rule.no_flux, key);
    } else {
      conditions.held.push_back({{problem.graph[rule.held.target], problem.graph[rule.held.value]},
                                 "a value of '" + type + "'",
                                 key});
    }
  }
  if (type.empty() || std::ranges::count(kinds, type) != 0) return conditions;

  kinds.insert(kinds.end(), {"symmetry", "slip", "inflow", "outflow", "far_field"});
  if (std::ranges::count(kinds, type) == 0)
    throw InputError(key, unknown_name("type", type, kinds));
  if (type == "inflow" && border.boundary->held.empty() && border.boundary->flux.empty()) {
    throw InputError(key, "an inflow needs the values or the fluxes that come in");
  }
  conditions.slips = slips(*border.boundary);
  conditions.lets_waves_out = type == "far_field";
  return conditions;
}

Conditions own_conditions(Problem& problem, const Border& border) {
  const Boundary& boundary = *border.boundary;
  Conditions conditions;
  conditions.held = problem.read(boundary.held, Among::fields | Among::quantities, border.key);
  std::vector<Given> fluxes = problem.read(boundary.flux, Among::fields, border.key + ".flux");
  for (const std::string& name : boundary.no_flux) {
    const std::string key = border.key + ".no_flux";
    for (const Named& scalar :
         find_scalars(problem.graph, problem.model, name, Among::fields, key)) {
      fluxes.push_back(no_flux_of(problem, scalar.value.node().a, key));
    }
  }

  conditions.flux.resize(problem.model.scalars());
  for (const Given& given : fluxes) {
    std::optional<Given>& flux = conditions.flux[given.condition.target.node().a];
    if (flux) throw InputError(given.key, fmt::format("the flux of {} is given twice", given.name));
    flux = given;
  }
  for (const std::vector<Given>* list : {&conditions.held, &fluxes}) {
    for (const Given& given : *list) {
      if (given.condition.value.uses(kinds(Op::coefficient)))
        throw InputError(given.key, "must be a number or a formula");
    }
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

void check_far_field(Problem& problem, const Border& border, const Conditions& conditions,
                     const std::vector<int>& held) {
  const std::string key = border.key + ".type";
  std::vector<std::string> open = scalar_names(problem.model.fields, problem.model.dimensions);
  for (const int i : held) open[i].clear();
  std::erase(open, "");
  if (std::ranges::any_of(conditions.flux, &std::optional<Given>::has_value))
    throw InputError(key, "a far field takes the values of a state, and no fluxes");
  if (!open.empty()) {
    throw InputError(key, fmt::format("a far field needs a whole state, and nothing fixes {}",
                                      fmt::join(open, ", ")));
  }
  if (border.boundary->absorbing)
    throw InputError(border.key + ".absorbing", "a far field lets waves out already; leave this out");
}

void check_absorbing(const Border& border, const Conditions& conditions) {
  const std::string key = border.key + ".absorbing";
  if (!conditions.is_open())
    throw InputError(key, "only an inflow or an outflow can let waves out, and this is closed");
  if (conditions.held.empty())
    throw InputError(key, "there is no value to hold on average; give one, such as the pressure");
  const std::optional<double>& time = border.boundary->averaging_time;
  if (time && !(std::isfinite(*time) && *time > 0))
    throw InputError(border.key + ".averaging_time", fmt::format("must be positive, not {}", *time));
}

void check_waves_can_leave(Problem& problem, const Border& border, const std::string& key) {
  if (border.face == 0) throw InputError(key, "only a face of the box can let waves out");
  const Values flux = split_flux(problem.graph, problem.model).advective;
  if (leaves_of(flux, kinds(Op::state)).empty())
    throw InputError(key, "this system has no waves to let out; hold a value or give a flux");
}

}  // namespace

bool Conditions::is_open() const {
  return !slips && std::ranges::none_of(flux, [](const std::optional<Given>& given) {
    return given && given->condition.value.is_zero();
  });
}

StateSolution state_on_border(const Conditions& conditions, const Values& cell) {
  std::vector<int> reserved;
  for (int i = 0; i < std::ssize(cell); ++i) {
    if (conditions.flux[i]) reserved.push_back(i);
  }
  return solve_for_state(conditions_of(conditions.held), cell, reserved, wall_iterations);
}

Conditions conditions_on(Problem& problem, const Border& border) {
  if (!problem.model.carried.empty())
    throw InputError(border.key, "the baselines run on periodic boxes without solids");
  const Values state = leaves(problem.graph, Op::state, problem.model.scalars());
  const Conditions type = conditions_of_type(problem, border);
  Conditions merged = own_conditions(problem, border);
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
  const std::vector<int> all_held = held_scalars(merged, state);

  const Boundary& boundary = *border.boundary;
  merged.lets_waves_out = type.lets_waves_out || boundary.absorbing;
  if (merged.lets_waves_out)
    check_waves_can_leave(problem, border, border.key + (type.lets_waves_out ? ".type" : ".absorbing"));
  if (type.lets_waves_out) check_far_field(problem, border, merged, all_held);
  if (boundary.absorbing) check_absorbing(border, merged);
  if (boundary.averaging_time && !boundary.absorbing)
    throw InputError(border.key + ".averaging_time", "needs `absorbing = true`");
  return merged;
}

}  // namespace fluxlb::detail
