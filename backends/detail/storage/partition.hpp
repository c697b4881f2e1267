// Cutting the grid into one box for each rank.
#pragma once

#include <array>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

struct Partition {
  Cell ranks{1, 1, 1};  // along each axis
  Box box;              // this rank's cells
  /// The rank across the face that a direction leaves by. It is -1 at a boundary, and along an axis
  /// that is not cut.
  std::array<int, 7> neighbours{-1, -1, -1, -1, -1, -1, -1};
};

/// The Cartesian cut with the cheapest halo. Throws InputError if a rank would get no cell.
Partition partition_of(const Grid& grid, int rank, int ranks);
/// The box of each.
std::vector<Box> boxes_of_ranks(const Grid& grid, int ranks);
/// The rank whose box holds a cell.
int rank_of(const Cell& cell, const Grid& grid, int ranks);

}  // namespace fluxlb::detail
