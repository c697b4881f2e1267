// Values on the grid, of which each rank gives those of its own cells.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <fluxlb/backends/solver.hpp>

namespace fluxlb::detail {

struct CellSource {
  Grid grid;
  int scalars = 0;
  /// For a box of this rank's cells: all of the first scalar, then all of the next. It does not
  /// communicate.
  std::function<std::vector<double>(const Box&)> read;
};

Box own_cells(const Grid& grid);

/// Collective. As `Solver::read`, within `box` if one is given. If the names need gradients, it
/// serves until the solver is next read.
CellSource fields_of(const Solver& solver, const std::vector<std::string>& names);
CellSource fields_of(const Solver& solver, const std::vector<std::string>& names, const Box& box);
/// Likewise, as `Solver::populations`.
CellSource populations_of(const Solver& solver);

using VisitPiece = std::function<void(const Box& piece, const std::vector<double>& values)>;

/// Collective. Rank 0 visits each of the `pieces` in turn, whose parts their owners send it.
void collect(const CellSource& source, const std::vector<Box>& pieces, const VisitPiece& visit);

}  // namespace fluxlb::detail
