// A mirror sets some scalars to zero at its face, whatever the initial data say.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/observe/observables.hpp>

namespace fluxlb::detail {

/// Throws InputError if that would destroy an axial field, and remarks on others: a flow may well
/// be meant to hit its own image. `ranges` are those of the declared scalars. Collective.
void check_symmetries(const Subdomain& domain, const std::vector<LinkRule>& rules,
                      Observables& observables, const std::vector<Extremes>& ranges);

}  // namespace fluxlb::detail
