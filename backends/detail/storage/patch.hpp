// Numbers on a box of cells, on the host, and their finite differences.
#pragma once

#include <functional>
#include <limits>
#include <span>
#include <vector>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

/// Marks a cell past a boundary, or in a solid.
inline constexpr double absent = std::numeric_limits<double>::quiet_NaN();

inline Box single_cell(const Cell& cell) { return {cell, {cell[0] + 1, cell[1] + 1, cell[2] + 1}}; }
Box grown(Box box, int dimensions, int cells);
Box moved(Box box, const Cell& by);
/// The whole grid's indices of a cell that is counted from the first of `own`.
inline Cell in_grid(Cell cell, const Box& own) {
  for (int a = 0; a < 3; ++a) cell[a] += own.lower[a];
  return cell;
}

/// Copies `cells` from data on one box to data on another.
void copy_cells(const Box& cells, const Box& from, const double* source, const Box& to,
                double* target);

/// Calls `visit` for each part of `box` that stands for cells of the grid, with those cells: past a
/// periodic face, they are on the other side.
void for_each_image(const Grid& grid, const Box& box,
                    const std::function<void(const Box& part, const Box& cells)>& visit);

/// What each cell has where it meets its two neighbours along an axis. Mostly that is its value.
struct LinkValues {
  const double* lower;
  const double* upper;
  int parity = 0;  // if not 0, the grid's first cell has its own image before it, times this
};

/// The slope along `axis` on `inner`, of `values` on `outer`, which is larger all round. It is
/// one-sided next to an absent cell, and zero next to a step in the data of more than `jump`.
void differentiate(const Box& outer, LinkValues values, int axis, const Grid& grid,
                   const Box& inner, double* slopes,
                   double jump = std::numeric_limits<double>::infinity());

/// The same for the second derivative, which is zero next to an absent cell.
void differentiate_twice(const Box& outer, const double* values, int axis, const Grid& grid,
                         const Box& inner, double* curvatures);

}  // namespace fluxlb::detail
