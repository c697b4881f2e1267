// The real cell update, linearised about uniform states.
#pragma once

#include <fluxlb/backends/detail/time_step/linear_laws.hpp>

namespace fluxlb::detail {

class LinearUpdate {
 public:
  explicit LinearUpdate(const SteppingProblem& problem);

  /// Maps a disturbance of a cell's populations to that after the collision. It is balanced.
  SquareMatrix collision(const LinearLaws& laws, const Stepping& stepping,
                         const Point& widths) const;

 private:
  const SteppingProblem* problem_;
  Tape moments_;  // the flux, then kappa W
  Tape change_;   // of the new populations, for a change Op::input of the old
};

/// A whole step of a wave whose phase changes by `phase` from cell to cell.
SquareMatrix streamed(SquareMatrix collision, const Point& phase, const Model& model);

}  // namespace fluxlb::detail
