// The cells that touch a border are damped after the collision, since at tau = 1/2 nothing else
// takes out what the border excites in a field with little diffusion.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/problem/problem.hpp>
#include <fluxlb/backends/detail/storage/scatter.hpp>

namespace fluxlb::detail {

/// The populations that the damping may change, anywhere in the problem.
std::vector<LayerSlot> layer_slots(const Problem& problem);

/// Changes `populations`, which are the stored ones after the collision, and returns those of
/// `layer_slots`. `damped` is 1 in the cells to damp, and `slipping` in those that touch a solid
/// that slips.
Values damp_layer(Problem& problem, Value damped, Value slipping, Values& populations);

}  // namespace fluxlb::detail
