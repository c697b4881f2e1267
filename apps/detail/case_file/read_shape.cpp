// The shapes of a case, and the coefficient fields made from them.
#include <fmt/format.h>

#include <fluxlb/apps/detail/case_file/case_reader.hpp>
#include <fluxlb/apps/detail/stl/read_stl.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/apps/detail/support/saturation.hpp>
#include <fluxlb/backends/detail/storage/measures.hpp>

namespace fluxlb::detail {
namespace {

Body read_box(const CaseContext& context, const CaseEntry& table) {
  const std::vector<double> lower =
      table.at("lower").coordinates(context.parameters, context.grid.dimensions);
  const std::vector<double> upper =
      table.at("upper").coordinates(context.parameters, context.grid.dimensions);
  Body body{shapes::box(lower, upper)};
  for (std::size_t a = 0; a < lower.size(); ++a)
    std::tie(body.bounds.lower[a], body.bounds.upper[a]) = std::minmax(lower[a], upper[a]);
  return body;
}

Body read_cylinder(const CaseContext& context, const CaseEntry& table) {
  const CaseEntry* given_axis = table.find("axis");
  const CaseEntry* given_length = table.find("length");
  const Point centre = context.point(table.at("centre"));
  const Point axis = given_axis != nullptr ? context.point(*given_axis) : Point{0, 0, 1};
  const double radius = table.at("radius").positive(context.parameters);
  const double length =
      given_length != nullptr ? given_length->positive(context.parameters) : shapes::endless;
  Shape shape = shapes::cylinder(centre, axis, radius, length);
  Point half{};
  for (int a = 0; a < 3; ++a) {
    const double cosine = std::min(std::abs(axis[a]) / length_of(axis), 1.0);
    half[a] = radius * std::sqrt(1 - cosine * cosine) + (cosine > 0 ? cosine * length / 2 : 0);
  }
  return {std::move(shape), {centre - half, centre + half}};
}

Body read_plain_shape(const CaseContext& context, const CaseEntry& table, double reach) {
  const auto allow = [&table](const Names& own) {
    table.allow(joined(own, {"type", "scale", "offset", "inverted", "wrap"}));
  };
  const std::string& type = table.at("type").text();
  if (type == "box") {
    allow({"lower", "upper"});
    return read_box(context, table);
  }
  if (type == "sphere") {
    allow({"centre", "radius"});
    const Point centre = context.point(table.at("centre"));
    const double r = table.at("radius").positive(context.parameters);
    return {shapes::sphere(centre, r), {centre - Point{r, r, r}, centre + Point{r, r, r}}};
  }
  if (type == "cylinder") {
    allow({"centre", "radius", "axis", "length"});
    return read_cylinder(context, table);
  }
  if (type == "formula") {
    allow({"distance"});
    const CaseEntry& distance = table.at("distance");
    try {
      return {.shape = shapes::formula(distance.text(), context.parameters),
              .is_true_distance = false};
    } catch (const InputError& error) {
      distance.fail(cause_of(error));
    }
  }
  if (type == "stl") {
    allow({"file"});
    const CaseEntry& file = table.at("file");
    const auto surface = std::make_shared<const Surface>(
        at_key(file.key, [&] { return read_stl(context.file(file)); }));
    return {signed_distance(surface, reach), {surface->lower(), surface->upper()}};
  }
  if (type == "voxels") {
    allow({"file", "name", "cells", "solid", "threshold", "spacing", "origin"});
    return read_voxels(context, table);
  }
  table.at("type").fail(
      unknown_name("shape", type, {"box", "sphere", "cylinder", "formula", "stl", "voxels"}));
}

/// A shape that is as long as the domain is mostly a wall that has been given room to spare, and
/// its images would fill the domain. But round ones that are centred in it form an array.
void wrap(const CaseContext& context, const CaseEntry& table, Body& body) {
  constexpr double most_periods = 8;
  const Grid& grid = context.grid;
  const CaseEntry* asked = table.find("wrap");
  const std::string& type = table.at("type").text();
  Bounds bounds = body.bounds;
  Point period{};
  for (int a = 0; a < grid.dimensions; ++a) {
    const double length = grid.length(a);
    const double periods = (bounds.upper[a] - bounds.lower[a]) / length;
    const double centre = (0.5 * (bounds.lower[a] + bounds.upper[a]) - grid.origin[a]) / length;
    const bool is_array = (type == "sphere" || type == "cylinder") && periods < 2 &&
                          std::abs(centre - 0.5) < 0.5 + 1e-9;
    if (!grid.periodic[a] || !(asked != nullptr ? asked->flag() : periods < 1 || is_array))
      continue;
    period[a] = length;
    if (periods < most_periods) continue;
    bounds.lower[a] = grid.origin[a] - 0.875 * length;
    bounds.upper[a] = grid.origin[a] + 1.875 * length;
  }
  if (period != Point{}) body.shape = shapes::wrapped(body.shape, bounds, period);
}

std::function<Point(double)> read_displacement(const CaseContext& context, const CaseEntry& entry) {
  std::vector<HostFormula> components;
  for (const CaseEntry& item : entry.items()) {
    const bool is_text = item.kind == CaseEntry::Kind::text;
    components.emplace_back(is_text ? item.text() : fmt::format("{}", item.number({})),
                            context.parameters, Names{"t"}, entry.key);
  }
  if (std::ssize(components) != context.grid.dimensions) {
    entry.fail(fmt::format("needs one formula for each of the {} axes", context.grid.dimensions));
  }
  auto displacement = [components](double time) {
    Point shift{};
    for (int a = 0; const HostFormula& component : components) shift[a++] = component({&time, 1});
    return shift;
  };
  if (!std::isfinite(length_of(displacement(0)))) entry.fail("is not finite at t = 0");
  return displacement;
}

}  // namespace

Body read_shape(const CaseContext& context, const CaseEntry& table, double reach) {
  const CaseEntry* scale = table.find("scale");
  const CaseEntry* offset = table.find("offset");
  const CaseEntry* inverted = table.find("inverted");
  const double factor = scale != nullptr ? scale->positive(context.parameters) : 1;
  Body body = at_key(table.key, [&] { return read_plain_shape(context, table, reach / factor); });
  if (scale != nullptr || offset != nullptr) {
    // In 2D a third number chooses the plane in which a body is cut.
    const bool spatial = offset != nullptr && offset->items().size() == 3;
    const Point shift = offset == nullptr ? Point{}
                        : spatial         ? to_point(offset->numbers(context.parameters))
                                          : context.point(*offset);
    body.shape = shapes::placed(body.shape, factor, shift);
    body.bounds = {factor * body.bounds.lower + shift, factor * body.bounds.upper + shift};
  }
  wrap(context, table, body);
  if (inverted != nullptr && inverted->flag())
    body = {.shape = shapes::inverted(body.shape), .is_true_distance = body.is_true_distance};
  body.shape = [shape = body.shape, key = table.key](const Point& x) {
    return at_key(key, [&] { return shape(x); });
  };
  return body;
}

Formula read_blend(const CaseContext& context, const CaseEntry& table) {
  table.allow({"shape", "inside", "outside", "width", "move", "file"});
  const CaseEntry* given_width = table.find("width");
  const CaseEntry* move = table.find("move");
  double width = 0;  // of the finest cell, along its longest side
  for (int a = 0; a < context.grid.dimensions; ++a)
    width = std::max(width, width_range(context.grid, a)[0]);
  if (given_width != nullptr) width = given_width->number(context.parameters);
  if (given_width != nullptr && width < 0) given_width->fail("must not be negative");
  const double reach = saturation * width + largest_width(context.grid);
  return shapes::blend(read_shape(context, table.at("shape"), reach).shape,
                       table.at("inside").number(context.parameters),
                       table.at("outside").number(context.parameters), width,
                       move != nullptr ? read_displacement(context, *move) : nullptr);
}

}  // namespace fluxlb::detail
