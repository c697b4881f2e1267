// Shapes, for solids and for coefficient fields. Every function throws InputError on bad input.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include <fluxlb/backends/formula.hpp>

namespace fluxlb {

/// The signed distance to a surface, negative inside. A copy serves one thread.
using Shape = std::function<double(const Point&)>;

namespace shapes {

inline constexpr double endless = std::numeric_limits<double>::infinity();

/// Endless along the axes that the corners leave out.
Shape box(const std::vector<double>& lower, const std::vector<double>& upper);
Shape sphere(const Point& centre, double radius);
Shape cylinder(const Point& centre, const Point& axis, double radius, double length = endless);
/// A formula in x, y, z and the given constants.
Shape formula(const std::string& distance, const std::map<std::string, double>& constants = {});
/// A closed surface from a binary or ASCII STL file. Distances are cut off at `reach`, which makes
/// points far from the surface cheap.
Shape stl(const std::string& path, double reach = endless);
/// The cells of `grid` for which `solid` is not 0, with x running fastest. They repeat along the
/// grid's periodic axes. Distances are cut off at a cell's width.
Shape voxels(const Grid& grid, std::vector<std::uint8_t> solid);

/// With its images at multiples of `period`, along each axis where that is not 0.
Shape wrapped(Shape shape, const Bounds& bounds, const Point& period);
Shape inverted(Shape shape);
/// Scaled about the origin, then shifted.
Shape placed(Shape shape, double scale, const Point& offset);

/// A coefficient field that goes from `inside` to `outside` as tanh(distance / width) does. If a
/// `displacement` is given, the shape moves by it over time.
Formula blend(Shape shape, double inside, double outside, double width,
              std::function<Point(double time)> displacement = {});

}  // namespace shapes
}  // namespace fluxlb
