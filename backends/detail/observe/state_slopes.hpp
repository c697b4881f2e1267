// The gradients that users see are differences of the state. Those that a cell recovers for itself
// carry the lattice's noise in every part that no diffusion acts on, such as the vorticity.
#pragma once

#include <fluxlb/backends/detail/interpreter/interpreter.hpp>
#include <fluxlb/backends/detail/storage/block.hpp>

namespace fluxlb::detail {

/// The cells to either side that a slope takes in.
inline constexpr int slope_reach = 3;

/// Fills `slopes` with those of a scalar of `values`, whose box is `slope_reach` larger all round.
/// They are of sixth order, which falls to the second next to an absent cell.
void find_slopes(const CellBlock& values, int scalar, int axis, const Frame& frame,
                 const CellBlock& slopes);

}  // namespace fluxlb::detail
