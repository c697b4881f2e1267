// The shapes of a case, and the coefficient fields made from them.
#include <fmt/format.h>

#include <fluxlb/apps/detail/case_file/case_reader.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/apps/detail/support/saturation.hpp>

namespace fluxlb::detail {
namespace {

Shape read_cylinder(const CaseContext& context, const CaseEntry& table) {
  const CaseEntry* axis = table.find("axis");
  const CaseEntry* length = table.find("length");
  return shapes::cylinder(
      context.point(table.at("centre")), axis != nullptr ? context.point(*axis) : Point{0, 0, 1},
      table.at("radius").positive(context.parameters),
      length != nullptr ? length->positive(context.parameters) : shapes::endless);
}

Shape read_plain_shape(const CaseContext& context, const CaseEntry& table, double reach) {
  const auto allow = [&table](const Names& own) {
    table.allow(joined(own, {"type", "scale", "offset", "inverted"}));
  };
  const Constants& constants = context.parameters;
  const std::string& type = table.at("type").text();
  if (type == "box") {
    allow({"lower", "upper"});
    return shapes::box(table.at("lower").coordinates(constants, context.grid.dimensions),
                       table.at("upper").coordinates(constants, context.grid.dimensions));
  }
  if (type == "sphere") {
    allow({"centre", "radius"});
    return shapes::sphere(context.point(table.at("centre")),
                          table.at("radius").positive(constants));
  }
  if (type == "cylinder") {
    allow({"centre", "radius", "axis", "length"});
    return read_cylinder(context, table);
  }
  if (type == "formula") {
    allow({"distance"});
    const CaseEntry& distance = table.at("distance");
    try {
      return shapes::formula(distance.text(), constants);
    } catch (const InputError& error) {
      distance.fail(cause_of(error));
    }
  }
  if (type == "stl") {
    allow({"file"});
    const CaseEntry& file = table.at("file");
    return at_key(file.key, [&] { return shapes::stl(context.file(file), reach); });
  }
  table.at("type").fail(
      unknown_name("shape", type, {"box", "sphere", "cylinder", "formula", "stl"}));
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

Shape read_shape(const CaseContext& context, const CaseEntry& table, double reach) {
  const CaseEntry* scale = table.find("scale");
  const CaseEntry* offset = table.find("offset");
  const CaseEntry* inverted = table.find("inverted");
  const double factor = scale != nullptr ? scale->positive(context.parameters) : 1;
  Shape shape = at_key(table.key, [&] { return read_plain_shape(context, table, reach / factor); });
  if (scale != nullptr || offset != nullptr) {
    // In 2D a third number chooses the plane in which a body is cut.
    const bool spatial = offset != nullptr && offset->items().size() == 3;
    const Point shift = offset == nullptr ? Point{}
                        : spatial         ? to_point(offset->numbers(context.parameters))
                                          : context.point(*offset);
    shape = shapes::placed(shape, factor, shift);
  }
  if (inverted != nullptr && inverted->flag()) shape = shapes::inverted(shape);
  return [shape, key = table.key](const Point& x) { return at_key(key, [&] { return shape(x); }); };
}

Formula read_blend(const CaseContext& context, const CaseEntry& table) {
  table.allow({"shape", "inside", "outside", "width", "move", "file"});
  const CaseEntry* given_width = table.find("width");
  const CaseEntry* move = table.find("move");
  const double width =
      given_width != nullptr ? given_width->number(context.parameters) : context.grid.spacing;
  if (given_width != nullptr && width < 0) given_width->fail("must not be negative");
  const double reach = saturation * width + context.grid.spacing;
  return shapes::blend(read_shape(context, table.at("shape"), reach),
                       table.at("inside").number(context.parameters),
                       table.at("outside").number(context.parameters), width,
                       move != nullptr ? read_displacement(context, *move) : nullptr);
}

}  // namespace fluxlb::detail
