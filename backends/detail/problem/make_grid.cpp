#include <fluxlb/backends/detail/problem/make_grid.hpp>

#include <cmath>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/backends/detail/storage/layout.hpp>
#include <fluxlb/backends/errors.hpp>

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

std::string face_name(int direction) {
  return fmt::format("{}_{}", "xyz"[axis_of(direction)], sign_of(direction) < 0 ? "min" : "max");
}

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

std::string describe_cell(const Grid& grid, const Cell& cell) {
  const Point centre = grid.centre(cell);
  return fmt::format("cell ({}) at x = ({:.6g})",
                     fmt::join(std::span(cell).first(grid.dimensions), ", "),
                     fmt::join(std::span(centre).first(grid.dimensions), ", "));
}

}  // namespace fluxlb::detail
