// Linear interpolation between cell centres, around cells that have no value.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

/// The centres around a point: one along an axis if the point is level with it, else two. They may
/// lie outside the grid.
struct Stencil {
  Box box;
  Point fraction{};

  Stencil(const Grid& grid, const Point& point) : box{{}, {1, 1, 1}} {
    for (int a = 0; a < grid.dimensions; ++a) {
      const auto below = static_cast<int>(std::floor(grid.place(a, point[a]) - 0.5));
      const double start = grid.centre(a, below);
      double place = below + (point[a] - start) / (grid.centre(a, below + 1) - start);
      if (std::abs(place - std::round(place)) < 1e-7) place = std::round(place);
      box.lower[a] = static_cast<int>(std::floor(place));
      box.upper[a] = static_cast<int>(std::ceil(place)) + 1;
      fraction[a] = place - std::floor(place);
    }
  }

  /// Cells whose `value` is NaN give their weight to the others. NaN if there are no others.
  template <class ValueOfCell>
  double operator()(const ValueOfCell& value) const {
    double sum = 0;
    double weights = 0;
    for (std::int64_t k = 0; k < box.size(); ++k) {
      const Cell cell = box.cell(k);
      const double here = value(cell);
      if (std::isnan(here)) continue;
      double weight = 1;
      for (int a = 0; a < 3; ++a) weight *= cell[a] == box.lower[a] ? 1 - fraction[a] : fraction[a];
      sum += weight * here;
      weights += weight;
    }
    return weights > 0 ? sum / weights : std::nan("");
  }
};

/// The values on a box that may stick out of the grid: there they repeat if the axis is periodic,
/// and are those of the last cell if not. `read` gives `scalars` values per cell of a box inside.
template <class Read>
std::vector<double> read_beyond(const Grid& grid, const Box& box, std::int64_t scalars,
                                const Read& read) {
  for (int a = 0; a < 3; ++a) {
    const int count = grid.cells[a];
    if (box.lower[a] >= 0 && box.upper[a] <= count) continue;
    std::vector<double> values(box.size() * scalars);
    for (Box part = box; part.lower[a] < box.upper[a]; part.lower[a] = part.upper[a]) {
      const int first = part.lower[a];
      const bool inside = first >= 0 && first < count;
      part.upper[a] = inside ? std::min(box.upper[a], count) : first + 1;
      Box source = part;
      source.lower[a] =
          grid.periodic[a] ? (first % count + count) % count : std::clamp(first, 0, count - 1);
      source.upper[a] = source.lower[a] + part.extent(a);
      const std::vector<double> found = read_beyond(grid, source, scalars, read);
      for (std::int64_t k = 0; k < std::ssize(found); ++k) {
        values[k / part.size() * box.size() + box.index(part.cell(k % part.size()))] = found[k];
      }
    }
    return values;
  }
  return read(box);
}

}  // namespace fluxlb::detail
