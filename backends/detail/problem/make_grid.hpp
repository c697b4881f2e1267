// The grid of a set-up.
#pragma once

#include <string>

#include <fluxlb/backends/setup.hpp>

namespace fluxlb::detail {

inline constexpr int max_cells_per_axis = 1 << 30;

/// "x_min" for the face that direction 1 leaves by, then "x_max", and so on.
std::string face_name(int direction);

/// Throws InputError unless the cells are cubes and each axis has two boundaries or none.
Grid make_grid(const Setup& setup, int dimensions);

/// "cell (3, 4) at x = (0.35, 0.45)"
std::string describe_cell(const Grid& grid, const Cell& cell);

}  // namespace fluxlb::detail
