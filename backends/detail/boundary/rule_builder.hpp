// Derives a link's rule from the conditions on its border, as in the manual's page on the method.
#pragma once

#include <array>

#include <fluxlb/backends/detail/boundary/link.hpp>
#include <fluxlb/backends/detail/boundary/link_rule.hpp>
#include <fluxlb/backends/detail/boundary/wall_layer.hpp>

namespace fluxlb::detail {

/// The conditions of each face of the grid, by the direction that leaves through it, or null.
using Faces = std::array<const Conditions*, 7>;

/// All of it is in terms of Op::state and Op::state_gradient still.
LinkRule build_rule(Link link, const Conditions& conditions, const Faces& faces,
                    const Layers& layers);

}  // namespace fluxlb::detail
