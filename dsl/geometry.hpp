// The symmetries under which laws in space run on a grid of fewer axes.
#pragma once

namespace fluxlb {

enum class Geometry {
  cartesian,     // the grid has all of the laws' axes
  planar,        // nothing varies along z
  line,          // nothing varies along y or z
  axisymmetric,  // x is the axis, y the radius, and a z component the swirl
  spherical,     // x is the radius
};

}  // namespace fluxlb
