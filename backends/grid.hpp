// Cells and boxes of cells. Axes past the system's dimensions have one cell, at coordinate 0.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include <fluxlb/dsl/geometry.hpp>

namespace fluxlb {

using Point = std::array<double, 3>;
using Cell = std::array<int, 3>;

/// The cells from `lower` up to, but without, `upper`. Data on a box has x running fastest.
struct Box {
  Cell lower{};
  Cell upper{};

  int extent(int axis) const { return std::max(0, upper[axis] - lower[axis]); }
  std::int64_t size() const { return std::int64_t{extent(0)} * extent(1) * extent(2); }

  bool contains(const Cell& cell) const {
    return std::ranges::all_of(std::array{0, 1, 2},
                               [&](int a) { return cell[a] >= lower[a] && cell[a] < upper[a]; });
  }
  std::int64_t index(const Cell& cell) const {
    const std::int64_t row = std::int64_t{cell[2] - lower[2]} * extent(1) + (cell[1] - lower[1]);
    return row * extent(0) + (cell[0] - lower[0]);
  }
  Cell cell(std::int64_t index) const {
    const std::int64_t row = index / extent(0);
    return {lower[0] + static_cast<int>(index % extent(0)),
            lower[1] + static_cast<int>(row % extent(1)),
            lower[2] + static_cast<int>(row / extent(1))};
  }
};

Box intersection(const Box& left, const Box& right);

/// Cuts a box into pieces of at most `cells` cells that follow each other in its own order.
std::vector<Box> pieces(const Box& box, std::int64_t cells = 1 << 16);

namespace detail {
/// Cuts a box into pieces of one shape, and smaller ones at its upper faces.
std::vector<Box> tiles(const Box& box, const Cell& shape);
}  // namespace detail

/// A box in space. Its sides may be infinite.
struct Bounds {
  Point lower{};
  Point upper{};
};

/// Cells in rows, with values at their centres. A cell's width along an axis depends on its place
/// along that axis alone.
struct Grid {
  int dimensions = 0;
  Point origin{};
  double spacing = 0;  // the least width of a cell
  Cell cells{1, 1, 1};
  std::array<bool, 3> periodic{true, true, true};
  Geometry geometry = Geometry::cartesian;
  /// By axis, where each cell begins, and where the last ends. Null if all cells are cubes.
  std::shared_ptr<const std::array<std::vector<double>, 3>> faces{};

  bool has_cubes() const { return faces == nullptr; }
  /// Whether all cells have one width along an axis.
  bool is_even(int axis) const;
  double length(int axis) const {
    return has_cubes() ? cells[axis] * spacing : face(axis, cells[axis]) - origin[axis];
  }

  // Past a face, a periodic grid repeats, and any other goes on with its last width.
  double face(int axis, int index) const;
  double width(int axis, int index) const {
    return has_cubes() ? spacing : face(axis, index + 1) - face(axis, index);
  }
  double centre(int axis, int index) const {
    return has_cubes() ? origin[axis] + (index + 0.5) * spacing
                       : 0.5 * (face(axis, index) + face(axis, index + 1));
  }
  /// How many cells a coordinate is from the origin. It undoes `face`.
  double place(int axis, double x) const;

  /// In a curved geometry, that of the whole ring or shell.
  double volume(const Cell& cell) const;

  Box box() const { return {{}, cells}; }
  Point centre(const Cell& cell) const {
    Point x{};
    for (int a = 0; a < dimensions; ++a) x[a] = centre(a, cell[a]);
    return x;
  }
};

}  // namespace fluxlb
