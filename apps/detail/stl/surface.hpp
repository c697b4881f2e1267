// A closed surface of triangles, in a tree of bounding boxes.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

using Triangle = std::array<Point, 3>;

struct VertexHash {
  std::size_t operator()(const Point& point) const {
    const std::hash<double> hash;
    return hash(point[0]) + 31 * (hash(point[1]) + 31 * hash(point[2]));
  }
};

/// Its length is twice the area.
Point normal_of(const Triangle& triangle);

class Surface {
 public:
  struct Crossing {
    double x = 0;
    int direction = 0;  // +1 or -1, by the side of the triangle that is hit
  };
  /// Where a line along x meets the surface.
  struct Ray {
    double y = 0;
    double z = 0;
    std::vector<Crossing> crossings;
  };

  /// The triangles must be oriented alike. Bodies may overlap.
  explicit Surface(std::vector<Triangle> triangles);

  const Point& lower() const { return nodes_[0].lower; }
  const Point& upper() const { return nodes_[0].upper; }

  /// Without a sign, and at most `reach`.
  double distance(const Point& point, double reach) const;
  Ray cast(double y, double z) const;
  bool encloses(const Ray& ray, double x) const;

 private:
  /// An inner node's first child is the next node.
  struct Node {
    Point lower{};
    Point upper{};
    int begin = 0;
    int end = 0;
    int second = 0;  // 0 in a leaf
  };

  int build(int begin, int end);
  void approach(int index, const Point& point, double& nearest_squared) const;
  void pierce(int index, Ray& ray) const;

  std::vector<Triangle> triangles_;
  std::vector<Node> nodes_;
};

/// Negative inside, and cut off at `reach`. A copy serves one thread.
std::function<double(const Point&)> signed_distance(std::shared_ptr<const Surface> surface,
                                                    double reach);

}  // namespace fluxlb::detail
