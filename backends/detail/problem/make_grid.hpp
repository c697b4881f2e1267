// The grid of a set-up.
#pragma once

#include <fluxlb/backends/setup.hpp>

namespace fluxlb::detail {

inline constexpr int max_cells_per_axis = 1 << 30;

/// Throws InputError unless the cells are cubes and each axis has two boundaries or none.
Grid make_grid(const Setup& setup, int dimensions);

}  // namespace fluxlb::detail
