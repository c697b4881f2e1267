#include <fluxlb/backends/detail/geometry/cover.hpp>

#include <cmath>

#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/backends/detail/storage/places.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/model/directions.hpp>

namespace fluxlb::detail {
namespace {

class CoverFinder {
 public:
  CoverFinder(const SolidShape& shape, const Box& box)
      : shape_(shape),
        grid_(shape.grid()),
        around_(grown(box, grid_.dimensions, shape.solid().is_true_distance ? 0 : 2)),
        distances_(around_.size(), absent) {
    for_each_image(grid_, around_, [&](const Box& part, const Box& cells) {
      for (std::int64_t row = 0; row < part.size(); row += part.extent(0)) {
        double* next = &distances_[around_.index(part.cell(row))];
        for (Cell cell = cells.cell(row); cell[0] < cells.upper[0]; ++cell[0])
          *next++ = shape.distance(grid_.centre(cell));
      }
    });
  }

  Cover operator()(const Cell& cell) const {
    const double own = at(cell, upward(0), 0);
    if (std::isnan(own)) {
      throw InputError("solid." + shape_.solid().name + ".shape",
                       "the distance is NaN in " + describe_cell(grid_, cell));
    }
    if (own <= 0) return Cover::centre;
    if (shape_.solid().is_true_distance && own > 0.75 * longest_link(grid_, cell))
      return Cover::none;
    for (int q = 1; q <= 2 * grid_.dimensions; ++q) {
      if (may_be_cut(cell, q) && is_cut_nearby(cell, q)) return Cover::widened;
    }
    return Cover::none;
  }

 private:
  /// The distance at the centre that is so many `cells` further in `direction`; NaN past a face.
  double at(Cell cell, int direction, int cells) const {
    const int a = axis_of(direction);
    cell[a] += sign_of(direction) * cells;
    if (around_.contains(cell)) return distances_[around_.index(cell)];
    const bool exists = grid_.periodic[a] || grid_.box().contains(cell);
    return exists ? shape_.distance(grid_.centre(cell)) : absent;
  }

  /// Whether the distances on both sides of a link lead down to zero within it, or tell nothing.
  bool may_be_cut(const Cell& cell, int q) const {
    const double near = at(cell, q, 0);
    const double far = at(cell, q, 1);
    if (!(far > 0)) return false;
    if (shape_.solid().is_true_distance)
      return near + far < (1 - 1e-10) * link_length(grid_, cell, q);
    const auto way_to_zero = [](double last, double before) {
      return std::isnan(before) ? 0 : before > last ? last / (before - last) : HUGE_VAL;
    };
    if (way_to_zero(near, at(cell, q, -1)) + way_to_zero(far, at(cell, q, 2)) < 1.25) return true;
    for (int other = 1; other <= 2 * grid_.dimensions; ++other) {
      const double beside = at(cell, other, 1);
      if (beside > 0 && beside != near) return false;
    }
    return true;
  }

  /// In the half of the link that is next to the cell, and by a part that goes on to all sides: the
  /// cap of a sphere does not. Both ends of a link ask from the lower one, and so agree.
  bool is_cut_nearby(Cell cell, int q) const {
    const int a = axis_of(q);
    if (sign_of(q) < 0) cell[a] = (cell[a] + grid_.cells[a] - 1) % grid_.cells[a];
    const Point start = grid_.centre(cell);
    const double link = link_length(grid_, cell, upward(a));
    const double touching =
        1e-7 * (shape_.distance(start) + shape_.distance(shifted(start, upward(a), link)));
    const Depth cut = shape_.deepest(start, upward(a), link, 0, 1);
    if (cut.distance > touching || (cut.way < 0.5) != (sign_of(q) > 0)) return false;
    for (int side = 1; side <= 2 * grid_.dimensions; ++side) {
      if (axis_of(side) == a) continue;
      const Point beside = shifted(start, side, 0.45 * width_of(grid_, cell, side));
      if (shape_.deepest(beside, upward(a), link, -0.5, 1.5).distance > touching) return false;
    }
    return true;
  }

  const SolidShape& shape_;
  const Grid& grid_;
  Box around_;
  std::vector<double> distances_;
};

}  // namespace

std::vector<Cover> cover_of(const SolidShape& shape, const Box& box) {
  const CoverFinder finder(shape, box);
  std::vector<Cover> covers;
  covers.reserve(box.size());
  for (std::int64_t row = 0; row < box.size(); row += box.extent(0)) {
    for (Cell cell = box.cell(row); cell[0] < box.upper[0]; ++cell[0])
      covers.push_back(finder(cell));
  }
  return covers;
}

Box reach_of(const SolidShape& shape) {
  const Grid& grid = shape.grid();
  const std::optional<Bounds>& bounds = shape.solid().bounds;
  Box box = grid.box();
  for (int a = 0; a < grid.dimensions && bounds; ++a) {
    const double cells = grid.cells[a];
    double low = std::floor(grid.place(a, bounds->lower[a]) - 0.5);
    double high = std::ceil(grid.place(a, bounds->upper[a]) + 0.5);
    if (!(low < high) || (grid.periodic[a] && high - low >= cells)) continue;
    if (grid.periodic[a]) {
      const double periods = cells * std::floor(high / cells);
      low -= periods;
      high -= periods;
    }
    box.lower[a] = static_cast<int>(std::clamp(low, grid.periodic[a] ? -cells : 0, cells));
    box.upper[a] = static_cast<int>(std::clamp(high, 0.0, cells));
  }
  return box;
}

}  // namespace fluxlb::detail
