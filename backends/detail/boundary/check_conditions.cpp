#include <fluxlb/backends/detail/boundary/check_conditions.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/backends/detail/problem/boundary_kinds.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

void check_far_field(Problem& problem, const Border& border, const Conditions& conditions,
                     const std::vector<int>& held) {
  const std::string key = border.key + ".type";
  std::vector<std::string> open = scalar_names(problem.model.fields, problem.model.components);
  for (const int i : held) open[i].clear();
  std::erase(open, "");
  if (std::ranges::any_of(conditions.flux, &std::optional<Given>::has_value))
    throw InputError(key, "a far field takes the values of a state, and no fluxes");
  if (!open.empty()) {
    throw InputError(key, fmt::format("a far field needs a whole state, and nothing fixes {}",
                                      fmt::join(open, ", ")));
  }
  if (border.boundary->absorbing)
    throw InputError(border.key + ".absorbing",
                     "a far field lets waves out already; leave this out");
}

void check_absorbing(const Border& border, const Conditions& conditions) {
  const std::string key = border.key + ".absorbing";
  if (!conditions.is_open())
    throw InputError(key, "only an inflow or an outflow can let waves out, and this is closed");
  if (conditions.held.empty())
    throw InputError(key, "there is no value to hold on average; give one, such as the pressure");
  const std::optional<double>& time = border.boundary->averaging_time;
  if (time && !(std::isfinite(*time) && *time > 0))
    throw InputError(border.key + ".averaging_time",
                     fmt::format("must be positive, not {}", *time));
}

void check_waves_can_leave(Problem& problem, const Border& border, const std::string& key) {
  if (border.face == 0) throw InputError(key, "only a face of the box can let waves out");
  const Values flux = split_flux(problem.graph, problem.model).advective;
  if (leaves_of(flux, kinds(Op::state)).empty())
    throw InputError(key, "this system has no waves to let out; hold a value or give a flux");
}

/// A temperature alone, say, stops no flow. It takes a condition on a vector, or on a scalar whose
/// flux holds nothing else, as the density's does.
void check_flow_is_stopped(Problem& problem, const Border& border, const Conditions& conditions,
                           const std::vector<int>& held) {
  const Model& model = problem.model;
  const auto is_component = [&](Value leaf) { return model.fields.is_in_vector(leaf.node().a); };
  const Values state = leaves(problem.graph, Op::state, model.scalars());
  if (std::ranges::none_of(state, is_component)) return;
  for (int i = 0; i < model.scalars(); ++i) {
    if (!conditions.flux[i] && std::ranges::count(held, i) == 0) continue;
    const Value flux = problem.graph[model.flux[i * model.dimensions]];
    if (is_component(state[i]) || !flux.uses(gradient_kinds)) return;
  }
  const std::string cause = fmt::format(
      "has no type and no condition on the flow, which passes through it; the types are {}",
      fmt::join(boundary_kinds(model), ", "));
  if (border.face == 0) throw InputError(border.key, cause);
  problem.remarks.push_back(border.key + ": " + cause);
}

}  // namespace

void check_conditions(Problem& problem, const Border& border, const Conditions& conditions,
                      const std::vector<int>& held) {
  const Boundary& boundary = *border.boundary;
  if (conditions.lets_waves_out) {
    const std::string key = border.key + (boundary.absorbing ? ".absorbing" : ".type");
    check_waves_can_leave(problem, border, key);
    if (conditions.depend_on_state())
      throw InputError(key, "a face that lets waves out takes no formulas in the state");
    if (boundary.type == "far_field") check_far_field(problem, border, conditions, held);
  }
  if (boundary.absorbing) check_absorbing(border, conditions);
  if (boundary.averaging_time && !boundary.absorbing)
    throw InputError(border.key + ".averaging_time", "needs `absorbing = true`");
  if (boundary.type.empty()) check_flow_is_stopped(problem, border, conditions, held);
}

// Faces around a domain that a solid encloses need tables too, and any will do for those.
void check_covered_faces(Problem& problem, const std::vector<Border>& borders,
                         const std::vector<Conditions>& conditions,
                         const std::vector<Links>& groups) {
  const bool is_enclosed = std::ranges::none_of(
      groups, [&](const Links& links) { return borders[links.border].face != 0; });
  for (int b = 0; b < std::ssize(borders) && borders[b].face != 0; ++b) {
    if (std::ranges::count(groups, b, &Links::border) != 0) continue;
    const auto drives = [&](const std::optional<Given>& given) {
      return given && !given->condition.value.is_zero() && !given->key.ends_with(".type");
    };
    const Boundary& boundary = *borders[b].boundary;
    const bool is_driven = std::ranges::any_of(conditions[b].held, drives) ||
                           std::ranges::any_of(conditions[b].flux, drives);
    const bool is_port =
        boundary.type == "inflow" || (boundary.type == "outflow" && !boundary.held.empty());
    const char* cause = "solids cover this face wholly, so its values and fluxes act on nothing";
    if (is_port || (is_driven && !is_enclosed && conditions[b].is_open()))
      throw InputError(borders[b].key,
                       fmt::format("{}; leave an opening in them, or close the face", cause));
    if (is_driven) problem.remarks.push_back(fmt::format("{}: {}", borders[b].key, cause));
  }
}

}  // namespace fluxlb::detail
