#include <fluxlb/backends/detail/geometry/solid_shape.hpp>

#include <cmath>
#include <numbers>

#include <fluxlb/dsl/detail/model/directions.hpp>

namespace fluxlb::detail {

Point inward_normal(Point slope, int direction) {
  const double length = std::hypot(slope[0], slope[1], slope[2]);
  for (double& component : slope) component /= -length;
  if (slope[axis_of(direction)] * sign_of(direction) > 0) return slope;
  Point along{};
  along[axis_of(direction)] = sign_of(direction);
  return along;
}

double SolidShape::distance(Point x) const {
  for (int a = 0; a < grid_.dimensions; ++a) {
    const double period = grid_.length(a);
    const double way = x[a] - grid_.origin[a];
    if (grid_.periodic[a] && (way < 0 || way >= period)) x[a] -= period * std::floor(way / period);
  }
  return solid_.distance(x);
}

Point SolidShape::slope(const Point& x) const {
  const double reach = 1e-3 * grid_.spacing;
  Point gradient{};
  for (int a = 0; a < grid_.dimensions; ++a) {
    gradient[a] =
        (distance(shifted(x, upward(a), reach)) - distance(shifted(x, downward(a), reach))) /
        (2 * reach);
  }
  return gradient;
}

// The best of a few samples, improved by golden sections.
Depth SolidShape::deepest(const Point& start, int direction, double link, double first,
                          double last) const {
  constexpr double stride = 0.125;
  const auto at = [&](double way) {
    return Depth{way, distance(shifted(start, direction, way * link))};
  };
  Depth best = at(first);
  bool is_flat = true;
  for (int k = 1; first + k * stride <= last; ++k) {
    const Depth next = at(first + k * stride);
    is_flat = is_flat && next.distance == best.distance;
    if (next.distance < best.distance) best = next;
  }
  const bool is_clear = solid_.is_true_distance && best.distance > stride * link;
  double low = std::max(best.way - stride, first);
  double high = std::min(best.way + stride, last);
  while (!is_flat && !is_clear && best.distance > 0 && high - low > 1e-9) {
    const double far = best.way - low > high - best.way ? low : high;
    Depth worse = at(std::lerp(best.way, far, 2 - std::numbers::phi));
    if (worse.distance < best.distance) std::swap(best, worse);
    (worse.way < best.way ? low : high) = worse.way;
  }
  return best;
}

double SolidShape::depth_of_surface(const Point& x, const Point& inward, double reach) const {
  double depth = 0;
  for (double width = reach / 2; width > 1e-10 * reach; width /= 2) {
    Point probe = x;
    for (int a = 0; a < 3; ++a) probe[a] += depth * inward[a];
    depth += distance(probe) > 0 ? width : -width;
  }
  return depth;
}

// Parallel lines, a little to either side of the link, meet the surface a little earlier or later.
Point SolidShape::slope_of_sign(const Point& x, int direction) const {
  const double shift = 1e-4 * grid_.spacing;
  const Point inward = inward_normal({}, direction);
  Point gradient{};
  for (int q = 1; q <= 2 * grid_.dimensions; ++q) {
    gradient[axis_of(q)] +=
        sign_of(q) * depth_of_surface(shifted(x, q, shift), inward, 100 * shift);
  }
  return gradient;
}

Point SolidShape::normal(const Point& x, int direction) const {
  const auto rise = [&](double reach) {
    return std::abs(distance(shifted(x, direction, reach * grid_.spacing)) -
                    distance(shifted(x, direction, -reach * grid_.spacing)));
  };
  const bool jumps = !solid_.is_true_distance && !(rise(1e-7) < 0.1 * rise(1e-3));
  return inward_normal(jumps ? slope_of_sign(x, direction) : slope(x), direction);
}

// By Newton's method, since a formula's distance may be true only in its sign.
Point SolidShape::gap(const Point& from, const Point& normal, double reach) const {
  if (solid_.is_true_distance && std::abs(distance(from)) < 1e-9 * grid_.spacing) return {};
  Point gradient = slope(from);
  if (gradient == Point{}) {
    const double depth = depth_of_surface(from, normal, reach) / grid_.spacing;
    if (std::abs(depth) > 0.999 * reach / grid_.spacing) return {};
    return {depth * normal[0], depth * normal[1], depth * normal[2]};
  }
  Point x = from;
  for (int iteration = 0; iteration < 4; ++iteration, gradient = slope(x)) {
    const double left = distance(x);
    const double steepness = std::hypot(gradient[0], gradient[1], gradient[2]);
    Point way{};
    for (int a = 0; a < 3; ++a) {
      x[a] -= left / steepness * (gradient[a] / steepness);
      way[a] = (x[a] - from[a]) / grid_.spacing;
    }
    if (!(std::hypot(way[0], way[1], way[2]) < reach / grid_.spacing)) break;
    if (std::abs(left) < 1e-3 * steepness * grid_.spacing) return way;
  }
  return {};
}

}  // namespace fluxlb::detail
