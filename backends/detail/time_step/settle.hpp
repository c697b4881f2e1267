// The start of a run whose source is far faster than its step. The trapezoidal rule would flip the
// distance to that source's equilibrium at every step, for thousands of steps. In truth it is gone
// within a fraction of the first, so it is taken out of the initial data.
#pragma once

#include <fluxlb/backends/detail/time_step/stepping_problem.hpp>

namespace fluxlb::detail {

/// The share of the initial distance that remains of a mode with the rate -stiffness / step.
double unsettled_share(double stiffness);

/// `state` is the declared scalars, in a graph that was started from `problem.model`. It comes back
/// as it is unless the source is stiff at one of the samples.
Values settled_state(const SteppingProblem& problem, const Stepping& stepping, Values state);

}  // namespace fluxlb::detail
