// Choosing the time step and the relaxation times from the states that a run meets.
#pragma once

#include <fluxlb/backends/detail/time_step/stepping_problem.hpp>

namespace fluxlb::detail {

/// What the stability analysis has found, and for which flows. Within those the step can follow the
/// run without another.
struct Clearance {
  double share = 1;  // of the rule's step
  // The largest that were analysed.
  double courant = 0;
  double diffusion = 0;  // D dt / dx^2
  double mach = 0;       // the speed of the waves' mean over that of the fastest
  /// The fastest growth that the source has shown, per unit time.
  double growth = 0;
};

struct Choice {
  Stepping stepping;
  Clearance clearance;
};

/// Throws InputError if the system is ill-posed, or if a given step is past the stability limit.
Choice choose_step(const SteppingProblem& problem);
inline Stepping choose_stepping(const SteppingProblem& problem) {
  return choose_step(problem).stepping;
}

/// The same later in a run, where a given step is only an upper limit. `step` is not shortened to
/// divide the interval.
Choice choose_again(const SteppingProblem& problem);

/// `choice` for the samples that a run has now reached. It is cheap unless they have left its
/// clearance.
Choice followed(SteppingProblem problem, const Choice& choice);

}  // namespace fluxlb::detail
