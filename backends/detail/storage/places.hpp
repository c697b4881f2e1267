// Faces and cells as messages and case files name them.
#pragma once

#include <string>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

/// "x_min" for the face that direction 1 leaves by, then "x_max", and so on.
std::string face_name(int direction);

/// "cell (3, 4) at x = (0.35, 0.45)"
std::string describe_cell(const Grid& grid, const Cell& cell);

}  // namespace fluxlb::detail
