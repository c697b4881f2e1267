// The cells that touch some borders are moved towards equilibrium after the collision, since those
// borders feed the lattice's own waves faster than the collision damps them. Physical diffusion has
// the first claim, so a resolved flow is left alone.
#pragma once

#include <array>
#include <vector>

#include <fluxlb/backends/detail/boundary/conditions.hpp>
#include <fluxlb/backends/detail/storage/scatter.hpp>

namespace fluxlb::detail {

/// Why the cells of a group of links are damped, if any are. It is the same on all ranks.
struct Layer {
  std::array<bool, 3> open{};  // at a face across this axis that lets the flow through
  bool slipping = false;       // beside a solid that slips
  bool stopping = false;       // beside a solid against which a scalar may drift
  bool walled = false;         // at any border but a mirror, under a scheme that damps nothing else
};

struct Layers {
  Layer any;    // of the group's cells
  Layer first;  // of those for which it has the first link through a face
};

/// Also fills in the links' inputs `open`. `conditions` go with the borders. Collective.
std::vector<Layers> find_layers(const Problem& problem, const std::vector<Border>& borders,
                                const std::vector<Conditions>& conditions, const Box& own,
                                std::vector<Links>& groups);

/// The damping that a face across `axis` needs if it is open, before diffusion is taken off: from 0
/// where no wave crosses it to 1 where the fastest does. In terms of Op::state.
Value crossing_speed(Problem& problem, int axis);

/// The fastest speed at which a scalar is carried while all vectors are zero, as by a given
/// velocity.
Value drift_of(Problem& problem, int scalar);

/// Changes `populations`, which are the stored ones after the collision, in the links where `acts`
/// is 1, and says which have changed.
std::vector<LayerSlot> damp_layer(Problem& problem, const Layer& layer, Value acts,
                                  Values& populations);

}  // namespace fluxlb::detail
