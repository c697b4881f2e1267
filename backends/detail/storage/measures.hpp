// Lengths, areas and points of a cell, by the direction that leaves it.
#pragma once

#include <numbers>

#include <fluxlb/backends/grid.hpp>
#include <fluxlb/dsl/detail/model/directions.hpp>
#include <fluxlb/dsl/detail/model/space.hpp>

namespace fluxlb::detail {

inline Point shifted(Point x, int direction, double length) {
  x[axis_of(direction)] += sign_of(direction) * length;
  return x;
}

inline double width_of(const Grid& grid, const Cell& cell, int direction) {
  return grid.width(axis_of(direction), cell[axis_of(direction)]);
}

/// From the cell's centre to the next one's.
inline double link_length(const Grid& grid, const Cell& cell, int direction) {
  const int a = axis_of(direction);
  return 0.5 * (grid.width(a, cell[a]) + grid.width(a, cell[a] + sign_of(direction)));
}

inline double longest_link(const Grid& grid, const Cell& cell) {
  double longest = grid.spacing;
  for (int q = 1; q <= 2 * grid.dimensions && !grid.has_cubes(); ++q)
    longest = std::max(longest, link_length(grid, cell, q));
  return longest;
}

/// The least and the largest along an axis.
inline std::array<double, 2> width_range(const Grid& grid, int axis) {
  std::array range{grid.width(axis, 0), grid.width(axis, 0)};
  for (int i = 1; i < grid.cells[axis] && !grid.has_cubes(); ++i)
    range = {std::min(range[0], grid.width(axis, i)), std::max(range[1], grid.width(axis, i))};
  return range;
}

inline double largest_width(const Grid& grid) {
  double largest = 0;
  for (int a = 0; a < grid.dimensions; ++a) largest = std::max(largest, width_range(grid, a)[1]);
  return largest;
}

inline Point face_centre(const Grid& grid, const Cell& cell, int direction) {
  return shifted(grid.centre(cell), direction, 0.5 * width_of(grid, cell, direction));
}

inline bool has_equal_faces(const Grid& grid) {
  return grid.has_cubes() && !is_curved(grid.geometry);
}

/// In a curved geometry, all the way round.
inline double face_area(const Grid& grid, const Cell& cell, int direction) {
  double area = is_curved(grid.geometry) ? std::numbers::pi : 1;
  for (int a = 0; a < grid.dimensions; ++a)
    area *= a == axis_of(direction) ? 1 : grid.width(a, cell[a]);
  for (int k = 0; k < round_axes(grid.geometry); ++k)
    area *= 2 * face_centre(grid, cell, direction)[grid.dimensions - 1];
  return area;
}

}  // namespace fluxlb::detail
