// A closed surface of triangles, in a tree of bounding boxes.
#pragma once

#include <array>
#include <vector>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

using Triangle = std::array<Point, 3>;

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

  /// If the triangles are `oriented` alike, bodies may overlap. Otherwise every crossing of the
  /// surface swaps inside and outside.
  Surface(std::vector<Triangle> triangles, bool oriented);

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
  bool oriented_;
};

}  // namespace fluxlb::detail
