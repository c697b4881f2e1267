#include <fluxlb/backends/detail/boundary/link.hpp>

namespace fluxlb::detail {

Link::Link(Problem& whole, const Border& crossed, int leaves_in, bool collided)
    : problem(whole),
      border(crossed),
      graph(problem.graph),
      lattice(lattice_of(graph, problem.model, problem.variant)),
      split(split_flux(graph, problem.model)),
      n(problem.model.scalars()),
      d(problem.model.dimensions),
      direction(leaves_in),
      axis(axis_of(direction)),
      sign(sign_of(direction)),
      is_collided(collided),
      fraction(is_on_solid() ? input(Links::fraction) : graph.constant(0.5)),
      after(collided ? leaves(graph, Op::population, n, 2 * d + 1) : problem.cell.populations) {
  for (int a = 0; a < d; ++a)
    normal.push_back(is_on_solid() ? input(Links::normal_x + a)
                                   : graph.constant(a == axis ? sign : 0));
}

Value Link::shift(int i, int q) const {
  return 0.5 * (lattice.c2 * lattice.state_shift[i] +
                sign_of(q) * lattice.flux_shift[i * d + axis_of(q)]);
}

// in = c^2 Q_wall - out, interpolated to where the wall is (Bouzidi, Firdaouss and Lallemand 2001),
// from this cell's populations alone.
Value Link::holding(int i, Value on_wall) const {
  const auto clamp = [&](Op op) {
    return is_on_solid() ? apply(op, 2 * fraction, graph.one()) : graph.one();
  };
  const Value far = reciprocal(clamp(Op::max));
  const Value near = clamp(Op::min);
  const Value arrived = graph.leaf(Op::population, i, direction) + shift(i, direction);
  const Value toward = near * leaving(i) + (1 - near) * arrived;
  return far * (lattice.c2 * on_wall - toward) + (1 - far) * leaving(i, opposite(direction));
}

Value Link::at_crossing(Value formula) const {
  const Value x = graph.leaf(Op::position, axis);
  const Value t = graph.leaf(Op::time);
  return Substitution()
      .set(x, x + (sign * lattice.dx) * fraction)
      .set(t, t + 0.5 * lattice.dt)(formula);
}

void Link::remove_normal(Value* vector) const {
  Value along = graph.zero();
  for (int a = 0; a < d; ++a) along += normal[a] * vector[a];
  for (int a = 0; a < d; ++a) vector[a] -= normal[a] * along;
}

}  // namespace fluxlb::detail
