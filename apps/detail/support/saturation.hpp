// How far the edge of a blended shape reaches.
#pragma once

namespace fluxlb::detail {

/// Past this argument, tanh is 1 in double precision.
inline constexpr double saturation = 20;

}  // namespace fluxlb::detail
