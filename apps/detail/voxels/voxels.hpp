// A solid that is made of equal cubes.
#pragma once

#include <cstdint>
#include <vector>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

struct Voxels {
  Grid grid;  // past a face that is not periodic, nothing is solid
  std::vector<std::uint8_t> solid;

  /// Negative inside, and cut off at a voxel's width.
  double distance(const Point& x) const;
};

}  // namespace fluxlb::detail
