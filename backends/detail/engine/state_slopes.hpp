// The gradients that users see are differences of the state. Those that a cell recovers for itself
// carry the lattice's noise in every part that no diffusion acts on, such as the vorticity.
#pragma once

#include <span>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

/// The cells to either side that a slope takes in.
inline constexpr int slope_reach = 3;

/// The slope along `axis` on `inner`, of `values` on `outer`, which is `slope_reach` larger all
/// round. It is of sixth order, which falls to the second next to an absent cell.
void find_slopes(const Box& outer, const double* values, int axis, const Grid& grid,
                 const Box& inner, std::span<double> slopes);

}  // namespace fluxlb::detail
