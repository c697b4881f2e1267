#include <fluxlb/apps/detail/stl/surface.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include <fluxlb/apps/detail/support/points.hpp>

namespace fluxlb::detail {
namespace {

constexpr int leaf_size = 4;

Point cross_product(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

double squared_distance(const Triangle& triangle, const Point& point) {
  const Point normal = normal_of(triangle);
  bool above_face = inner(normal, normal) > 0;
  double to_edges = HUGE_VAL;
  for (int k = 0; k < 3; ++k) {
    const Point edge = triangle[(k + 1) % 3] - triangle[k];
    const Point offset = point - triangle[k];
    above_face = above_face && inner(cross_product(edge, offset), normal) >= 0;
    const Point gap = offset - std::clamp(inner(offset, edge) / inner(edge, edge), 0.0, 1.0) * edge;
    to_edges = std::min(to_edges, inner(gap, gap));
  }
  if (!above_face) return to_edges;
  const double height = inner(point - triangle[0], normal);
  return height * height / inner(normal, normal);
}

/// How often the triangle winds around the line along x. An edge is always measured from its lower
/// end, so its two triangles agree, and a line through an edge or a vertex counts once.
int winding(const Triangle& triangle, double y, double z) {
  int turns = 0;
  for (int k = 0; k < 3; ++k) {
    const bool rises = triangle[k][2] < triangle[(k + 1) % 3][2];
    const Point& low = triangle[rises ? k : (k + 1) % 3];
    const Point& high = triangle[rises ? (k + 1) % 3 : k];
    if (z < low[2] || z >= high[2]) continue;
    if (y < std::lerp(low[1], high[1], (z - low[2]) / (high[2] - low[2]))) turns += rises ? 1 : -1;
  }
  return turns;
}

double x_of_plane(const Triangle& t, double y, double z) {
  const Point n = normal_of(t);
  if (n[0] == 0) return t[0][0];
  const auto [low, high] = std::minmax({t[0][0], t[1][0], t[2][0]});
  return std::clamp(t[0][0] - (n[1] * (y - t[0][1]) + n[2] * (z - t[0][2])) / n[0], low, high);
}

}  // namespace

Point normal_of(const Triangle& triangle) {
  return cross_product(triangle[1] - triangle[0], triangle[2] - triangle[0]);
}

Surface::Surface(std::vector<Triangle> triangles) : triangles_(std::move(triangles)) {
  build(0, static_cast<int>(triangles_.size()));
}

int Surface::build(int begin, int end) {
  Node node{triangles_[begin][0], triangles_[begin][0], begin, end};
  for (int k = begin; k < end; ++k) {
    for (const Point& vertex : triangles_[k]) {
      for (int a = 0; a < 3; ++a) {
        node.lower[a] = std::min(node.lower[a], vertex[a]);
        node.upper[a] = std::max(node.upper[a], vertex[a]);
      }
    }
  }
  const int index = static_cast<int>(nodes_.size());
  nodes_.push_back(node);
  if (end - begin <= leaf_size) return index;

  const Point extent = node.upper - node.lower;
  const auto axis = std::ranges::max_element(extent) - extent.begin();
  const int middle = begin + (end - begin) / 2;
  const auto first = triangles_.begin();
  std::ranges::nth_element(
      first + begin, first + middle, first + end, {},
      [axis](const Triangle& t) { return t[0][axis] + t[1][axis] + t[2][axis]; });
  build(begin, middle);
  const int second = build(middle, end);
  nodes_[index].second = second;
  return index;
}

void Surface::approach(int index, const Point& point, double& nearest_squared) const {
  const Node& node = nodes_[index];
  if (node.second == 0) {
    for (int k = node.begin; k < node.end; ++k) {
      nearest_squared = std::min(nearest_squared, squared_distance(triangles_[k], point));
    }
    return;
  }
  const auto with_gap = [&](int child) {
    Point gap{};
    for (int a = 0; a < 3; ++a) {
      gap[a] = point[a] - std::clamp(point[a], nodes_[child].lower[a], nodes_[child].upper[a]);
    }
    return std::pair(inner(gap, gap), child);
  };
  const auto [nearer, farther] = std::minmax({with_gap(index + 1), with_gap(node.second)});
  if (nearer.first < nearest_squared) approach(nearer.second, point, nearest_squared);
  if (farther.first < nearest_squared) approach(farther.second, point, nearest_squared);
}

double Surface::distance(const Point& point, double reach) const {
  double nearest_squared = reach * reach;
  approach(0, point, nearest_squared);
  return std::sqrt(nearest_squared);
}

void Surface::pierce(int index, Ray& ray) const {
  const Node& node = nodes_[index];
  if (ray.y < node.lower[1] || ray.y > node.upper[1]) return;
  if (ray.z < node.lower[2] || ray.z > node.upper[2]) return;
  if (node.second != 0) {
    pierce(index + 1, ray);
    pierce(node.second, ray);
    return;
  }
  for (int k = node.begin; k < node.end; ++k) {
    if (const int turns = winding(triangles_[k], ray.y, ray.z); turns != 0) {
      ray.crossings.push_back({x_of_plane(triangles_[k], ray.y, ray.z), turns});
    }
  }
}

Surface::Ray Surface::cast(double y, double z) const {
  Ray ray{y, z, {}};
  pierce(0, ray);
  return ray;
}

bool Surface::encloses(const Ray& ray, double x) const {
  int depth = 0;
  for (const Crossing& crossing : ray.crossings) {
    if (crossing.x <= x) depth += crossing.direction;
  }
  return depth != 0;
}

std::function<double(const Point&)> signed_distance(std::shared_ptr<const Surface> surface,
                                                    double reach) {
  // Cells come row by row, so one ray serves for many.
  return [surface = std::move(surface), reach,
          ray = std::optional<Surface::Ray>()](const Point& x) mutable {
    if (!ray || ray->y != x[1] || ray->z != x[2]) ray = surface->cast(x[1], x[2]);
    const double distance = surface->distance(x, reach);
    return surface->encloses(*ray, x[0]) ? -distance : distance;
  };
}

}  // namespace fluxlb::detail
