#include <fluxlb/backends/detail/engine/state_slopes.hpp>

#include <array>
#include <cmath>
#include <numeric>

namespace fluxlb::detail {
namespace {

/// The change from cell to cell, of `values` in a row. `here` tells which of them are absent.
double change_at(const double* values, std::int64_t spacing, const double* here,
                 std::int64_t stride) {
  const auto rise = [&](int cells) { return values[cells * spacing] - values[0]; };
  const auto exists = [&](int cells) { return !std::isnan(here[cells * stride] - here[0]); };
  // Each wider central difference that exists adds two orders.
  constexpr std::array<std::array<double, slope_reach>, slope_reach> weights{
      {{1. / 2}, {2. / 3, -1. / 12}, {3. / 4, -3. / 20, 1. / 60}}};
  std::array<double, slope_reach> spans{};
  int reach = 0;
  for (; reach < slope_reach && exists(reach + 1) && exists(-reach - 1); ++reach)
    spans[reach] = rise(reach + 1) - rise(-reach - 1);
  if (reach > 0)
    return std::inner_product(spans.begin(), spans.end(), weights[reach - 1].begin(), 0.0);
  for (const int side : {-1, 1}) {
    if (exists(side))
      return side * (exists(2 * side) ? 2 * rise(side) - 0.5 * rise(2 * side) : rise(side));
  }
  return 0;
}

}  // namespace

void find_slopes(const Box& outer, const double* values, int axis, const Grid& grid,
                 const Box& inner, std::span<double> slopes) {
  Cell next = outer.lower;
  ++next[axis];
  const std::int64_t stride = outer.index(next);
  std::vector<double> centres;
  for (int i = outer.lower[axis]; i < outer.upper[axis]; ++i)
    centres.push_back(grid.centre(axis, i));
  for (std::int64_t row = 0; row < inner.size(); row += inner.extent(0)) {
    const double* first = values + outer.index(inner.cell(row));
    const double* centre = &centres[inner.cell(row)[axis] - outer.lower[axis]];
    for (int x = 0; x < inner.extent(0); ++x) {
      const double rise = change_at(first + x, stride, first + x, stride);
      const double run = grid.has_cubes() || rise == 0
                             ? grid.spacing
                             : change_at(centre + (axis == 0 ? x : 0), 1, first + x, stride);
      slopes[row + x] = rise / run;
    }
  }
}

}  // namespace fluxlb::detail
