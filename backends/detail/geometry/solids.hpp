// Which cells the solids cover, and where their surfaces cut the links between cells.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include <fluxlb/backends/detail/geometry/solid_shape.hpp>
#include <fluxlb/backends/detail/platform/buffer.hpp>

namespace fluxlb::detail {

/// Where a link from a fluid cell meets a surface.
struct Crossing {
  int solid = 0;
  double fraction = 0;  // of the cell's width, from its centre
  Point normal{};       // out of the fluid
};

class Solids {
 public:
  /// Collective. Throws InputError if a solid covers no cell, or if they leave none.
  Solids(const Setup& setup, const Grid& grid, const Box& own);

  bool empty() const { return shapes_.empty(); }
  const SolidShape& shape(int solid) const { return shapes_[solid]; }
  /// Those that have parts which are thinner than a cell.
  const std::vector<int>& widened() const { return widened_; }
  /// For any cell of the grid.
  bool cover(const Cell& cell) const;
  Crossing crossing(const Cell& fluid, int direction) const;
  /// On the device, one for each of the rank's cells; null without solids.
  const std::uint8_t* mask() const { return device_mask_.data<std::uint8_t>(); }

  /// Overwrites `values` on a box, which may reach past the grid, wherever there is no fluid.
  void blank(const Box& box, std::span<double> values, double with) const;

 private:
  struct Footprint {
    Box box;  // around the cells
    double cells = 0;
    double widened = 0;
  };

  /// Marks this rank's cells of a solid.
  Footprint mark(const SolidShape& shape, const std::function<void(double done)>& progress);
  void sort_into_bins(const std::vector<Footprint>& footprints);
  /// The solids that may be met within two cells.
  const std::vector<int>& near(const Cell& cell) const;
  /// The solid that covers a cell, or -1. Of several, it is the one that the centre is deepest in.
  int holder(const Cell& cell) const;
  /// The solid that `x` is deepest in or nearest to, and its distance.
  std::pair<int, double> nearest(const std::vector<int>& solids, const Point& x) const;

  std::vector<SolidShape> shapes_;
  std::vector<int> widened_;
  int bin_width_ = 1;  // in cells
  Box bin_box_;
  std::vector<std::vector<int>> bins_;
  Grid grid_;
  Box own_;
  std::vector<std::uint8_t> mask_;
  Buffer device_mask_;
};

}  // namespace fluxlb::detail
