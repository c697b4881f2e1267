// Times the parts of a solver's work on their own, which its public interface runs only together.
#pragma once

#include <fluxlb/backends/solver.hpp>

namespace fluxlb::detail {

/// Times are in seconds. Every function that gives one is collective.
class SolverTimer {
 public:
  explicit SolverTimer(Solver& solver) : engine_(engine_of(solver)) {}

  int operations_per_cell() const;
  /// The most steps that the solver takes in one pass through memory.
  int steps_per_pass() const;

  /// Advances the solver by passes of `depth` steps, without the health check.
  double passes(int count, int depth);
  /// One health check that finds nothing, over the steps between two of them.
  double health_check_per_step() const;
  /// One exchange between the ranks, with nothing to overlap it.
  double halo_exchange() const;

 private:
  Engine& engine_;
};

}  // namespace fluxlb::detail
