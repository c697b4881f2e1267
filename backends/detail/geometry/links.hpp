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
  /// The first border with the same conditions. Solids that are alike share their links' groups.
  int like = 0;
};

inline bool slips(const Boundary& boundary) {
  return boundary.type == "symmetry" || boundary.type == "slip";
}

/// Faces first, then solids.
std::vector<Border> borders_of(const Setup& setup, int dimensions);

/// A rank's links through borders that are alike, in one direction, in the order of their cells.
struct Links {
  /// What differs from link to link, as labels of Op::input.
  enum Input {
    normal_x,
    normal_y,
    normal_z,
    fraction,
    // These are 1 or 0.
    open_x,  // the cell is at a face across x that lets the flow through
    open_y,
    open_z,
    slipping,  // it touches a solid that slips
    stopping,  // it touches a solid that does more than hold values
    walled,    // it touches a border that is no mirror
    first,     // this is its first link through a face
    edges_on_faces,
    gaps = edges_on_faces + 4,   // a link's face has up to four edges
    input_count = gaps + 4 * 3,  // and the gap of each has three components
  };
  /// 1 if an edge of the link's face lies on a face of the grid.
  static constexpr int on_face(int edge) { return edges_on_faces + edge; }
  /// The way from the middle of an edge of the link's face to a solid's surface, over dx.
  static constexpr int gap(int edge, int axis) { return gaps + 3 * edge + axis; }

  int border = 0;
  int direction = 0;
  std::vector<Cell> cells;  // counted from the rank's first
  Buffer device_cells;
  std::vector<int> owners;  // the border of each
  /// By label and link.
  std::vector<std::vector<double>> inputs = std::vector<std::vector<double>>(input_count);
  /// Likewise from `input_count` on: what a face that lets waves out remembers. Steps change it.
  Buffer memory{};

  /// An input on the device. One of `inputs` must not change any more.
  const double* row(int label) const;

  mutable std::array<Buffer, input_count> device_inputs{};  // those that have been asked for
};

/// The `memory` of each group, on the host.
using LinkMemories = std::vector<std::vector<double>>;
LinkMemories memories_of(const std::vector<Links>& groups);
void restore_memories(const std::vector<Links>& groups, const LinkMemories& memories);

/// All ranks get the same list, though each has other cells in it.
std::vector<Links> find_links(const std::vector<Border>& borders, const Solids& solids,
                              const Setup& setup, const Grid& grid, const Box& own);

}  // namespace fluxlb::detail
