// Which cells the solids cover, and where their surfaces cut the links between cells.
#pragma once

#include <cstdint>
#include <vector>

#include <fluxlb/backends/detail/platform/buffer.hpp>
#include <fluxlb/backends/setup.hpp>

namespace fluxlb::detail {

/// Where a link from a fluid cell meets a surface.
struct Crossing {
  int solid = 0;
  double fraction = 0;  // of the way to the next centre
  Point normal{};       // out of the fluid
};

class Solids {
 public:
  /// Collective. Throws InputError if a solid covers no cell, or if they leave none.
  Solids(const std::vector<Solid>& solids, const Grid& grid, const Box& own);

  bool empty() const { return solids_.empty(); }
  /// For any cell of the grid.
  bool cover(const Cell& cell) const;
  Crossing crossing(const Cell& fluid, int direction) const;
  /// The shortest way to a solid's surface from a point that is known to be near it, in cells. It
  /// is zero where the distance does not show the way. One that is only a sign needs the `normal`
  /// from nearby.
  Point gap(int solid, const Point& from, const Point& normal) const;
  /// On the device, one for each of the rank's cells; null without solids.
  const std::uint8_t* mask() const { return device_mask_.data<std::uint8_t>(); }

  /// Overwrites `values` on a box, which may reach past the grid, wherever there is no fluid.
  void blank(const Box& box, std::span<double> values, double with) const;

 private:
  double distance(int solid, Point x) const;
  Point slope(int solid, const Point& x) const;
  /// For a distance that is only a sign, where a link in `direction` meets the surface.
  Point slope_of_sign(int solid, const Point& x, int direction) const;
  /// How far the surface lies from `x` along a unit vector into the solid, within `reach` either
  /// way.
  double depth_of_surface(int solid, const Point& x, const Point& inward, double reach) const;
  /// The solid that `x` is deepest in, or -1.
  int holder(const Point& x) const;

  const std::vector<Solid>& solids_;
  Grid grid_;
  Box own_;
  std::vector<std::uint8_t> mask_;
  Buffer device_mask_;
};

}  // namespace fluxlb::detail
