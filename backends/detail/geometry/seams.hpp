// The faces that a solid's links pass through form a staircase. Between it and the true surface lie
// slivers, and what flows along the surface passes from one to the next at the staircase's edges.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/geometry/links.hpp>
#include <fluxlb/backends/detail/storage/layout.hpp>

namespace fluxlb::detail {

/// A link's face has an edge towards each direction that is not along the link.
constexpr int edge_count(int dimensions) { return 2 * dimensions - 2; }
/// The direction towards an edge. Edges go down and up each of the other axes in turn.
constexpr int side_of(int direction, int edge) {
  const int axis = edge / 2 < axis_of(direction) ? edge / 2 : edge / 2 + 1;
  return edge % 2 == 0 ? downward(axis) : upward(axis);
}

/// An edge of the face of a link, among a rank's groups of links.
struct Edge {
  int group = 0;
  int link = 0;
  int edge = 0;
};

/// Where two faces of one solid meet. Each is listed from the side of each of its faces.
struct Seam {
  Edge own;
  Edge other;     // if it is on this rank
  int rank = -1;  // otherwise
};

/// Also fills in the inputs of the edges of `groups`. Two ranks list the seams between them in the
/// same order.
std::vector<Seam> find_seams(std::vector<Links>& groups, const std::vector<Border>& borders,
                             const Solids& solids, const Grid& grid, const Box& own);

}  // namespace fluxlb::detail
