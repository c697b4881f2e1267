// The populations that come back along a link that leaves the fluid, as expressions in the
// populations of its cell.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/boundary/conditions.hpp>

namespace fluxlb::detail {

struct LinkRule {
  // In terms of Op::state, the cell's.
  Values wall_state;
  std::vector<Check> checks;

  std::vector<int> sliding;  // the scalars that pass from link to link along a solid

  // In terms of Op::population, before the collision.
  Values returning;  // by scalar
  Values layer;      // the populations of `layer_slots`, after the collision
  Values halves;     // by sliding scalar and edge: half of what leaves across that edge
  Values outflow;    // by scalar: what leaves through the link, per unit time

  /// `returning` and `layer` take the populations after the collision instead, which spares them
  /// from repeating it.
  bool collided = false;
};

LinkRule link_rule(Problem& problem, const Border& border, const Conditions& conditions,
                   int direction);

}  // namespace fluxlb::detail
