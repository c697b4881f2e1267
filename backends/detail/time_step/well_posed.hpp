// Refusing laws that no scheme could solve.
#pragma once

#include <fluxlb/backends/detail/time_step/linear_laws.hpp>

namespace fluxlb::detail {

/// Throws InputError if disturbances of the state grow the faster the shorter they are.
void require_well_posed(const SteppingProblem& problem, const LinearLaws& laws);

}  // namespace fluxlb::detail
