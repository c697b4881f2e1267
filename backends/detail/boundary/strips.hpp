// What flows along a solid, through the strips that join the edges of a link's face to the surface.
#pragma once

#include <optional>

#include <fluxlb/dsl/detail/scheme/flux_split.hpp>
#include <fluxlb/dsl/detail/scheme/lattice.hpp>

namespace fluxlb::detail {

/// What a link knows, in terms of Op::state and Op::state_gradient. Fluxes are by scalar and axis.
struct Strips {
  Lattice lattice;
  FluxSplit split;
  Values cell_flux;  // lambda Phi
  int direction;
  // Where the link meets the surface.
  Value fraction;
  Values normal;
  Values wall_state;
  Values wall_flux;  // Phi_adv
  /// If given, the scalar's own value at the strips' feet, which then pass it on from upwind.
  std::optional<Value> carried;
};

/// lambda Phi of a scalar, out through the strip at one edge, per area of the link's face.
Value flux_through(const Strips& strips, int scalar, int edge);

}  // namespace fluxlb::detail
