// What a geometry means for the axes of the grid, and for the components of vectors and tensors.
#pragma once

#include <fluxlb/dsl/geometry.hpp>

namespace fluxlb::detail {

constexpr const char* name_of(Geometry geometry) {
  constexpr const char* names[] = {"cartesian", "planar", "line", "axisymmetric", "spherical"};
  return names[static_cast<int>(geometry)];
}

constexpr int grid_axes(Geometry geometry, int components) {
  if (geometry == Geometry::cartesian) return components;
  return geometry == Geometry::planar || geometry == Geometry::axisymmetric ? 2 : 1;
}

constexpr bool is_curved(Geometry geometry) {
  return geometry == Geometry::axisymmetric || geometry == Geometry::spherical;
}

/// Of a curved geometry. It is the grid's last axis, and the later ones go round.
constexpr int radial_axis(Geometry geometry) { return geometry == Geometry::axisymmetric ? 1 : 0; }

/// How many axes go round: an area grows with this power of the radius.
constexpr int round_axes(Geometry geometry) {
  return is_curved(geometry) ? 2 - radial_axis(geometry) : 0;
}

/// How many indices of component `n` point along the radius or round. A smooth field has the parity
/// of this number in the radius.
constexpr int turning_indices(Geometry geometry, int rank, int n) {
  int count = 0;
  for (int k = 0; k < rank; ++k, n /= 3) count += n % 3 >= radial_axis(geometry) ? 1 : 0;
  return count;
}

/// Along an axis that goes round, a field does not change but turns. The derivative of component
/// `n` is the sum of the other components that `add(component, sign)` is given, over the radius.
constexpr void for_each_turn(Geometry geometry, int rank, int n, int axis, auto add) {
  const int radial = radial_axis(geometry);
  for (int k = 0, stride = 1; k < rank && is_curved(geometry); ++k, stride *= 3) {
    const int index = n / stride % 3;
    if (index == axis) add(n - (axis - radial) * stride, 1);
    if (index == radial) add(n + (axis - radial) * stride, -1);
  }
}

}  // namespace fluxlb::detail
