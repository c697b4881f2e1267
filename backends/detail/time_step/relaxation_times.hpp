// The relaxation times: the default rule, and those set by hand.
#pragma once

#include <fluxlb/backends/detail/time_step/stepping_problem.hpp>

namespace fluxlb::detail {

/// Of `corrected`, by the rule.
inline constexpr double plain_tau_even = 0.8;

/// How the relaxation times depart from the default rule.
struct Damping {
  double even = 1;    // scales tau_even - tau
  double excess = 0;  // tau - 1/2, which adds numerical diffusion
};

/// Throws InputError for a name that is no field, or a value out of range.
void check_relaxation(const SteppingProblem& problem);

/// Sets `tau` and `tau_even`. Those set by hand prevail.
void set_relaxation_times(const SteppingProblem& problem, const Damping& damping,
                          Stepping& stepping);

}  // namespace fluxlb::detail
