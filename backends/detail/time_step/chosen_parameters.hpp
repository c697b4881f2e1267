// The parameters that a listing does not name: the weight of each continuous quantity, and the
// time by which the lagging fields follow their definitions.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/time_step/stepping_problem.hpp>

namespace fluxlb::detail {

/// The problem's parameters, with those chosen for its samples. Throws InputError.
std::vector<double> with_chosen_parameters(const SteppingProblem& problem);

/// The same later in a run. The lag stays, and so do weights that still suit.
std::vector<double> with_followed_parameters(const SteppingProblem& problem);

}  // namespace fluxlb::detail
