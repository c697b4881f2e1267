#include <fluxlb/backends/detail/problem/make_grid.hpp>

#include <cmath>

#include <fmt/format.h>

#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/backends/detail/problem/stretch.hpp>
#include <fluxlb/backends/detail/storage/places.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/model/directions.hpp>

namespace fluxlb::detail {
namespace {

void find_periodic_axes(const Setup& setup, Grid& grid) {
  std::vector<std::string> faces;
  for (int q = 1; q <= 2 * grid.dimensions; ++q) faces.push_back(face_name(q));
  for (const auto& [name, boundary] : setup.boundary) {
    const auto face = std::ranges::find(faces, name);
    if (face == faces.end())
      throw InputError("boundary." + name, unknown_name("face", name, faces));
    const int q = 1 + static_cast<int>(face - faces.begin());
    if (!setup.boundary.contains(face_name(opposite(q)))) {
      throw InputError(
          "boundary." + name,
          fmt::format("{} needs a boundary too: an axis has one on both faces, or is periodic",
                      face_name(opposite(q))));
    }
    grid.periodic[axis_of(q)] = false;
  }
}

void require_known_axes(const Domain& domain, int dimensions) {
  std::vector<std::string> axes{"x", "y", "z"};
  axes.resize(dimensions);
  for (const auto& [name, stretch] : domain.stretch) {
    if (std::ranges::count(axes, name) == 0)
      throw InputError("domain.stretch." + name, unknown_name("axis", name, axes));
  }
}

const Stretch* stretch_along(const Domain& domain, int axis) {
  const auto found = domain.stretch.find({"xyz"[axis]});
  return found == domain.stretch.end() ? nullptr : &found->second;
}

Span span_of(const Grid& grid, const Domain& domain, int axis, int most_cells) {
  const Span span{domain.origin.empty() ? 0 : domain.origin[axis], domain.size[axis],
                  domain.cells[axis], grid.periodic[axis]};
  const Stretch* stretch = stretch_along(domain, axis);
  const int fewest = stretch != nullptr && stretch->map.empty() ? 0 : 1;
  if (span.cells < fewest || span.cells > most_cells)
    throw InputError("domain.cells",
                     fmt::format("{} is not between 1 and {}", span.cells, most_cells));
  if (!std::isnormal(span.length / std::max(span.cells, 1)) || span.length < 0)
    throw InputError("domain.size", fmt::format("{} is not a positive length", span.length));
  if (!std::isfinite(span.origin)) throw InputError("domain.origin", "is not a finite number");
  return span;
}

std::vector<double> even_faces(const Span& span) {
  std::vector<double> faces;
  for (int i = 0; i <= span.cells; ++i) faces.push_back(span.origin + span.length * i / span.cells);
  return faces;
}

}  // namespace

bool are_faces(const std::vector<double>& faces) {
  const auto is_out_of_order = [](double low, double high) { return !(low < high); };
  return !faces.empty() && std::isfinite(faces.back() - faces.front()) &&
         std::ranges::adjacent_find(faces, is_out_of_order) == faces.end();
}

void set_faces(Grid& grid, GridFaces faces) {
  grid.spacing = HUGE_VAL;
  for (int a = 0; a < grid.dimensions; ++a) {
    grid.origin[a] = faces[a][0];
    grid.cells[a] = static_cast<int>(faces[a].size()) - 1;
    for (int i = 0; i < grid.cells[a]; ++i)
      grid.spacing = std::min(grid.spacing, faces[a][i + 1] - faces[a][i]);
  }
  grid.faces = std::make_shared<const GridFaces>(std::move(faces));
}

Grid with_cells(Grid grid, const Domain& domain, const std::map<std::string, double>& constants) {
  require_count("domain.size", grid.dimensions, domain.size.size());
  require_count("domain.cells", grid.dimensions, domain.cells.size());
  if (!domain.origin.empty()) require_count("domain.origin", grid.dimensions, domain.origin.size());
  require_known_axes(domain, grid.dimensions);

  bool has_cubes = domain.stretch.empty();
  for (int a = 0; a < grid.dimensions && has_cubes; ++a) {
    const Span span = span_of(grid, domain, a, max_cells_per_axis);
    if (a == 0) grid.spacing = span.length / span.cells;
    has_cubes = std::abs(span.length / span.cells / grid.spacing - 1) <= 1e-6;
    grid.cells[a] = span.cells;
    grid.origin[a] = span.origin;
  }
  if (has_cubes) return grid;

  GridFaces faces;
  for (int a = 0; a < grid.dimensions; ++a) {
    const Span span = span_of(grid, domain, a, max_cells_with_faces);
    const Stretch* stretch = stretch_along(domain, a);
    faces[a] = stretch == nullptr ? even_faces(span)
                                  : stretched_faces(*stretch, span, constants,
                                                    fmt::format("domain.stretch.{}", "xyz"[a]));
    for (std::size_t i = 1; i < faces[a].size(); ++i) {
      if (faces[a][i] - faces[a][i - 1] > 1e-11 * std::abs(faces[a][i])) continue;
      throw InputError(
          "domain.origin",
          fmt::format(
              "the cell at {} = {:.6g} is too thin to tell its faces apart; move the origin",
              "xyz"[a], faces[a][i]));
    }
  }
  set_faces(grid, std::move(faces));
  return grid;
}

Grid grid_for(const Model& model) {
  Grid grid{.dimensions = model.dimensions, .geometry = model.geometry};
  if (is_curved(model.geometry)) grid.periodic[radial_axis(model.geometry)] = false;
  return grid;
}

bool is_axis(const Grid& grid, int face) {
  const int a = radial_axis(grid.geometry);
  return is_curved(grid.geometry) && face == downward(a) && grid.origin[a] == 0;
}

Setup with_axis(Setup setup, const Model& model) {
  if (!is_curved(model.geometry)) return setup;
  const int a = radial_axis(model.geometry);
  const std::vector<double>& origin = setup.domain.origin;
  const double radius = a < std::ssize(origin) ? origin[a] : 0;
  if (radius < 0)
    throw InputError("domain.origin",
                     fmt::format("{} is the radius, and cannot start at {}", "xyz"[a], radius));
  for (const int face : {downward(a), upward(a)}) {
    const std::string name = face_name(face);
    if (setup.boundary.contains(name) || (face == downward(a) && radius == 0)) continue;
    throw InputError("boundary." + name,
                     fmt::format("is missing: {} is the radius, and so is not periodic", "xyz"[a]));
  }
  if (radius != 0) return setup;

  const std::string name = face_name(downward(a));
  const auto [axis, is_new] = setup.boundary.emplace(name, Boundary());
  Boundary& given = axis->second;
  const bool is_mirror = given.type == "mirror" || given.type == "symmetry" || given.type == "slip";
  if (!is_new && !(is_mirror && given.held.empty() && given.flux.empty() && given.no_flux.empty()))
    throw InputError("boundary." + name,
                     "this face is at radius 0, and takes no conditions; leave it out");
  given.type = "mirror";
  return setup;
}

Grid make_grid(const Setup& setup, const Model& model) {
  Grid grid = grid_for(model);
  find_periodic_axes(setup, grid);
  return with_cells(grid, setup.domain, named_parameters(model, setup.parameters));
}

}  // namespace fluxlb::detail
