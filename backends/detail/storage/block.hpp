// Numbers on a box of cells, on the execution space.
#pragma once

#include <fluxlb/backends/detail/platform/device.hpp>
#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

/// All of the first scalar, then all of the next. It does not own them.
struct CellBlock {
  CellBlock(double* numbers, const Box& box)
      : data(numbers),
        lower{box.lower[0], box.lower[1], box.lower[2]},
        extent{box.extent(0), box.extent(1), box.extent(2)} {}

  FLUXLB_INLINE Index cells() const { return Index{extent[0]} * extent[1] * extent[2]; }
  FLUXLB_INLINE Index stride(int axis) const {
    return axis == 0 ? 1 : axis == 1 ? extent[0] : Index{extent[0]} * extent[1];
  }
  /// The block must have fewer than 2^31 cells.
  FLUXLB_INLINE void find_cell(Index index, int* cell) const {
    const int row = static_cast<int>(index) / extent[0];
    cell[0] = lower[0] + static_cast<int>(index) % extent[0];
    cell[1] = lower[1] + row % extent[1];
    cell[2] = lower[2] + row / extent[1];
  }
  FLUXLB_INLINE double& at(Index scalar, int x, int y, int z) const {
    return data[((scalar * extent[2] + z - lower[2]) * extent[1] + y - lower[1]) * extent[0] + x -
                lower[0]];
  }

  double* data;
  int lower[3];
  int extent[3];
};

void fill_block(const CellBlock& block, int scalars, double value);
/// The `cells` lie in both.
void copy_block(const Box& cells, int scalars, const CellBlock& from, const CellBlock& to);

}  // namespace fluxlb::detail
