// The populations that stand for a cell once its step, its laws or its scheme have changed.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/problem/problem.hpp>
#include <fluxlb/dsl/detail/scheme/initial_populations.hpp>

namespace fluxlb::detail {

/// Whether populations of this format mean what the present scheme's do.
bool holds_present_moments(Problem& problem, int format);

/// What the populations hold. `format` is that of the snapshot that they are from.
Moments held_moments(Problem& problem, int format);

/// The same as they were meant under the earlier settings and time, and under `parameters` if there
/// are any, in the units of the present step.
Moments carried_over(Problem& problem, const Moments& held, const std::vector<double>& parameters);

/// Like a start, from the state and its gradient: the source and the flux are the present laws'.
Moments under_present_laws(Problem& problem, Moments moments);

}  // namespace fluxlb::detail
