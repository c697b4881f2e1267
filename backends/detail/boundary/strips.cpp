#include <fluxlb/backends/detail/boundary/strips.hpp>

#include <fluxlb/backends/detail/geometry/seams.hpp>
#include <fluxlb/backends/detail/storage/layout.hpp>

namespace fluxlb::detail {
namespace {

/// Here and below, a `way` starts at the cell's centre and is measured in units of dx.
Values state_change(const Strips& strips, const Values& way) {
  Graph& graph = *way[0].graph;
  Values change(strips.wall_state.size(), graph.zero());
  for (int j = 0; j < std::ssize(change); ++j) {
    for (int a = 0; a < std::ssize(way); ++a)
      change[j] += way[a] * graph.leaf(Op::state_gradient, j, a);
    change[j] =
        strips.lattice.dx * reciprocal_or_zero(strips.split.continuous.slope[j]) * change[j];
  }
  return change;
}

Values state_at(const Strips& strips, const Values& way) {
  Values state = state_change(strips, way);
  for (int j = 0; j < std::ssize(state); ++j) state[j] += way[0].graph->leaf(Op::state, j);
  return state;
}

/// The wall's state, given the fluid's there.
Values wall_state_at(const Strips& strips, Values way, const Values& state) {
  Graph& graph = *way[0].graph;
  Substitution moved;
  moved.set(Op::state, state);
  way[axis_of(strips.direction)] -= sign_of(strips.direction) * strips.fraction *
                                    strips.lattice.stretch[axis_of(strips.direction)];
  for (int a = 0; a < std::ssize(way); ++a) {
    const Value x = graph.leaf(Op::position, a);
    moved.set(x, x + strips.lattice.dx * way[a]);
  }
  return moved(strips.wall_state);
}

Values advective_flux_of(const Strips& strips, int scalar) {
  const auto first = strips.split.advective.begin() + scalar * std::ssize(strips.normal);
  return {first, first + std::ssize(strips.normal)};
}

/// Of a scalar's advective flux along each axis.
Values flux_change(const Strips& strips, int scalar, const Values& change) {
  return Tangent().seed(Op::state, change)(advective_flux_of(strips, scalar));
}

/// Of the strips' length, over the steps that the tangent plane makes along axis `b`.
Value mean_square(const Strips& strips, int b) {
  const Value slope = apply(Op::abs, strips.normal[b]);
  const int a = axis_of(strips.direction);
  const Values& stretch = strips.lattice.stretch;
  const Value range = apply(Op::abs, strips.normal[a]) * stretch[a] + slope * stretch[b];
  const Value makes_steps = apply(Op::less, slope.graph->constant(1e-6), slope);
  return makes_steps * (range * range / 12);
}

}  // namespace

Value flux_through(const Strips& strips, int scalar, int edge) {
  Graph& graph = *strips.fraction.graph;
  const Value lambda = strips.lattice.lambda;
  const auto d = static_cast<int>(strips.normal.size());
  const int side = side_of(strips.direction, edge);
  const auto cross = [&](const Values& way, const Values& flux) {
    const int a = axis_of(strips.direction);
    const int b = axis_of(side);
    return (sign_of(strips.direction) * sign_of(side)) * (way[a] * flux[b] - way[b] * flux[a]) /
           strips.lattice.stretch[b];
  };

  Values gap;
  Value length_squared = graph.zero();
  for (int a = 0; a < d; ++a) {
    gap.push_back(graph.leaf(Op::input, Links::gap(edge, a)));
    length_squared += gap[a] * gap[a];
  }
  Values foot = gap;
  for (const int q : {strips.direction, side})
    foot[axis_of(q)] += (0.5 * sign_of(q)) * strips.lattice.stretch[axis_of(q)];

  // From the wall's state, not the cell's, which a thin boundary layer would make a poor start.
  Values state = state_at(strips, foot);
  state[scalar] = strips.carried.value_or(state[scalar]);
  Values to_foot = wall_state_at(strips, foot, state);
  for (int j = 0; Value & change : to_foot) change -= strips.wall_state[j++];
  Values advective = flux_change(strips, scalar, to_foot);
  Values diffusive;
  for (int a = 0, k = scalar * d; a < d; ++a, ++k) {
    advective[a] = lambda * (advective[a] + strips.wall_flux[k]);
    diffusive.push_back(strips.cell_flux[k] - lambda * strips.split.advective[k]);
  }

  // The two links at a strip take the mean of their estimates, so upwind is twice or nothing.
  Value share = graph.one();
  if (strips.carried) {
    const Values cell = leaves(graph, Op::state, static_cast<int>(state.size()));
    const Values flux = Substitution().set(
        Op::state, wall_state_at(strips, foot, cell))(advective_flux_of(strips, scalar));
    const Value outward = Tangent().seed(cell[scalar], graph.one())(cross(gap, flux));
    if (!outward.is_zero())
      share += apply(Op::less, graph.zero(), outward) - apply(Op::less, outward, graph.zero());
  }

  // The shear adds a term in the square of the length. The cells' faces count its mean already,
  // since they take the flux at their middles.
  const Values shear = flux_change(strips, scalar, state_change(strips, strips.normal));
  const Value weight = 0.5 * lambda * (mean_square(strips, axis_of(side)) - length_squared);
  return share * cross(gap, advective) + cross(gap, diffusive) +
         weight * cross(strips.normal, shear);
}

}  // namespace fluxlb::detail
