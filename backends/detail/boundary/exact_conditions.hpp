// Conditions of a listing's own kind, with the values of its exact solution, so that `verify` can
// test them.
#pragma once

#include <fluxlb/backends/detail/boundary/conditions.hpp>

namespace fluxlb::detail {

/// What is held, and what has a given flux, stays so. `face` is the direction that leaves by it.
void take_exact_values(Problem& problem, int face, Conditions& conditions);

}  // namespace fluxlb::detail
