// The links that leave the fluid: through a face of the grid, or into a solid.
#pragma once

#include <array>
#include <string>
#include <vector>

#include <fluxlb/backends/detail/geometry/solids.hpp>

namespace fluxlb::detail {

/// A face or a solid.
struct Border {
  std::string name;
  std::string key;  // its table in a case file
  const Boundary* boundary = nullptr;
  int face = 0;  // the direction that leaves by it; 0 for a solid
};

inline bool slips(const Boundary& boundary) {
  return boundary.type == "symmetry" || boundary.type == "slip";
}

/// Faces first, then solids.
std::vector<Border> borders_of(const Setup& setup, int dimensions);

/// A rank's links through one border in one direction, in the order of their cells.
struct Links {
  /// What differs from link to link, as labels of Op::input.
  enum Input {
    normal_x,
    normal_y,
    normal_z,
    fraction,
    damped,        // 1 if the cell is in the wall layer
    damped_first,  // the same for the cell's first link through a face, and 0 for its others
    slipping,      // 1 if the cell touches a solid that slips
    gaps,
    input_count = gaps + 12,
  };
  /// The way from the middle of an edge of the link's face to a solid's surface, in cells.
  static constexpr int gap(int edge, int axis) { return gaps + 3 * edge + axis; }

  int border = 0;
  int direction = 0;
  std::vector<Cell> cells;  // counted from the rank's first
  Buffer device_cells;
  std::array<std::vector<double>, input_count> inputs;
};

/// All ranks get the same list, though each has other cells in it.
std::vector<Links> find_links(const std::vector<Border>& borders, const Solids& solids,
                              const Grid& grid, const Box& own);

}  // namespace fluxlb::detail
