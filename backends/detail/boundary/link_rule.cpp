#include <fluxlb/backends/detail/boundary/link_rule.hpp>

#include <fluxlb/backends/detail/boundary/check_conditions.hpp>
#include <fluxlb/backends/detail/boundary/rule_builder.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>

namespace fluxlb::detail {
namespace {

/// The state from the populations after the collision, for each scalar whose source they still
/// tell: one that depends only on scalars that the collision conserves.
Substitution state_after_collision(Problem& problem) {
  const Collision& cell = problem.cell;
  const auto has_gradient_source = [&](int i) {
    return !problem.graph[problem.model.gradient_source[i]].is_zero();
  };
  const auto is_conserved = [&](Value f) {
    return cell.source[f.node().a].is_zero() && !has_gradient_source(f.node().a);
  };
  Substitution state;
  for (int i = 0; i < problem.model.scalars() && !is_curved(problem.model.geometry); ++i) {
    const Values needed = leaves_of({cell.source[i]}, kinds(Op::population));
    if (!has_gradient_source(i) && std::ranges::all_of(needed, is_conserved))
      state.set(problem.graph.leaf(Op::state, i), cell.state[i] - cell.source[i]);
  }
  return state;
}

LinkRule link_rule(Problem& problem, const Border& border, const Conditions& conditions,
                   const Faces& faces, int direction, const Layers& layers) {
  const auto build = [&](bool collided) {
    return build_rule(Link(problem, border, direction, collided), conditions, faces, layers);
  };
  LinkRule rule = build(false);
  for (Values* list : {&rule.returning, &rule.halves, &rule.layer, &rule.next_mean, &rule.outflow})
    *list = problem.from_populations(*list);
  for (Values& list : rule.escaping) list = problem.from_populations(list);
  for (Check& check : rule.running_checks) check.value = problem.from_populations({check.value})[0];
  // A GPU takes all rules in one launch, before the kernel.
  if (!Buffer::is_on_host()) return rule;
  if (border.face == 0 || !rule.next_mean.empty() || !problem.cell.is_level) return rule;
  if (is_axis(problem.grid, border.face) && !problem.cell.gradients.empty()) return rule;

  const LinkRule late = build(true);
  Substitution state = state_after_collision(problem);
  const Values returning = state(late.returning);
  const Values layer = state(late.layer);
  const auto is_open = [](Value x) {
    return x.uses(kinds(Op::state, Op::state_gradient, Op::closure));
  };
  if (std::ranges::any_of(returning, is_open) || std::ranges::any_of(layer, is_open)) return rule;
  rule.returning = returning;
  rule.slots = late.slots;
  rule.layer = layer;
  rule.collided = true;
  return rule;
}

}  // namespace

std::vector<LinkRule> link_rules(Problem& problem, const std::vector<Border>& borders,
                                 const Box& own, std::vector<Links>& groups) {
  std::vector<Conditions> conditions;
  for (const Border& border : borders) {
    const bool is_first = border.like == std::ssize(conditions);
    conditions.push_back(is_first ? conditions_on(problem, border) : Conditions());
  }
  check_covered_faces(problem, borders, conditions, groups);
  Faces faces{};
  for (std::size_t b = 0; b < borders.size() && borders[b].face != 0; ++b)
    faces[borders[b].face] = &conditions[b];
  const std::vector<Layers> layers = find_layers(problem, borders, conditions, own, groups);

  problem.report("deriving the walls' rules");
  std::vector<LinkRule> rules;
  for (const Links& links : groups) {
    rules.push_back(link_rule(problem, borders[links.border], conditions[links.border], faces,
                              links.direction, layers[rules.size()]));
  }
  return rules;
}

}  // namespace fluxlb::detail
