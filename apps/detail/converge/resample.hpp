// Values on one grid, seen from another.
#pragma once

#include <array>
#include <vector>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

using Places = std::array<std::vector<double>, 3>;  // along each axis

Places centres_of(const Grid& grid);

enum class Reach {
  between,  // four centres or more
  beyond    // up to a cell past the last
};

/// One scalar at every combination of the places, by cubics that keep to one side of a solid, a
/// face or a kink. NaN where they do not reach.
std::vector<double> resampled(const Grid& grid, std::vector<double> values, const Places& places,
                              Reach reach);

}  // namespace fluxlb::detail
