#include <fluxlb/backends/detail/boundary/wall_checks.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>

namespace fluxlb::detail {
namespace {

/// The facets or voxels of a turning solid lie at an angle to its motion.
constexpr double crossing_on_solids = 0.75;
constexpr double crossing_on_faces = 1e-6;

/// Positive where the wall's state carries a scalar through the surface.
Value crossing(const Link& link, int scalar, const Values& wall_state) {
  const auto size = [](Value x) { return x.is_zero() ? x : apply(Op::abs, x); };
  Substitution on_wall;
  on_wall.set(Op::state, wall_state);
  Value across = link.graph.zero();
  Value squared = link.graph.zero();
  for (int a = 0; a < link.d; ++a) {
    const Value flux = on_wall(link.split.advective[scalar * link.d + a]);
    across += link.normal[a] * flux;
    squared += flux * flux;
  }
  if (across.is_zero()) return across;
  const Value scale =
      wave_speeds(link.split).fastest(link.axis) * size(link.graph.leaf(Op::state, scalar));
  const double share = link.is_on_solid() ? crossing_on_solids : crossing_on_faces;
  return size(across) - share * apply(Op::sqrt, squared) - 1e-9 * scale;
}

}  // namespace

bool is_carried_by_held(const Link& link, int scalar, const std::vector<bool>& is_held) {
  const Model& model = link.problem.model;
  const Value flux = link.graph[model.flux[scalar * link.d + link.axis]];
  Values carriers = leaves_of({flux}, kinds(Op::state));
  std::erase_if(carriers, [&](Value leaf) { return !model.fields.is_in_vector(leaf.node().a); });
  return !flux.uses(gradient_kinds) && !carriers.empty() &&
         std::ranges::all_of(carriers, [&](Value leaf) { return is_held[leaf.node().a]; });
}

void add_wall_checks(const Link& link, const Conditions& conditions,
                     const std::vector<bool>& is_held, LinkRule& rule) {
  const Model& model = link.problem.model;
  const std::vector<std::string> names = scalar_names(model.fields, model.components);
  const bool is_mirror = !link.is_on_solid() && !is_axis(link.problem.grid, link.direction) &&
                         (conditions.slips || link.border.boundary->type == "mirror");
  for (int i = 0; i < link.n; ++i) {
    const std::optional<Given>& flux = conditions.flux[i];
    if (flux && flux->condition.value.is_zero() && flux->condition.target.node().op == Op::state &&
        is_carried_by_held(link, i, is_held)) {
      const Value excess = crossing(link, i, rule.wall_state);
      if (excess.is_zero()) continue;
      rule.checks.push_back({excess, Check::clash,
                             names[i] + " is carried across by the held values,", flux->key,
                             ". That is a no_flux, as every wall has; where something is to pass, "
                             "use type = \"inflow\", or give flux." +
                                 names[i]});
    }
    if (is_mirror && !flux && rule.wall_state[i].is_zero() &&
        (conditions.slips ? !is_held[i] : link.border.boundary->held.empty()))
      rule.odd.push_back(i);
  }
}

}  // namespace fluxlb::detail
