#include <fluxlb/apps/detail/voxels/voxels.hpp>

#include <cmath>

namespace fluxlb::detail {
namespace {

/// The slabs of voxels around a point along one axis: its own, and then the neighbours.
struct Slabs {
  int count = 1;
  std::array<std::int64_t, 3> index{};  // -1 outside the sample
  std::array<double, 3> gap_squared{};
};

Slabs slabs_around(const Grid& grid, const Point& x, int axis) {
  if (axis >= grid.dimensions) return {};
  const int cells = grid.cells[axis];
  double place = (x[axis] - grid.origin[axis]) / grid.spacing;
  if (grid.periodic[axis]) place -= cells * std::floor(place / cells);
  place = std::clamp(place, -2.0, cells + 2.0);
  const double within = place - std::floor(place);
  Slabs slabs{3, {}, {0, within * within, (1 - within) * (1 - within)}};
  for (int k = 0; const int offset : {0, -1, 1}) {
    const int i = static_cast<int>(std::floor(place)) + offset;
    slabs.index[k++] = i >= 0 && i < cells ? i : grid.periodic[axis] ? (i + cells) % cells : -1;
  }
  return slabs;
}

}  // namespace

double Voxels::distance(const Point& x) const {
  const std::array along{slabs_around(grid, x, 0), slabs_around(grid, x, 1),
                         slabs_around(grid, x, 2)};
  const auto is_solid = [&](int i, int j, int k) {
    const std::array at{along[0].index[i], along[1].index[j], along[2].index[k]};
    return std::ranges::min(at) >= 0 &&
           solid[(at[2] * grid.cells[1] + at[1]) * grid.cells[0] + at[0]] != 0;
  };
  const bool inside = is_solid(0, 0, 0);
  double nearest = 1;
  for (int k = 0; k < along[2].count; ++k) {
    for (int j = 0; j < along[1].count; ++j) {
      const double across = along[2].gap_squared[k] + along[1].gap_squared[j];
      for (int i = 0; i < along[0].count && across < nearest; ++i) {
        const double squared = across + along[0].gap_squared[i];
        if (squared < nearest && is_solid(i, j, k) != inside) nearest = squared;
      }
    }
  }
  return (inside ? -grid.spacing : grid.spacing) * std::sqrt(nearest);
}

}  // namespace fluxlb::detail
