// One link through a border, as its cell sees it: expressions in Op::population, and in Op::input
// for what differs from link to link. On a face the geometry is constant, and the algebra reduces
// each formula to its plain form.
#pragma once

#include <fluxlb/backends/detail/geometry/links.hpp>
#include <fluxlb/backends/detail/problem/problem.hpp>

namespace fluxlb::detail {

struct Link {
  /// If `collided`, the stored populations are taken to be those after the collision.
  Link(Problem& whole, const Border& crossed, int leaves_in, bool collided);

  Value input(int label) const { return graph.leaf(Op::input, label); }
  Value weight(int i) const { return lattice.weight(i, axis); }
  Value width() const { return lattice.width[axis]; }
  /// Of the link's face, and the radius at its middle.
  Value area() const;
  Value radius() const;
  bool is_on_solid() const { return border.face == 0; }
  /// Rules are written for whole populations at the cell's centre.
  Value leaving(int i, int q) const { return after[i * (2 * d + 1) + q] + lattice.shift(i, q); }
  Value leaving(int i) const { return leaving(i, direction); }
  /// Takes a whole population in direction `q` down the steady path, to the link on `side`.
  Value on_link(int i, int side, int q, Value population) const;

  /// What is stored for a population in `after`.
  Value stored(int i, int q) const;

  /// P in equilibrium, where a scalar has this value; and the reverse.
  Value even_for(int i, Value state) const {
    return weight(i) * split.continuous.carried(i, state);
  }
  Value state_for(int i, Value even) const {
    return split.continuous.state_for(i, even / weight(i));
  }

  /// What comes back if P has this value on the surface.
  Value holding(int i, Value even) const;
  /// Takes a formula to where and when the populations cross the border.
  Value at_crossing(Value formula) const;
  void remove_normal(Value* vector) const;
  bool is_component(int i) const { return problem.model.fields.is_in_vector(i); }
  int component(int i) const { return i - problem.model.fields.symbol_of(i).first; }
  template <class Visit>
  void for_each_vector(const Visit& visit) const {
    for (const Symbol& field : problem.model.fields.symbols) {
      if (field.rank == 1) visit(field.first);
    }
  }

  Problem& problem;
  const Border& border;
  Graph& graph;
  Lattice lattice;
  FluxSplit split;
  SteadyPath path;
  int n;
  int d;
  int direction;
  int axis;
  double sign;
  bool is_collided;
  Value fraction;  // of the cell's width, from its centre to the surface
  Values normal;   // out of the fluid
  Values after;    // the stored populations after the collision
};

}  // namespace fluxlb::detail
