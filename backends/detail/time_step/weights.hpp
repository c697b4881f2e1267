// The weights of the moving populations, by scalar and axis. A step is limited by the spectral
// radius of A_a / W_a, so weight is best spent on the scalars that make up the fastest waves along
// an axis.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/time_step/survey.hpp>

namespace fluxlb::detail {

/// Whether the states are all alike, and slow beside their waves. Other flows need weight
/// everywhere. A problem that has chosen weights keeps them a little longer.
bool is_gentle(const SteppingProblem& problem, const Survey& survey);

/// Empty if the problem is to have the plain ones.
std::vector<double> chosen_weights(const SteppingProblem& problem, const Survey& survey);

/// The Courant number at which the first wave outruns its populations.
double courant_limit(const SteppingProblem& problem, const Survey& survey);

}  // namespace fluxlb::detail
