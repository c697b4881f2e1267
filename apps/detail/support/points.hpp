// Arithmetic on points, and their place in a domain.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include <fluxlb/backends/setup.hpp>

namespace fluxlb::detail {

inline std::vector<std::string> axis_names(int dimensions) {
  std::vector<std::string> names{"x", "y", "z"};
  names.resize(dimensions);
  return names;
}

inline Point operator+(const Point& a, const Point& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Point operator-(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Point operator*(double factor, const Point& a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}
inline double inner(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline double length_of(const Point& a) { return std::sqrt(inner(a, a)); }

/// Missing coordinates are zero.
inline Point to_point(const std::vector<double>& coordinates) {
  Point point{};
  std::copy_n(coordinates.begin(), std::min(coordinates.size(), point.size()), point.begin());
  return point;
}

/// The cells of a domain that has a size and a count for each of up to three axes.
inline Grid cells_of(const Domain& domain) {
  Grid grid{.dimensions = static_cast<int>(domain.cells.size()),
            .origin = to_point(domain.origin),
            .spacing = domain.size.at(0) / domain.cells.at(0)};
  for (int a = 0; a < grid.dimensions; ++a) grid.cells.at(a) = domain.cells[a];
  return grid;
}

/// Whether a point is in the grid or, up to round-off, on one of its faces.
inline bool covers(const Grid& grid, const Point& point) {
  for (int a = 0; a < grid.dimensions; ++a) {
    const double place = (point[a] - grid.origin[a]) / grid.spacing;
    if (!(place > -1e-3 && place < grid.cells[a] + 1e-3)) return false;
  }
  return true;
}

}  // namespace fluxlb::detail
