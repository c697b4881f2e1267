#include <fluxlb/backends/detail/boundary/link_rule.hpp>

#include <fluxlb/backends/detail/boundary/strips.hpp>
#include <fluxlb/backends/detail/boundary/wall_layer.hpp>
#include <fluxlb/backends/detail/geometry/seams.hpp>
#include <fluxlb/backends/detail/storage/layout.hpp>
#include <fluxlb/dsl/detail/scheme/initial_populations.hpp>
#include <fluxlb/backends/detail/boundary/characteristics.hpp>

namespace fluxlb::detail {
namespace {

/// Over the time that the fastest wave takes through the box. Less lets the mean drift for longer,
/// and more reflects the lowest tones.
constexpr double averaging_rate = 0.4;

/// The conditions of each face of the grid, by the direction that leaves through it, or null.
using Faces = std::array<const Conditions*, 7>;

/// Builds the rule in terms of Op::state and Op::state_gradient. On a face the geometry is
/// constant, and the algebra reduces each formula to its plain form.
class RuleBuilder {
 public:
  RuleBuilder(Problem& problem, const Border& border, const Conditions& conditions, const Faces& faces, int direction,
              bool collided)
      : problem_(problem), boundary_(*border.boundary), faces_(faces),
        graph_(problem.graph),
        lattice_(lattice_of(graph_, problem.model, problem.variant)),
        split_(split_flux(graph_, problem.model)),
        conditions_(conditions),
        n_(problem.model.scalars()),
        d_(problem.model.dimensions),
        out_(direction),
        axis_(axis_of(direction)),
        sign_(sign_of(direction)),
        on_solid_(border.face == 0),
        fraction_(border.face != 0 ? graph_.constant(0.5)
                                   : graph_.leaf(Op::input, Links::fraction)),
        after_(collided ? leaves(graph_, Op::population, n_, 2 * d_ + 1)
                        : problem.cell.populations) {
    rule_.collided = collided;
    for (int a = 0; a < d_; ++a) {
      normal_.push_back(border.face == 0 ? graph_.leaf(Op::input, Links::normal_x + a)
                                         : graph_.constant(a == axis_ ? sign_ : 0));
    }
  }

  LinkRule build(const Layers& layers) {
    move_conditions_to_wall();
    // A link that reads the collided populations sees what the cell's earlier links did to them.
    rule_.slots = rule_.collided ? damp_layer(problem_, layers.first, input(Links::first), after_)
                                 : damp_layer(problem_, layers.any, graph_.one(), after_);
    for (const auto [i, q] : rule_.slots) rule_.layer.push_back(after_[i * (2 * d_ + 1) + q]);
    conditions_.lets_waves_out ? let_waves_out() : find_wall_state();
    find_wall_fluxes();
    find_sliding();

    Values in;
    for (int i = 0; i < n_; ++i)
      in.push_back(is_held_[i] ? held(i) : leaving(i, out_) - lattice_.lambda * outward_flux(i));
    if (conditions_.slips) for_each_vector([&](int first) { hold_normal(first, &in[first]); });
    keep_physical(in);

    Value per_time = reciprocal(lattice_.dt);
    for (int a = 0; a < d_; ++a) per_time = per_time * lattice_.dx;
    for (int i = 0; i < n_; ++i) {
      rule_.returning.push_back(in[i] - shift(i, opposite(out_)));
      rule_.outflow.push_back(per_time * (leaving(i, out_) - in[i]));
    }
    pass_along_surface(per_time);
    return rule_;
  }

 private:
  Value input(int label) const { return graph_.leaf(Op::input, label); }

  /// The populations cross the border half a step from now.
  void move_conditions_to_wall() {
    const Value x = graph_.leaf(Op::position, axis_);
    const Value t = graph_.leaf(Op::time);
    Substitution at_wall;
    at_wall.set(x, x + (sign_ * lattice_.dx) * fraction_).set(t, t + 0.5 * lattice_.dt);
    const auto move = [&](Given& given) {
      rule_.data.push_back(given.condition.value);
      given.condition.value = at_wall(given.condition.value);
      rule_.checks.push_back({given.condition.value, Check::finite, given.name, given.key});
    };
    for (Given& given : conditions_.held) move(given);
    for (std::optional<Given>& given : conditions_.flux) {
      if (given) move(*given);
    }
  }

  void find_wall_state() {
    Values cell = leaves(graph_, Op::state, n_);
    if (conditions_.slips) for_each_vector([&](int first) { remove_normal(&cell[first]); });
    const StateSolution wall = state_on_border(conditions_, cell);
    rule_.wall_state = wall.state;
    for (int i = 0; i < n_; ++i) is_held_.push_back(std::ranges::count(wall.scalar, i) != 0);
  }

  /// An absorbing face completes its held values with the recent mean of its own state. Once that
  /// has settled, no wave enters unless the held values are missed.
  void let_waves_out() {
    Values rest = leaves(graph_, Op::state, n_);
    for (int i = 0; i < n_ && boundary_.absorbing; ++i) rest[i] = input(FarInputs{n_}.mean(i));
    rule_.far_state = state_on_border(conditions_, rest).state;
    rule_.wall_state = state_with_entering_waves(problem_, out_, rule_.far_state);
    is_held_.assign(n_, false);
    if (!boundary_.absorbing) return;
    const Value crossings = lattice_.c2 * crossing_speed(problem_, axis_) / problem_.grid.cells[axis_];
    const Value share = boundary_.averaging_time
                            ? apply(Op::min, lattice_.dt / *boundary_.averaging_time, graph_.one())
                            : averaging_rate * crossings;
    for (int i = 0; i < n_; ++i)
      rule_.next_mean.push_back(rest[i] + share * (rule_.wall_state[i] - rest[i]));
  }

  /// The limiter, for what comes in where no flux is given. A held value that diffusion resolves
  /// needs its negative populations.
  void keep_physical(Values& in) const {
    const auto is_given = [](const auto& flux) { return flux.has_value(); };
    if (lattice_.corrected.is_zero() || conditions_.slips || std::ranges::any_of(conditions_.flux, is_given))
      return;
    const Value carried = -sign_ * (lattice_.lambda / lattice_.c2);
    const Values unknown = leaves(graph_, Op::forcing, n_);  // stands for the departure
    const Value share = positivity_limit(problem_.model, split_,
                                         {{leaves(graph_, Op::state, n_), carried, axis_, unknown}})
                            .share;
    if (share.is_one()) return;
    Values departure;
    for (int i = 0; i < n_; ++i) {
      departure.push_back((2 / lattice_.c2) * in[i] - rule_.wall_state[i] -
                          carried * advective_flux_[i * d_ + axis_]);
    }
    const Value kept = Substitution().set(Op::state, rule_.wall_state).set(Op::forcing, departure)(share);
    const Value unresolved =
        1 - kept_share(crossing_speed(problem_, axis_), resolving_diffusion(split_, lattice_));
    for (int i = 0; i < n_; ++i)
      in[i] -= (0.5 * lattice_.c2) * (apply(Op::min, 4 * unresolved, graph_.one()) * (1 - kept)) * departure[i];
  }

  /// At a face of the grid there is no other link to take a strip's flux. It leaves there if the
  /// face lets it, and otherwise comes back as the other half.
  void pass_along_surface(Value per_time) {
    if (rule_.sliding.empty()) return;
    const Strips strips{lattice_,  split_,  problem_.cell.flux, out_,
                        fraction_, normal_, rule_.wall_state,   advective_flux_};
    rule_.escaping.assign(edge_count(d_), Values(n_, graph_.zero()));
    for (const int i : rule_.sliding) {
      for (int e = 0; e < edge_count(d_); ++e) {
        const Value flux = flux_through(strips, i, e);
        const Conditions* face = faces_[side_of(out_, e)];
        const bool passes = face != nullptr && !face->slips && !face->flux[i];
        const Value escaping = passes ? input(Links::on_face(e)) * flux : graph_.zero();
        rule_.halves.push_back(0.5 * flux);
        rule_.returning[i] -= 0.5 * flux + escaping;
        rule_.escaping[e][i] = per_time * escaping;
      }
    }
  }

  /// The flux of the wall's state, with nothing changing along the normal.
  void find_wall_fluxes() {
    const Values gradient = leaves(graph_, Op::state_gradient, n_, d_);
    Values tangential = gradient;
    for (int i = 0; i < n_; ++i) remove_normal(&tangential[i * d_]);
    Substitution on_wall;
    on_wall.set(Op::state, rule_.wall_state);
    for (int k = 0; k < n_ * d_; ++k) on_wall.set(gradient[k], tangential[k]);
    open_flux_ = on_wall(flux_of_state(graph_, problem_.model));
    advective_flux_ = on_wall(split_.advective);
  }

  /// The equilibrium that the stored populations are short of.
  Value shift(int i, int q) const {
    return 0.5 * (lattice_.c2 * lattice_.state_shift[i] +
                  sign_of(q) * lattice_.flux_shift[i * d_ + axis_of(q)]);
  }
  Value leaving(int i, int q) const { return after_[i * (2 * d_ + 1) + q] + shift(i, q); }

  /// in = c^2 Q_wall - out, interpolated to where the wall is (Bouzidi, Firdaouss and Lallemand
  /// 2001), from this cell's populations alone.
  Value held(int i) const {
    const Value far = reciprocal(clamp(Op::max));
    const Value near = clamp(Op::min);
    const Value arrived = graph_.leaf(Op::population, i, out_) + shift(i, out_);
    const Value toward = near * leaving(i, out_) + (1 - near) * arrived;
    return far * (lattice_.c2 * rule_.wall_state[i] - toward) +
           (1 - far) * leaving(i, opposite(out_));
  }
  Value clamp(Op op) const {
    return fraction_.node().op == Op::constant ? graph_.one()
                                               : apply(op, 2 * fraction_, graph_.one());
  }

  /// Through the link's face, which on a solid is a step of a staircase.
  Value outward_flux(int i) const {
    const std::optional<Given>& given = conditions_.flux[i];
    if (!given && !conditions_.slips) return sign_ * open_flux_[i * d_ + axis_];
    Value flux = given ? -given->condition.value * (sign_ * normal_[axis_]) : graph_.zero();
    // A slipping vector's flux holds the pressure, which must cancel exactly in a fluid at rest.
    if (conditions_.slips && !given && is_component(i)) {
      Values along(advective_flux_.begin() + i * d_, advective_flux_.begin() + (i + 1) * d_);
      remove_normal(along.data());
      flux += sign_ * along[axis_];
    }
    return flux;
  }

  /// Those whose flux through the surface is given.
  void find_sliding() {
    if (!on_solid_ || d_ == 1) return;
    for (int i = 0; i < n_; ++i) {
      if (conditions_.flux[i] || (conditions_.slips && !is_component(i) && !is_held_[i]))
        rule_.sliding.push_back(i);
    }
  }

  bool is_component(int i) const {
    const auto& fields = problem_.model.fields;
    return fields.symbols[fields.owner(i)].rank == 1;
  }

  void hold_normal(int first, Value* in) const {
    Value missing = graph_.zero();
    for (int a = 0; a < d_; ++a) missing += normal_[a] * (held(first + a) - in[a]);
    for (int a = 0; a < d_; ++a) {
      if (!conditions_.flux[first + a]) in[a] += normal_[a] * missing;
    }
  }
  void remove_normal(Value* vector) const {
    Value normal = graph_.zero();
    for (int a = 0; a < d_; ++a) normal += normal_[a] * vector[a];
    for (int a = 0; a < d_; ++a) vector[a] -= normal_[a] * normal;
  }
  template <class Visit>
  void for_each_vector(const Visit& visit) const {
    for (const Symbol& field : problem_.model.fields.symbols) {
      if (field.rank == 1) visit(field.first);
    }
  }

  Problem& problem_;
  const Boundary& boundary_;
  const Faces& faces_;
  Graph& graph_;
  Lattice lattice_;
  FluxSplit split_;
  Conditions conditions_;
  int n_;
  int d_;
  int out_;
  int axis_;
  double sign_;
  bool on_solid_;
  Value fraction_;
  Values normal_;
  Values after_;  // the stored populations after the collision and the damping
  std::vector<bool> is_held_;
  Values open_flux_;
  Values advective_flux_;
  LinkRule rule_;
};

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
  for (int i = 0; i < problem.model.scalars(); ++i) {
    const Values needed = leaves_of({cell.source[i]}, kinds(Op::population));
    if (!has_gradient_source(i) && std::ranges::all_of(needed, is_conserved))
      state.set(problem.graph.leaf(Op::state, i), cell.state[i] - cell.source[i]);
  }
  return state;
}

LinkRule link_rule(Problem& problem, const Border& border, const Conditions& conditions,
                   const Faces& faces, int direction, const Layers& layers) {
  const auto build = [&](bool collided) {
    return RuleBuilder(problem, border, conditions, faces, direction, collided).build(layers);
  };
  LinkRule rule = build(false);
  for (Values* list : {&rule.returning, &rule.halves, &rule.layer, &rule.next_mean, &rule.outflow})
    *list = problem.from_populations(*list);
  for (Values& list : rule.escaping) list = problem.from_populations(list);
  if (border.face == 0 || !rule.next_mean.empty()) return rule;

  const LinkRule late = build(true);
  Substitution state = state_after_collision(problem);
  const Values returning = state(late.returning);
  const Values layer = state(late.layer);
  const auto is_open = [](Value x) { return x.uses(kinds(Op::state, Op::state_gradient)); };
  if (std::ranges::any_of(returning, is_open) || std::ranges::any_of(layer, is_open)) return rule;
  rule.returning = returning;
  rule.slots = late.slots;
  rule.layer = layer;
  rule.collided = true;
  return rule;
}

}  // namespace

std::vector<LinkRule> link_rules(Problem& problem, const std::vector<Border>& borders, const Box& own,
                                 std::vector<Links>& groups) {
  std::vector<Conditions> conditions;
  for (const Border& border : borders) conditions.push_back(conditions_on(problem, border));
  Faces faces{};
  for (std::size_t b = 0; b < borders.size() && borders[b].face != 0; ++b)
    faces[borders[b].face] = &conditions[b];
  const std::vector<Layers> layers = find_layers(problem, borders, conditions, own, groups);

  std::vector<LinkRule> rules;
  for (const Links& links : groups) {
    rules.push_back(link_rule(problem, borders[links.border], conditions[links.border], faces,
                              links.direction, layers[rules.size()]));
  }
  return rules;
}

}  // namespace fluxlb::detail
