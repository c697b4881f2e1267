#include <fluxlb/apps/shapes.hpp>

#include <fmt/format.h>

#include <memory>
#include <numeric>
#include <utility>

#include <fluxlb/apps/detail/stl/read_stl.hpp>
#include <fluxlb/apps/detail/support/host_formula.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/apps/detail/support/saturation.hpp>
#include <fluxlb/apps/detail/voxels/voxels.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::shapes {
namespace {

using namespace detail;  // NOLINT(google-build-using-namespace): the operators on points

void require_positive(const char* what, double value) {
  if (!(value > 0)) throw InputError(fmt::format("the {} must be positive, not {}", what, value));
}

/// The distance to what slabs at right angles have in common, given the distance to each.
double common_part(const Point& slabs) {
  const Point outside{std::max(slabs[0], 0.0), std::max(slabs[1], 0.0), std::max(slabs[2], 0.0)};
  return length_of(outside) + std::min(std::ranges::max(slabs), 0.0);
}

}  // namespace

Shape box(const std::vector<double>& lower, const std::vector<double>& upper) {
  if (lower.size() != upper.size() || lower.empty() || lower.size() > 3) {
    throw InputError("a box needs two corners with the same 1 to 3 coordinates");
  }
  Point low{-endless, -endless, -endless};
  Point high{endless, endless, endless};
  for (std::size_t a = 0; a < lower.size(); ++a) {
    std::tie(low[a], high[a]) = std::minmax(lower[a], upper[a]);
    require_positive("extent of a box", high[a] - low[a]);
  }
  return [low, high](const Point& x) {
    Point slabs{};
    for (int a = 0; a < 3; ++a) slabs[a] = std::max(low[a] - x[a], x[a] - high[a]);
    return common_part(slabs);
  };
}

Shape sphere(const Point& centre, double radius) {
  require_positive("radius", radius);
  return [centre, radius](const Point& x) { return length_of(x - centre) - radius; };
}

Shape cylinder(const Point& centre, const Point& axis, double radius, double length) {
  require_positive("radius", radius);
  require_positive("length", length);
  require_positive("length of the axis", length_of(axis));
  return [centre, radius, length, unit = 1 / length_of(axis) * axis](const Point& x) {
    const double along = inner(x - centre, unit);
    const double across = length_of(x - centre - along * unit);
    return common_part({across - radius, std::abs(along) - length / 2, -endless});
  };
}

Shape formula(const std::string& distance, const std::map<std::string, double>& constants) {
  return [distance,
          formula = HostFormula(distance, constants, axis_names(3), "distance")](const Point& x) {
    const double value = formula(x);
    if (std::isnan(value)) {
      throw InputError(fmt::format("the distance \"{}\" is NaN at ({:.6g}, {:.6g}, {:.6g})",
                                   distance, x[0], x[1], x[2]));
    }
    return value;
  };
}

Shape stl(const std::string& path, double reach) {
  require_positive("reach", reach);
  return signed_distance(std::make_shared<const Surface>(read_stl(path)), reach);
}

Shape voxels(const Grid& grid, std::vector<std::uint8_t> solid) {
  require_positive("width of a voxel", grid.spacing);
  if (!grid.has_cubes()) throw InputError("voxels must be cubes");
  if (std::ssize(solid) != grid.box().size())
    throw InputError(
        fmt::format("the grid has {} voxels, not {}", grid.box().size(), solid.size()));
  return [sample = std::make_shared<const Voxels>(Voxels{grid, std::move(solid)})](const Point& x) {
    return sample->distance(x);
  };
}

Shape wrapped(Shape shape, const Bounds& bounds, const Point& period) {
  return [shape = std::move(shape), bounds, period](const Point& x) {
    Box images{{}, {1, 1, 1}};
    for (int a = 0; a < 3; ++a) {
      if (period[a] == 0) continue;
      const double place = (x[a] - std::midpoint(bounds.lower[a], bounds.upper[a])) / period[a];
      const double reach =
          std::max(0.5, 0.5 * (bounds.upper[a] - bounds.lower[a]) / period[a] + 0.125);
      images.lower[a] = static_cast<int>(std::ceil(place - reach));
      images.upper[a] = static_cast<int>(std::floor(place + reach)) + 1;
    }
    double distance = endless;
    for (std::int64_t k = 0; k < images.size(); ++k) {
      const Cell image = images.cell(k);
      distance = std::min(distance, shape(x - Point{image[0] * period[0], image[1] * period[1],
                                                    image[2] * period[2]}));
    }
    return distance;
  };
}

Shape inverted(Shape shape) {
  return [shape = std::move(shape)](const Point& x) { return -shape(x); };
}

Shape placed(Shape shape, double scale, const Point& offset) {
  require_positive("scale", scale);
  return [shape = std::move(shape), scale, offset](const Point& x) {
    return scale * shape(1 / scale * (x - offset));
  };
}

Formula blend(Shape shape, double inside, double outside, double width,
              std::function<Point(double)> displacement) {
  if (!(width >= 0)) throw InputError(fmt::format("the width must not be negative: {}", width));
  const bool steady = !displacement;
  return Formula::from_sampler(
      [shape = std::move(shape), inside, outside, width, displacement = std::move(displacement)](
          const Grid& grid, const Box& box, double time, std::span<double> values) {
        const Point shift = displacement ? displacement(time) : Point{};
        for (std::int64_t k = 0; k < box.size(); ++k) {
          const double distance = shape(grid.centre(box.cell(k)) - shift);
          if (std::abs(distance) >= saturation * width) {
            values[k] = distance < 0 ? inside : outside;
          } else {
            values[k] = std::lerp(inside, outside, 0.5 + 0.5 * std::tanh(distance / width));
          }
        }
      },
      steady);
}

}  // namespace fluxlb::shapes
