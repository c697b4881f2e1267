#include <fluxlb/backends/detail/boundary/rule_builder.hpp>

#include <fluxlb/backends/detail/boundary/characteristics.hpp>
#include <fluxlb/backends/detail/boundary/strips.hpp>
#include <fluxlb/backends/detail/boundary/wall_checks.hpp>
#include <fluxlb/backends/detail/geometry/seams.hpp>
#include <fluxlb/dsl/detail/scheme/initial_populations.hpp>

namespace fluxlb::detail {
namespace {

/// Over the time that the fastest wave takes through the box. Less lets the mean drift for longer,
/// and more reflects the lowest tones.
constexpr double averaging_rate = 0.4;

class RuleBuilder : Link {
 public:
  RuleBuilder(Link link, Conditions conditions)
      : Link(std::move(link)), conditions_(std::move(conditions)) {}

  LinkRule build(const Faces& faces, const Layers& layers) {
    rule_.collided = is_collided;
    move_conditions_to_wall();
    // A link that reads the collided populations sees what the cell's earlier links did to them.
    rule_.slots = is_collided ? damp_layer(problem, layers.first, input(Links::first), after)
                              : damp_layer(problem, layers.any, graph.one(), after);
    for (const auto [i, q] : rule_.slots) rule_.layer.push_back(after[i * (2 * d + 1) + q]);
    conditions_.lets_waves_out ? let_waves_out() : find_wall_state();
    add_wall_checks(*this, conditions_, is_held_, rule_);
    find_wall_fluxes();
    find_sliding();
    if (conditions_.depend_on_state()) solve_balances();

    Values in;
    for (int i = 0; i < n; ++i)
      in.push_back(is_held_[i] ? held(i) : leaving(i) - lattice.lambda * outward_flux(i));
    if (conditions_.slips) for_each_vector([&](int first) { hold_normal(first, &in[first]); });
    for (int i = 0; i < n; ++i) in[i] += made_up_for(i, in);
    const Value curved = keep_physical(in);

    Value per_time = reciprocal(lattice.dt);
    for (int a = 0; a < d; ++a) per_time = per_time * lattice.dx;
    for (int i = 0; i < n; ++i) {
      rule_.returning.push_back(in[i] - shift(i, opposite(direction)));
      rule_.outflow.push_back(per_time * (leaving(i) - in[i]));
    }
    pass_along_surface(faces, curved, per_time);
    return rule_;
  }

 private:
  void move_conditions_to_wall() {
    const auto move = [&](Given& given) {
      rule_.data.push_back(given.condition.value);
      given.condition.value = at_crossing(given.condition.value);
      rule_.checks.push_back({given.condition.value, Check::finite, given.name, given.key});
    };
    for (Given& given : conditions_.held) move(given);
    for (std::optional<Given>& given : conditions_.flux) {
      if (given) move(*given);
    }
  }

  void find_wall_state() {
    Values cell = leaves(graph, Op::state, n);
    if (conditions_.slips) for_each_vector([&](int first) { remove_normal(&cell[first]); });
    const StateSolution wall = state_on_border(conditions_, cell);
    on_wall_ = rule_.wall_state = wall.state;
    for (int i = 0; i < n; ++i) is_held_.push_back(std::ranges::count(wall.scalar, i) != 0);
  }

  /// An absorbing face completes its held values with the recent mean of its own state. Once that
  /// has settled, no wave enters unless the held values are missed.
  void let_waves_out() {
    const Boundary& boundary = *border.boundary;
    Values rest = leaves(graph, Op::state, n);
    for (int i = 0; i < n && boundary.absorbing; ++i) rest[i] = input(FarInputs{n}.mean(i));
    rule_.far_state = state_on_border(conditions_, rest).state;
    on_wall_ = rule_.wall_state = state_with_entering_waves(problem, direction, rule_.far_state);
    is_held_.assign(n, false);
    if (!boundary.absorbing) return;
    const Value crossings = lattice.c2 * crossing_speed(problem, axis) / problem.grid.cells[axis];
    const Value share = boundary.averaging_time
                            ? apply(Op::min, lattice.dt / *boundary.averaging_time, graph.one())
                            : averaging_rate * crossings;
    for (int i = 0; i < n; ++i)
      rule_.next_mean.push_back(rest[i] + share * (on_wall_[i] - rest[i]));
  }

  /// The flux of the wall's state, with nothing changing along the normal.
  void find_wall_fluxes() {
    const Values gradient = leaves(graph, Op::state_gradient, n, d);
    Values tangential = gradient;
    for (int i = 0; i < n; ++i) remove_normal(&tangential[i * d]);
    Substitution on_wall;
    on_wall.set(Op::state, on_wall_);
    for (int k = 0; k < n * d; ++k) on_wall.set(gradient[k], tangential[k]);
    open_flux_ = on_wall(flux_of_state(graph, problem.model));
    advective_flux_ = on_wall(split.advective);
  }

  /// Those whose flux through the surface is given.
  void find_sliding() {
    for (int i = 0; i < n && is_on_solid() && d > 1; ++i) {
      if (conditions_.flux[i] || (conditions_.slips && !is_component(i) && !is_held_[i]))
        rule_.sliding.push_back(i);
    }
  }
  bool slides(int i) const { return std::ranges::count(rule_.sliding, i) != 0; }
  Value through_strip(int i, int edge) const {
    return flux_through({lattice, split, problem.cell.flux, direction, fraction, normal,
                         rule_.wall_state, advective_flux_},
                        i, edge);
  }
  Value through_strips(int i) const {
    Value sum = graph.zero();
    for (int e = 0; e < edge_count(d) && is_on_solid(); ++e) sum += through_strip(i, e);
    return sum;
  }

  /// Formulas in the state need its value on the surface. For a scalar with a given flux, that is
  /// the value which, if it were held, would let just that flux through. So a large coefficient
  /// turns the flux into a held value, and stays stable.
  void solve_balances() {
    const Values unknown = leaves(graph, Op::state, n);
    const Values known = leaves(graph, Op::forcing, 2 * n);  // stand for what the cell gives
    Values from_cell(2 * n, graph.zero());
    std::vector<Given> balances;
    for (int i = 0; i < n; ++i) {
      if (!conditions_.flux[i]) continue;
      const Value slope = Tangent().seed(known[i], graph.one())(holding(i, known[i]));
      from_cell[i] = (leaving(i) - through_strips(i) - holding(i, graph.zero())) / slope;
      from_cell[n + i] = lattice.lambda / slope;
      balances.push_back(*conditions_.flux[i]);
      balances.back().condition = {unknown[i], known[i] - known[n + i] * outward_flux(i)};
    }
    const StateSolution solution = state_on_border(conditions_, rule_.wall_state, balances);
    on_wall_ = Substitution().set(Op::forcing, from_cell)(solution.state);
    Substitution on_wall;
    on_wall.set(Op::state, on_wall_).set(Op::forcing, from_cell);

    balances.insert(balances.begin(), conditions_.held.begin(), conditions_.held.end());
    for (std::size_t c = 0; c < balances.size() && !solution.exact; ++c) {
      Check& check =
          rule_.running_checks.emplace_back(convergence_check(balances[c], solution.scalar[c]));
      check.value = on_wall(check.value);
    }
    for (std::optional<Given>& given : conditions_.flux) {
      if (given) given->condition.value = on_wall(given->condition.value);
    }
  }

  Value held(int i) const { return holding(i, on_wall_[i]); }

  /// Through the link's face, which on a solid is a step of a staircase.
  Value outward_flux(int i) const {
    const std::optional<Given>& given = conditions_.flux[i];
    if (given) return -given->condition.value * (sign * normal[axis]);
    if (!conditions_.slips) return sign * open_flux_[i * d + axis];
    if (!is_component(i)) return graph.zero();
    // A slipping vector's flux holds the pressure, which must cancel exactly in a fluid at rest.
    Values along(advective_flux_.begin() + i * d, advective_flux_.begin() + (i + 1) * d);
    remove_normal(along.data());
    return sign * along[axis];
  }

  void hold_normal(int first, Value* in) const {
    Value missing = graph.zero();
    for (int a = 0; a < d; ++a) missing += normal[a] * (held(first + a) - in[a]);
    for (int a = 0; a < d; ++a) {
      if (!conditions_.flux[first + a]) in[a] += normal[a] * missing;
    }
  }

  /// Where a quantity does not cross, its scalar comes back with what the others' fluxes would
  /// otherwise take from that quantity. For a gas's pressure, that is the work of a moving wall.
  Value made_up_for(int scalar, const Values& in) const {
    const std::optional<Given>& given = conditions_.flux[scalar];
    if (!given) return graph.zero();
    const Values slopes = Substitution().set(Op::state, on_wall_)(
        jacobian({at_crossing(given->condition.target)}, leaves(graph, Op::state, n))[0]);
    Value lost = graph.zero();
    for (int j = 0; j < n; ++j) {
      if (j == scalar || slopes[j].is_zero()) continue;
      lost += slopes[j] * (leaving(j) - in[j] - (slides(j) ? graph.zero() : through_strips(j)));
    }
    return lost / slopes[scalar];
  }

  /// The limiter, for what comes in. A solid that stops the flow falls back on its staircase, and
  /// an open border on the equilibrium. Gives the share of the full rule that is kept.
  Value keep_physical(Values& in) const {
    const bool is_open = !conditions_.slips &&
                         std::ranges::none_of(conditions_.flux, &std::optional<Given>::has_value);
    if (lattice.corrected.is_zero() || (!is_open && rule_.sliding.empty())) return graph.one();
    Values safe;
    Values base;
    Values departure;
    for (int i = 0; i < n; ++i) {
      const Value equilibrium = 0.5 * (lattice.c2 * on_wall_[i] -
                                       (sign * lattice.lambda) * advective_flux_[i * d + axis]);
      safe.push_back(is_open ? equilibrium : on_staircase(i, in[i]));
      base.push_back((2 / lattice.c2) * safe[i]);
      departure.push_back((2 / lattice.c2) *
                          (in[i] - safe[i] - (slides(i) ? through_strips(i) : graph.zero())));
    }
    const Value share =
        positivity_limit(problem.model, split, {{base, graph.zero(), axis, departure}}).share;
    // A held value that diffusion resolves needs its negative populations.
    const Value unresolved =
        1 - kept_share(crossing_speed(problem, axis), resolving_diffusion(split, lattice));
    const Value dropped = apply(Op::min, 4 * unresolved, graph.one()) * (1 - share);
    for (int i = 0; i < n; ++i) in[i] -= dropped * (in[i] - safe[i]);
    return 1 - dropped;
  }
  Value on_staircase(int i, Value in) const {
    if (conditions_.flux[i]) return in;
    const auto& fields = problem.model.fields;
    if (!conditions_.slips || !is_component(i))
      return is_held_[i] ? lattice.c2 * on_wall_[i] - leaving(i) : in;
    return i - fields.symbols[fields.owner(i)].first == axis ? -leaving(i) : leaving(i);
  }

  /// At a face of the grid there is no other link to take a strip's flux. It leaves there if the
  /// face lets it, and otherwise comes back as the other half.
  void pass_along_surface(const Faces& faces, Value share, Value per_time) {
    if (rule_.sliding.empty()) return;
    rule_.escaping.assign(edge_count(d), Values(n, graph.zero()));
    for (const int i : rule_.sliding) {
      for (int e = 0; e < edge_count(d); ++e) {
        const Value flux = share * through_strip(i, e);
        const Conditions* face = faces[side_of(direction, e)];
        const bool passes = face != nullptr && !face->slips && !face->flux[i];
        const Value escaping = passes ? input(Links::on_face(e)) * flux : graph.zero();
        rule_.halves.push_back(0.5 * flux);
        rule_.returning[i] -= 0.5 * flux + escaping;
        rule_.escaping[e][i] = per_time * escaping;
      }
    }
  }

  bool is_component(int i) const {
    const auto& fields = problem.model.fields;
    return fields.symbols[fields.owner(i)].rank == 1;
  }
  template <class Visit>
  void for_each_vector(const Visit& visit) const {
    for (const Symbol& field : problem.model.fields.symbols) {
      if (field.rank == 1) visit(field.first);
    }
  }

  Conditions conditions_;
  std::vector<bool> is_held_;
  Values on_wall_;  // the rule's wall state, with what the populations add to it
  Values open_flux_;
  Values advective_flux_;
  LinkRule rule_;
};

}  // namespace

LinkRule build_rule(Link link, const Conditions& conditions, const Faces& faces,
                    const Layers& layers) {
  return RuleBuilder(std::move(link), conditions).build(faces, layers);
}

}  // namespace fluxlb::detail
