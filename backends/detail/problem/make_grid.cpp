#include <fluxlb/backends/detail/problem/make_grid.hpp>

#include <cmath>

#include <fmt/format.h>

#include <fluxlb/backends/detail/problem/names.hpp>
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

}  // namespace

Grid make_grid(const Setup& setup, int dimensions) {
  const Domain& domain = setup.domain;
  require_count("domain.size", dimensions, domain.size.size());
  require_count("domain.cells", dimensions, domain.cells.size());
  if (!domain.origin.empty()) require_count("domain.origin", dimensions, domain.origin.size());

  Grid grid;
  grid.dimensions = dimensions;
  for (int a = 0; a < dimensions; ++a) {
    if (domain.cells[a] < 1 || domain.cells[a] > max_cells_per_axis) {
      throw InputError("domain.cells", fmt::format("{} is not between 1 and {}", domain.cells[a],
                                                   max_cells_per_axis));
    }
    const double spacing = domain.size[a] / domain.cells[a];
    if (!std::isnormal(spacing) || spacing < 0) {
      throw InputError("domain.size", fmt::format("{} is not a positive length", domain.size[a]));
    }
    if (a == 0) grid.spacing = spacing;
    if (std::abs(spacing / grid.spacing - 1) > 1e-6) {
      throw InputError(
          "domain.cells",
          fmt::format("cells must be cubes, but they are {:.7g} along x and {:.7g} along {}",
                      grid.spacing, spacing, "xyz"[a]));
    }
    grid.cells[a] = domain.cells[a];
    if (!domain.origin.empty()) grid.origin[a] = domain.origin[a];
    if (!std::isfinite(grid.origin[a])) throw InputError("domain.origin", "is not a finite number");
  }
  find_periodic_axes(setup, grid);
  return grid;
}

}  // namespace fluxlb::detail
