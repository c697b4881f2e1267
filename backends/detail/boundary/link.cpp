#include <fluxlb/backends/detail/boundary/link.hpp>
#include <fluxlb/backends/detail/time_step/relaxation_times.hpp>
#include <numbers>

namespace fluxlb::detail {

Link::Link(Problem& whole, const Border& crossed, int leaves_in, bool collided)
    : problem(whole),
      border(crossed),
      graph(problem.graph),
      lattice(lattice_of(graph, problem.model, problem.variant)),
      split(split_flux(graph, problem.model)),
      path(steady_path(problem.model, split, lattice)),
      n(problem.model.scalars()),
      d(problem.model.dimensions),
      direction(leaves_in),
      axis(axis_of(direction)),
      sign(sign_of(direction)),
      is_collided(collided),
      fraction(is_on_solid() ? input(Links::fraction) : graph.constant(0.5)),
      after(collided ? leaves(graph, Op::population, n, 2 * d + 1) : problem.cell.inner) {
  for (int a = 0; a < d; ++a)
    normal.push_back(is_on_solid() ? input(Links::normal_x + a)
                                   : graph.constant(a == axis ? sign : 0));
}

Value Link::radius() const {
  const Value centre = graph.leaf(Op::position, d - 1);
  return axis == d - 1 ? centre + (0.5 * sign) * width() : centre;
}

Value Link::area() const {
  Value area = graph.constant(is_curved(lattice.geometry) ? std::numbers::pi : 1);
  for (int a = 0; a < d; ++a) area = a == axis ? area : area * lattice.width[a];
  for (int k = 0; k < round_axes(lattice.geometry); ++k) area = area * (2 * radius());
  return area;
}

Value Link::on_link(int i, int side, int q, Value population) const {
  return population + path.offset(lattice, i, side, q, population, graph.zero());
}

Value Link::stored(int i, int q) const {
  const int first = i * (2 * d + 1);
  Value population = after[first + q];
  for (int side = 1; side <= 2 * d; ++side) {
    const Value offset =
        path.offset(lattice, i, side, side, after[first + side], lattice.shift(i, side));
    if (side == q) population += offset;
    if (q == 0) population -= path.paid_for(lattice, i, side, offset);
  }
  return population;
}

// in = P_wall - out, interpolated to where the wall is (Bouzidi, Firdaouss and Lallemand 2001),
// from this cell's populations alone.
Value Link::holding(int i, Value even) const {
  const auto clamp = [&](Op op) {
    return is_on_solid() ? apply(op, 2 * fraction, graph.one()) : graph.one();
  };
  const Value far = reciprocal(clamp(Op::max));
  const Value near = clamp(Op::min);
  const auto arrived = [&](int q) {
    return graph.leaf(Op::population, i, q) + lattice.shift(i, q) - path.arriving(lattice, i)[q];
  };
  const int back = opposite(direction);
  const Value toward = near * leaving(i) + (1 - near) * arrived(direction);
  const Value in = far * (even - toward) + (1 - far) * leaving(i, back);
  if (!problem.setup.time.accelerated) return in;
  // That holds the collision's change of P, which grows with the step. An accelerated run keeps as
  // much of it as of tau_even - 1/2, so that its steady state is the same.
  const Value change = 0.5 * (leaving(i) - arrived(direction) + leaving(i, back) - arrived(back));
  const Value kept =
      apply(Op::min, (lattice.tau_even[i] - 0.5) / (plain_tau_even - 0.5), graph.one());
  return in - (1 - kept) * (1 - far * near) * change;
}

Value Link::at_crossing(Value formula) const {
  const Value x = graph.leaf(Op::position, axis);
  const Value t = graph.leaf(Op::time);
  return Substitution()
      .set(x, x + (sign * width()) * fraction)
      .set(t, t + 0.5 * lattice.dt)(formula);
}

void Link::remove_normal(Value* vector) const {
  Value along = graph.zero();
  for (int a = 0; a < d; ++a) along += normal[a] * vector[a];
  for (int a = 0; a < d; ++a) vector[a] -= normal[a] * along;
}

}  // namespace fluxlb::detail
