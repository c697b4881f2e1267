// Finds the steady state that a run is to keep to round-off, such as an atmosphere under gravity.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/boundary/link_rule.hpp>
#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

/// The scalars of the set-up's background, or those of its initial data at rest if they qualify, or
/// none. Throws InputError for a given one that is not steady between its borders. Collective.
Values find_background(Subdomain& domain, const std::vector<LinkRule>& rules, bool data_vary);

}  // namespace fluxlb::detail
