// What must hold of the values on a border, as opposed to the kinds of its conditions.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/boundary/link.hpp>
#include <fluxlb/backends/detail/boundary/link_rule.hpp>

namespace fluxlb::detail {

/// Whether held vectors alone carry a scalar, as the momentum does the density.
bool is_carried_by_held(const Link& link, int scalar, const std::vector<bool>& is_held);

/// Adds to the `checks` and the `odd` scalars of a rule that has its wall state.
void add_wall_checks(const Link& link, const Conditions& conditions,
                     const std::vector<bool>& is_held, LinkRule& rule);

}  // namespace fluxlb::detail
