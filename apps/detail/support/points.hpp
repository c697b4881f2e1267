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

/// Whether a point is in the grid or, up to round-off, on one of its faces.
inline bool covers(const Grid& grid, const Point& point) {
  for (int a = 0; a < grid.dimensions; ++a) {
    const int last = grid.cells[a] - 1;
    if (!(std::abs(point[a] - std::clamp(point[a], grid.origin[a], grid.face(a, last + 1))) <
          1e-3 * std::min(grid.width(a, 0), grid.width(a, last))))
      return false;
  }
  return true;
}

}  // namespace fluxlb::detail
