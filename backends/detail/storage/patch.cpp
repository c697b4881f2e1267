#include <fluxlb/backends/detail/storage/patch.hpp>

#include <cmath>

namespace fluxlb::detail {
namespace {

template <class Visit>
void for_each_row(const Box& box, const Visit& visit) {
  if (box.size() == 0) return;
  for (int z = box.lower[2]; z < box.upper[2]; ++z) {
    for (int y = box.lower[1]; y < box.upper[1]; ++y) visit(Cell{box.lower[0], y, z});
  }
}

/// From a cell's neighbour to it, or on to the other.
struct Stride {
  double rise;
  double per_length;

  double slope() const { return rise * per_length; }
};

/// Calls `combine(down, up, share)` with each cell's strides, and the upper one's share of their
/// length.
template <class Combine>
void for_each_step(const Box& outer, LinkValues values, int axis, const Grid& grid,
                   const Box& inner, double* results, const Combine& combine) {
  Cell next = outer.lower;
  ++next[axis];
  const std::int64_t stride = outer.index(next);
  std::vector<double> per_length;
  std::vector<double> shares;
  for (int i = inner.lower[axis]; i <= inner.upper[axis]; ++i)
    per_length.push_back(2 / (grid.width(axis, i - 1) + grid.width(axis, i)));
  for (int i = 0; i < inner.extent(axis); ++i)
    shares.push_back(per_length[i] / (per_length[i] + per_length[i + 1]));
  const int count = inner.extent(0);
  for_each_row(inner, [&](const Cell& first) {
    const double* lower = values.lower + outer.index(first);
    const double* upper = values.upper + outer.index(first);
    double* out = results + inner.index(first);
    const auto find = [&](int x, int i, double before) {
      out[x] = combine(Stride{lower[x] - before, per_length[i]},
                       Stride{lower[x + stride] - upper[x], per_length[i + 1]}, shares[i]);
    };
    const auto place = [&](int x) { return axis == 0 ? x : first[axis] - inner.lower[axis]; };
    for (int x = 0; x < count; ++x) find(x, place(x), upper[x - stride]);
    for (int x = 0; x < count && values.parity != 0; ++x) {
      if (inner.lower[axis] + place(x) == 0) find(x, place(x), values.parity * lower[x]);
    }
  });
}

double difference(Stride down, Stride up, double share, double jump) {
  const double central = share * down.slope() + (1 - share) * up.slope();
  if (std::isnan(central)) [[unlikely]] {
    const double one_sided = (std::isnan(down.rise) ? up : down).slope();
    return std::isfinite(one_sided) ? one_sided : 0;
  }
  const double gentle = std::min(std::abs(down.rise), std::abs(up.rise));
  const double steep = std::max(std::abs(down.rise), std::abs(up.rise));
  return steep - gentle > jump && steep > 4 * gentle ? 0 : central;
}

}  // namespace

Box grown(Box box, int dimensions, int cells) {
  for (int a = 0; a < dimensions; ++a) {
    box.lower[a] -= cells;
    box.upper[a] += cells;
  }
  return box;
}

Box moved(Box box, const Cell& by) {
  for (int a = 0; a < 3; ++a) {
    box.lower[a] += by[a];
    box.upper[a] += by[a];
  }
  return box;
}

void copy_cells(const Box& cells, const Box& from, const double* source, const Box& to,
                double* target) {
  for_each_row(cells, [&](const Cell& first) {
    std::copy_n(source + from.index(first), cells.extent(0), target + to.index(first));
  });
}

void for_each_image(const Grid& grid, const Box& box,
                    const std::function<void(const Box&, const Box&)>& visit) {
  Box periods{{}, {1, 1, 1}};
  for (int a = 0; a < grid.dimensions; ++a) {
    if (!grid.periodic[a]) continue;
    periods.lower[a] =
        static_cast<int>(std::floor(static_cast<double>(box.lower[a]) / grid.cells[a]));
    periods.upper[a] =
        static_cast<int>(std::ceil(static_cast<double>(box.upper[a]) / grid.cells[a]));
  }
  for (std::int64_t i = 0; i < periods.size(); ++i) {
    Cell shift = periods.cell(i);
    for (int a = 0; a < 3; ++a) shift[a] *= grid.cells[a];
    const Box part = intersection(box, moved(grid.box(), shift));
    if (part.size() > 0) visit(part, moved(part, {-shift[0], -shift[1], -shift[2]}));
  }
}

void differentiate(const Box& outer, LinkValues values, int axis, const Grid& grid,
                   const Box& inner, double* slopes, double jump) {
  for_each_step(
      outer, values, axis, grid, inner, slopes,
      [jump](Stride down, Stride up, double share) { return difference(down, up, share, jump); });
}

void differentiate_twice(const Box& outer, const double* values, int axis, const Grid& grid,
                         const Box& inner, double* curvatures) {
  for_each_step(outer, {values, values}, axis, grid, inner, curvatures,
                [](Stride down, Stride up, double share) {
                  const double change = up.slope() - down.slope();
                  return std::isnan(change) ? 0 : 2 * change * share * up.per_length;
                });
}

}  // namespace fluxlb::detail
