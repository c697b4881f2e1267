// Which cells a solid covers. A part that is thinner than a cell may pass between the centres, and
// would leak; it covers the nearer of each two that it parts.
#pragma once

#include <cstdint>
#include <vector>

#include <fluxlb/backends/detail/geometry/solid_shape.hpp>

namespace fluxlb::detail {

enum class Cover : std::uint8_t { none, centre, widened };

/// For a box within the grid. A cell's does not depend on the box. Throws InputError.
std::vector<Cover> cover_of(const SolidShape& shape, const Box& box);

/// The cells that it may cover, as far as its bounds tell. They may reach past a periodic face.
Box reach_of(const SolidShape& shape);

}  // namespace fluxlb::detail
