// The populations that come back along a link that leaves the fluid, as expressions in the
// populations of its cell.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/boundary/conditions.hpp>
#include <fluxlb/backends/detail/storage/scatter.hpp>

namespace fluxlb::detail {

struct LinkRule {
  // In terms of Op::state, the cell's.
  Values wall_state;
  Values far_state;  // of a face that lets waves out
  std::vector<Check> checks;
  /// Relative. They vanish for a state and a gradient at the crossing that meet the conditions.
  Values misses;
  Value crossing;        // the position there, along the link
  std::vector<int> odd;  // the scalars that a mirror sets to zero

  Values data;                   // the values and fluxes that are given, where and when they are
  std::vector<int> sliding;      // the scalars that pass from link to link along a solid
  std::vector<LayerSlot> slots;  // the populations that the wall layer changes

  // In terms of Op::population, before the collision.
  std::vector<Check> running_checks;
  Values returning;  // by scalar
  Values halves;     // by sliding scalar and edge: half of what leaves there; see `SeamHalves`
  Values layer;      // by slot, after the collision
  Values next_mean;  // by scalar, on an absorbing face
  Values outflow;    // by scalar: what leaves through the link, per unit time
  Matrix escaping;   // by edge and scalar: the same for the grid's face that the edge lies on

  /// `returning` and `layer` take the populations after the collision instead, which spares them
  /// from repeating it.
  bool collided = false;
};

/// One for each of the `groups`, whose inputs are completed. Collective. Throws InputError.
std::vector<LinkRule> link_rules(Problem& problem, const std::vector<Border>& borders,
                                 const Box& own, std::vector<Links>& groups);

}  // namespace fluxlb::detail
