// Choosing the time step and the relaxation times from the states that a run will meet.
#pragma once

#include <fluxlb/backends/detail/time_step/stepping_problem.hpp>

namespace fluxlb::detail {

/// Throws InputError if the system is ill-posed, or if a given step is past the stability limit.
Stepping choose_stepping(const SteppingProblem& problem);

/// The same choice for a step that is `factor` < 1 times as long. It is cheap.
Stepping shortened(const SteppingProblem& problem, const Stepping& stepping, double factor);

/// Whether the samples, met later in a run, have outgrown `stepping`. It is cheap.
bool outgrown(const SteppingProblem& problem, const Stepping& stepping);

}  // namespace fluxlb::detail
