// What can be found out about one solid from its distance function.
#pragma once

#include <fluxlb/backends/detail/storage/measures.hpp>
#include <fluxlb/backends/setup.hpp>

namespace fluxlb::detail {

/// A point on a line along an axis, `way` links from where the line starts.
struct Depth {
  double way = 0;
  double distance = 0;
};

class SolidShape {
 public:
  SolidShape(const Solid& solid, const Grid& grid) : solid_(solid), grid_(grid) {}

  const Solid& solid() const { return solid_; }
  const Grid& grid() const { return grid_; }

  /// The grid repeats along its periodic axes.
  double distance(Point x) const;
  Point slope(const Point& x) const;
  /// The point of a line that is furthest in, or nearest to the surface, between two ways.
  Depth deepest(const Point& start, int direction, double link, double first, double last) const;
  /// Into the solid, where a link in `direction` meets it at `x`.
  Point normal(const Point& x, int direction) const;
  /// The shortest way to the surface from a point that is within `reach` of it, in units of the
  /// grid's spacing. It is zero where the distance does not show the way. One that is only a sign
  /// needs the `normal` from nearby.
  Point gap(const Point& from, const Point& normal, double reach) const;

 private:
  Point slope_of_sign(const Point& x, int direction) const;
  /// How far the surface lies from `x` along a unit vector into the solid, within `reach` either
  /// way.
  double depth_of_surface(const Point& x, const Point& inward, double reach) const;

  const Solid& solid_;
  Grid grid_;
};

/// The unit vector against `slope`, or along `direction` if that does not lead the same way.
Point inward_normal(Point slope, int direction);

}  // namespace fluxlb::detail
