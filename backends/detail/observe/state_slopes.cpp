#include <fluxlb/backends/detail/observe/state_slopes.hpp>

#include <cmath>

#include <fluxlb/backends/detail/platform/launch.hpp>

namespace fluxlb::detail {
namespace {

/// The change from cell to cell of `value(cells further on)`. `here` tells which of them are
/// absent.
template <class ValueAt>
FLUXLB_INLINE double change_at(const ValueAt& value, const double* here, Index stride) {
  const auto rise = [&](int cells) { return value(cells) - value(0); };
  const auto span = [&](int cells) { return rise(cells) - rise(-cells); };
  const auto exists = [&](int cells) { return !std::isnan(here[cells * stride] - here[0]); };
  // Each wider central difference that exists adds two orders.
  int reach = 0;
  while (reach < slope_reach && exists(reach + 1) && exists(-reach - 1)) ++reach;
  if (reach == 3) return 3. / 4 * span(1) - 3. / 20 * span(2) + 1. / 60 * span(3);
  if (reach == 2) return 2. / 3 * span(1) - 1. / 12 * span(2);
  if (reach == 1) return 1. / 2 * span(1);
  for (int side = -1; side <= 1; side += 2) {
    if (exists(side))
      return side * (exists(2 * side) ? 2 * rise(side) - 0.5 * rise(2 * side) : rise(side));
  }
  return 0;
}

struct FindSlopes {
  CellBlock values;
  int scalar;
  int axis;
  CellBlock slopes;
  double spacing;
  const double* faces;  // null for cubes
  int cells;

  /// Past a face, the grid repeats.
  FLUXLB_INLINE double centre(int i) const {
    const int within = (i % cells + cells) % cells;
    return 0.5 * (faces[within] + faces[within + 1]) +
           static_cast<double>(i - within) / cells * (faces[cells] - faces[0]);
  }

  FLUXLB_FUNCTION void operator()(Index item) const {
    int cell[3];
    slopes.find_cell(item, cell);
    const double* here = &values.at(scalar, cell[0], cell[1], cell[2]);
    const Index stride = values.stride(axis);
    const double rise = change_at([&](int k) { return here[k * stride]; }, here, stride);
    const double run = faces == nullptr || rise == 0
                           ? spacing
                           : change_at([&](int k) { return centre(cell[axis] + k); }, here, stride);
    slopes.data[item] = rise / run;
  }
};

}  // namespace

void find_slopes(const CellBlock& values, int scalar, int axis, const Frame& frame,
                 const CellBlock& slopes) {
  for_each_index(
      "fluxlb::find_slopes", 0, slopes.cells(),
      FindSlopes{values, scalar, axis, slopes, frame.spacing, frame.faces[axis], frame.cells[axis]},
      slopes.cells() < 4096);
}

}  // namespace fluxlb::detail
