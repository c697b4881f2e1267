#include <fluxlb/backends/detail/boundary/rule_builder.hpp>

#include <utility>

#include <fluxlb/backends/detail/boundary/border_state.hpp>
#include <fluxlb/backends/detail/geometry/seams.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>
#include <fluxlb/backends/detail/storage/measures.hpp>

namespace fluxlb::detail {
namespace {

class RuleBuilder : BorderState {
 public:
  using BorderState::BorderState;

  void complete(LinkRule& rule, const Faces& faces) const {
    Values in;
    for (int i = 0; i < n; ++i) in.push_back(returning(i));
    if (conditions.slips) for_each_vector([&](int first) { hold_normal(first, &in[first]); });

    for (const bool vectors : {true, false}) {
      for (int i = 0; i < n; ++i) {
        if (is_component(i) != vectors) continue;
        in[i] += made_up_for(i, in);
        in[i] += firmness[i] * (held(i) - in[i]);
      }
    }
    const Value curved = keep_physical(in, !rule.sliding.empty());

    const Value per_time = area() / lattice.lambda;
    for (int i = 0; i < n; ++i) {
      const Value back = on_link(i, direction, opposite(direction), in[i]);
      rule.returning.push_back(back - lattice.shift(i, opposite(direction)));
      rule.outflow.push_back(per_time * (on_link(i, direction, direction, leaving(i)) - back));
    }
    pass_along_surface(rule, faces, curved, per_time);
  }

 private:
  Value held(int i) const { return holding(i, even_for(i, on_wall[i])); }

  /// A mirror feeds the lattice's waves where a stress such as mu u / r is stiff. So diffusion
  /// moves an odd scalar on to its equilibrium on the axis, which has no area for anything to be
  /// lost by.
  Value from_axis(int i) const {
    const int k = i * d + axis;
    const Value diffusion = lattice.lambda / width() * own_diffusivity(split, k);
    if (diffusion.is_zero()) return held(i);
    const Value equilibrium = 0.5 * (problem.cell.flux[k] + 0.5 * problem.cell.rate[k]);
    return held(i) + apply(Op::min, 8 * diffusion, graph.one()) * (equilibrium - held(i));
  }

  /// A given flux reflects the lattice's own waves wholly. So a free face moves on towards the
  /// wall's equilibrium, as far as waves cross it.
  Value returning(int i) const {
    if (is_held[i] && is_axis(problem.grid, border.face)) return from_axis(i);
    if (is_held[i] && !conditions.flux[i])
      return is_on_solid() && is_carrier(i) && component(i) == axis ? held_at_face(i) : held(i);
    const Value flux = lattice.lambda * outward_flux(i);
    const Value reflected = leaving(i) - flux;
    if (conditions.flux[i] || !is_free) return reflected;
    const Value equilibrium = 0.5 * (even_for(i, on_wall[i]) - flux);
    const Value share = apply(Op::min, 4 * crossing_speed(problem, axis), graph.one());
    return reflected + share * (equilibrium - reflected);
  }

  void hold_normal(int first, Value* in) const {
    Value missing = graph.zero();
    for (int a = 0; a < d; ++a) missing += normal[a] * (held(first + a) - in[a]);
    for (int a = 0; a < d; ++a) {
      if (!conditions.flux[first + a]) in[a] += normal[a] * missing;
    }
  }

  /// What a vector carries is stopped at the link's face. If a wall that lies square to the link
  /// held the normal component further on, the sliver in between would feed sound.
  Value held_at_face(int i) const {
    const Value is_square = apply(Op::less, graph.constant(1 - 1e-6), sign * normal[axis]);
    const Value is_far = apply(Op::less, graph.constant(0.5), fraction);
    return select(is_square * is_far, even_for(i, on_wall[i]) - leaving(i), held(i));
  }

  /// By scalar: how much of `scalar` is worth one of it, to the quantity whose flux is given.
  Values worths(int scalar) const {
    const std::optional<Given>& given = conditions.flux[scalar];
    if (!given) return Values(n, graph.zero());
    Values slopes = Substitution().set(Op::state, on_wall)(
        jacobian({at_crossing(given->condition.target)}, leaves(graph, Op::state, n))[0]);
    const Value own = std::exchange(slopes[scalar], graph.zero());
    for (Value& slope : slopes) slope = slope / own;
    return slopes;
  }

  /// Where a quantity does not cross, its scalar has the wall's advective flux, and makes up for
  /// what the others' fluxes beyond that would take from the quantity. For a gas's pressure, that
  /// is the work of a moving wall.
  Value made_up_for(int scalar, const Values& in) const {
    const std::optional<Given>& given = conditions.flux[scalar];
    if (!given || (given->condition.target.node().op == Op::state && !is_held[scalar]))
      return graph.zero();
    const Values advective = stops_flow() ? flux_of_wall() : Values(n, graph.zero());
    Value lost = -advective[scalar];
    for (int j = 0; const Value worth : worths(scalar)) {
      lost += worth * (leaving(j) - in[j] - advective[j]);
      ++j;
    }
    return lost;
  }

  /// A link's flux of a held scalar is partly that of its strips. What was made up for that part
  /// passes along the surface too, so that the work on a solid is its force times its speed.
  Value passed_on(int scalar, int edge) const {
    Value flux = through_strip(scalar, edge);
    for (int j = 0; const Value worth : worths(scalar)) {
      if (!worth.is_zero())
        flux += worth * (slides(j) ? firmness[j] : graph.one()) * through_strip(j, edge);
      ++j;
    }
    return (1 - firmness[scalar]) * flux;
  }

  /// The limiter, for what comes in. A solid that stops the flow falls back on its staircase, and
  /// an open border on the equilibrium. Gives the share of the full rule that is kept.
  Value keep_physical(Values& in, bool has_strips) const {
    const bool is_open = !conditions.slips &&
                         std::ranges::none_of(conditions.flux, &std::optional<Given>::has_value);
    if (lattice.corrected.is_zero() || (!is_open && !has_strips)) return graph.one();
    Values safe;
    Values base;
    Values departure;
    for (int i = 0; i < n; ++i) {
      const Value equilibrium =
          0.5 * (even_for(i, on_wall[i]) - (sign * lattice.lambda) * advective_flux[i * d + axis]);
      safe.push_back(is_open ? equilibrium : on_staircase(i, in[i]));
      base.push_back(state_for(i, 2 * safe[i]));
      Value full = in[i];
      for (int e = 0; e < edge_count(d) && slides(i); ++e) full -= passed_on(i, e);
      departure.push_back((2 / weight(i)) * reciprocal_or_zero(split.continuous.share(i)) *
                          (full - safe[i]));
    }
    std::vector<PopulationState> states{{base, departure}};
    // A neighbour that falls back leaves the cell with a strip's flux that nothing balances.
    for (int k = 0; k < 2 * edge_count(d) && conditions.slips; ++k) {
      states.push_back({leaves(graph, Op::state, n), Values(n, graph.zero())});
      for (int i = 0; i < n; ++i) {
        if (slides(i)) states.back().departure[i] = (k % 2 == 0 ? 2 : -2) * through_strip(i, k / 2);
      }
    }
    Value share = positivity_limit(problem.model, split, states).share;
    // In a strong shock the neighbour's estimate may dwarf this link's own.
    if (conditions.slips) share = share * apply(Op::min, 3 * problem.cell.kept, graph.one());
    // A held value that diffusion resolves needs its negative populations.
    Value speed = graph.zero();
    for (int a = 0; a < d; ++a) speed = larger(speed, crossing_speed(problem, a));
    const Value unresolved = 1 - kept_share(speed, resolving_diffusion(split, lattice, axis));
    const Value dropped = apply(Op::min, 4 * unresolved, graph.one()) * (1 - share);
    for (int i = 0; i < n; ++i) in[i] -= dropped * (in[i] - safe[i]);
    return 1 - dropped;
  }
  Value on_staircase(int i, Value in) const {
    if (conditions.flux[i]) return in;
    if (!conditions.slips || !is_component(i))
      return is_held[i] ? even_for(i, on_wall[i]) - leaving(i) : in;
    return component(i) == axis ? -leaving(i) : leaving(i);
  }

  /// At a face of the grid there is no other link to take a strip's flux. It leaves there if the
  /// face lets it, and otherwise comes back as the other half.
  void pass_along_surface(LinkRule& rule, const Faces& faces, Value share, Value per_time) const {
    if (rule.sliding.empty()) return;
    rule.escaping.assign(edge_count(d), Values(n, graph.zero()));
    for (const int i : rule.sliding) {
      for (int e = 0; e < edge_count(d); ++e) {
        const Value flux = share * passed_on(i, e);
        const Conditions* face = faces[side_of(direction, e)];
        const bool passes = face != nullptr && !face->slips && !face->flux[i];
        const Value escaping = passes ? input(Links::on_face(e)) * flux : graph.zero();
        rule.halves.push_back(0.5 * (has_equal_faces(problem.grid) ? flux : area() * flux));
        rule.returning[i] -= 0.5 * flux + escaping;
        rule.escaping[e][i] = per_time * escaping;
      }
    }
  }
};

}  // namespace

LinkRule build_rule(Link link, const Conditions& conditions, const Faces& faces,
                    const Layers& layers) {
  LinkRule rule;
  rule.collided = link.is_collided;
  // A link that reads the collided populations sees what the cell's earlier links did to them.
  rule.slots = link.is_collided
                   ? damp_layer(link.problem, layers.first, link.input(Links::first), link.after)
                   : damp_layer(link.problem, layers.any, link.graph.one(), link.after);
  for (const auto [i, q] : rule.slots) rule.layer.push_back(link.stored(i, q));
  RuleBuilder(std::move(link), conditions, rule).complete(rule, faces);
  return rule;
}

}  // namespace fluxlb::detail
