// The relaxation times that go with a step.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/time_step/stepping_problem.hpp>

namespace fluxlb::detail {

/// How the relaxation times depart from the default rule.
struct Damping {
  double even = 1;                         // scales tau_even - tau
  double excess = 0;                       // tau - 1/2, which adds numerical diffusion
  std::vector<double> diffusivities = {};  // by field, in place of the typical one
};

/// Throws InputError for a name that is no field, or a value out of range.
void check_relaxation(const SteppingProblem& problem);

/// Sets `tau` and `tau_even` from the step and the typical diffusivity. Those set by hand prevail.
void set_relaxation_times(const SteppingProblem& problem, const Damping& damping,
                          Stepping& stepping);

/// Gives `stepping` another step and keeps its damping.
void change_step(const SteppingProblem& problem, double step, Stepping& stepping);

}  // namespace fluxlb::detail
