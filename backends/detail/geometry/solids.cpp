#include <fluxlb/backends/detail/geometry/solids.hpp>

#include <cmath>
#include <set>

#include <fmt/format.h>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/storage/layout.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/backends/detail/storage/places.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {

Solids::Solids(const std::vector<Solid>& solids, const Grid& grid, const Box& own)
    : solids_(solids), grid_(grid), own_(own) {
  if (solids.empty()) return;
  std::set<std::string> names;
  for (int q = 1; q <= 2 * grid.dimensions; ++q) names.insert(face_name(q));
  for (const Solid& solid : solids) {
    if (!names.insert(solid.name).second)
      throw InputError("solid." + solid.name, "a face or another solid has this name");
    if (!solid.distance) throw InputError("solid." + solid.name, "has no shape");
  }

  std::vector<double> covered(solids.size() + 1);  // the last counts the fluid
  mask_.resize(own.size());
  together([&] {
    for (std::int64_t i = 0; i < own.size(); ++i) {
      const Point x = grid.centre(own.cell(i));
      for (int s = 0; s < std::ssize(solids); ++s) {
        const double depth = distance(s, x);
        if (std::isnan(depth)) {
          throw InputError("solid." + solids[s].name + ".shape",
                           "the distance is NaN in " + describe_cell(grid, own.cell(i)));
        }
        if (depth > 0) continue;
        ++covered[s];
        mask_[i] = 1;
      }
      covered.back() += 1 - mask_[i];
    }
  });
  sum_over_ranks(covered);
  for (int s = 0; const Solid& solid : solids) {
    if (covered[s++] == 0) throw InputError("solid." + solid.name, "covers no cell centre");
  }
  if (covered.back() == 0)
    throw InputError("solid." + solids.back().name, "the solids cover every cell");
  device_mask_ = Buffer("fluxlb::solid_cells", mask_);
}

double Solids::distance(int solid, Point x) const {
  for (int a = 0; a < grid_.dimensions; ++a) {
    const double period = grid_.cells[a] * grid_.spacing;
    if (grid_.periodic[a]) x[a] -= period * std::floor((x[a] - grid_.origin[a]) / period);
  }
  return solids_[solid].distance(x);
}

Point Solids::slope(int solid, const Point& x) const {
  const double reach = 1e-3 * grid_.spacing;
  Point gradient{};
  for (int a = 0; a < grid_.dimensions; ++a) {
    Point below = x;
    Point above = x;
    below[a] -= reach;
    above[a] += reach;
    gradient[a] = (distance(solid, above) - distance(solid, below)) / (2 * reach);
  }
  return gradient;
}

double Solids::depth_of_surface(int solid, const Point& x, const Point& inward,
                                double reach) const {
  double depth = 0;
  for (double width = reach / 2; width > 1e-10 * reach; width /= 2) {
    Point probe = x;
    for (int a = 0; a < 3; ++a) probe[a] += depth * inward[a];
    depth += distance(solid, probe) > 0 ? width : -width;
  }
  return depth;
}

// Parallel lines, a little to either side of the link, meet the surface a little earlier or later.
Point Solids::slope_of_sign(int solid, const Point& x, int direction) const {
  const double shift = 1e-4 * grid_.spacing;
  Point inward{};
  inward[axis_of(direction)] = sign_of(direction);
  Point gradient{};
  for (int a = 0; a < grid_.dimensions; ++a) {
    for (const int side : {-1, 1}) {
      Point beside = x;
      beside[a] += side * shift;
      gradient[a] += side * depth_of_surface(solid, beside, inward, 100 * shift) / (2 * shift);
    }
  }
  return gradient;
}

int Solids::holder(const Point& x) const {
  int deepest = -1;
  double depth = 0;
  for (int s = 0; s < std::ssize(solids_); ++s) {
    const double own = distance(s, x);
    if (own < depth || (own == 0 && deepest < 0)) std::tie(deepest, depth) = std::pair(s, own);
  }
  return deepest;
}

bool Solids::cover(const Cell& cell) const {
  if (empty()) return false;
  return own_.contains(cell) ? mask_[own_.index(cell)] != 0 : holder(grid_.centre(cell)) >= 0;
}

Crossing Solids::crossing(const Cell& fluid, int direction) const {
  const int axis = axis_of(direction);
  const auto along = [&](double fraction) {
    Point x = grid_.centre(fluid);
    x[axis] += sign_of(direction) * fraction * grid_.spacing;
    return x;
  };
  Cell next = fluid;
  next[axis] = (next[axis] + sign_of(direction) + grid_.cells[axis]) % grid_.cells[axis];
  Crossing hit{holder(grid_.centre(next)), 1, {}};
  for (double width = 0.5; width > 1e-10; width /= 2) {
    if (const int solid = holder(along(hit.fraction - width)); solid >= 0)
      hit = {solid, hit.fraction - width, {}};
  }

  const auto rise = [&](double reach) {
    return std::abs(distance(hit.solid, along(hit.fraction + reach)) -
                    distance(hit.solid, along(hit.fraction - reach)));
  };
  const bool jumps = !(rise(1e-7) < 0.1 * rise(1e-3));
  hit.normal = jumps ? slope_of_sign(hit.solid, along(hit.fraction), direction)
                     : slope(hit.solid, along(hit.fraction));
  const double length = std::hypot(hit.normal[0], hit.normal[1], hit.normal[2]);
  for (double& component : hit.normal) component /= -length;
  // At a corner there may be no usable slope.
  if (!(hit.normal[axis] * sign_of(direction) > 0)) {
    hit.normal = {};
    hit.normal[axis] = sign_of(direction);
  }
  return hit;
}

// By Newton's method, since a formula's distance may be true only in its sign.
Point Solids::gap(int solid, const Point& from, const Point& normal) const {
  if (slope(solid, from) == Point{}) {
    const double depth = depth_of_surface(solid, from, normal, grid_.spacing) / grid_.spacing;
    if (std::abs(depth) > 0.999) return {};
    return {depth * normal[0], depth * normal[1], depth * normal[2]};
  }
  Point x = from;
  for (int iteration = 0; iteration < 4; ++iteration) {
    const double left = distance(solid, x);
    const Point gradient = slope(solid, x);
    const double steepness = std::hypot(gradient[0], gradient[1], gradient[2]);
    Point way{};
    for (int a = 0; a < 3; ++a) {
      x[a] -= left / steepness * (gradient[a] / steepness);
      way[a] = (x[a] - from[a]) / grid_.spacing;
    }
    if (!(std::hypot(way[0], way[1], way[2]) < 1)) break;
    if (std::abs(left) < 1e-3 * steepness * grid_.spacing) return way;
  }
  return {};
}

void Solids::blank(const Box& box, std::span<double> values, double with) const {
  if (empty() && intersection(box, grid_.box()).size() == box.size()) return;
  std::vector<char> fluid(box.size());
  for_each_image(grid_, box, [&](const Box& part, const Box& cells) {
    for (std::int64_t row = 0; row < part.size(); row += part.extent(0)) {
      char* flag = &fluid[box.index(part.cell(row))];
      for (Cell cell = cells.cell(row); cell[0] < cells.upper[0]; ++cell[0])
        *flag++ = cover(cell) ? 0 : 1;
    }
  });
  for (std::size_t first = 0; first < values.size(); first += fluid.size()) {
    for (std::size_t i = 0; i < fluid.size(); ++i) {
      if (fluid[i] == 0) values[first + i] = with;
    }
  }
}

}  // namespace fluxlb::detail
