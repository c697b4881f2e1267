#include <fluxlb/backends/grid.hpp>

#include <cmath>
#include <numbers>

#include <fluxlb/dsl/detail/model/space.hpp>

namespace fluxlb {

bool Grid::is_even(int axis) const {
  const double mean = length(axis) / cells[axis];
  for (int i = 1; i < cells[axis] && !has_cubes(); ++i) {
    if (std::abs(face(axis, i) - origin[axis] - i * mean) > 1e-6 * mean) return false;
  }
  return true;
}

double Grid::face(int axis, int index) const {
  if (has_cubes()) return origin[axis] + index * spacing;
  const std::vector<double>& all = (*faces)[axis];
  const int count = cells[axis];
  if (index >= 0 && index <= count) return all[index];
  if (periodic[axis]) {
    const int within = (index % count + count) % count;
    return all[within] + static_cast<double>(index - within) / count * length(axis);
  }
  return index < 0 ? all[0] + index * width(axis, 0)
                   : all[count] + (index - count) * width(axis, count - 1);
}

double Grid::place(int axis, double x) const {
  if (has_cubes()) return (x - origin[axis]) / spacing;
  const std::vector<double>& all = (*faces)[axis];
  const double periods =
      periodic[axis] && std::isfinite(x) ? std::floor((x - origin[axis]) / length(axis)) : 0;
  x -= periods * length(axis);
  const auto i =
      static_cast<int>(std::upper_bound(all.begin() + 1, all.end() - 1, x) - all.begin() - 1);
  return periods * cells[axis] + i + (x - all[i]) / width(axis, i);
}

double Grid::volume(const Cell& cell) const {
  double product = 1;
  for (int a = 0; a < dimensions; ++a) product *= width(a, cell[a]);
  if (!detail::is_curved(geometry)) return product;
  const double r = centre(dimensions - 1, cell[dimensions - 1]);
  const double around = geometry == Geometry::spherical ? 2 * (r * r + product * product / 12) : r;
  return 2 * std::numbers::pi * around * product;
}

Box intersection(const Box& left, const Box& right) {
  Box both;
  for (int a = 0; a < 3; ++a) {
    both.lower[a] = std::max(left.lower[a], right.lower[a]);
    both.upper[a] = std::min(left.upper[a], right.upper[a]);
  }
  return both;
}

std::vector<Box> pieces(const Box& box, std::int64_t cells) {
  if (box.size() == 0) return {};
  Cell shape{};
  std::int64_t room = std::max<std::int64_t>(cells, 1);
  for (int a = 0; a < 3; ++a) {
    shape[a] = static_cast<int>(std::clamp<std::int64_t>(room, 1, box.extent(a)));
    room /= box.extent(a);
  }
  return detail::tiles(box, shape);
}

std::vector<Box> detail::tiles(const Box& box, const Cell& shape) {
  std::vector<Box> result;
  for (int z = box.lower[2]; z < box.upper[2]; z += shape[2]) {
    for (int y = box.lower[1]; y < box.upper[1]; y += shape[1]) {
      for (int x = box.lower[0]; x < box.upper[0]; x += shape[0]) {
        result.push_back(
            intersection(box, {{x, y, z}, {x + shape[0], y + shape[1], z + shape[2]}}));
      }
    }
  }
  return result;
}

}  // namespace fluxlb
