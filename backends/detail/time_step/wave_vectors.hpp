// The waves that a stability analysis tries.
#pragma once

#include <vector>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

/// At most `count` distinct waves that fit the grid, as their change of phase per cell along each
/// axis. Of two opposite waves, which grow alike, there is one.
std::vector<Point> wave_phases(const Grid& grid, int count);

}  // namespace fluxlb::detail
