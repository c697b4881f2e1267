// Gathers a plane of one field, averaged over blocks of cells if it is large, and has it drawn.
#include <fmt/format.h>

#include <cmath>

#include <fluxlb/apps/detail/io/write_file.hpp>
#include <fluxlb/apps/detail/picture/plot.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/apps/output.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>

namespace fluxlb {
namespace detail {
namespace {

constexpr int max_samples = 1200;  // along an axis

/// The layer of cells that the plane runs through.
Box layer(const Grid& grid, const std::optional<Slice>& slice) {
  Box box = grid.box();
  if (!slice) {
    box.lower[2] = grid.cells[2] / 2;
    box.upper[2] = box.lower[2] + 1;
    return box;
  }
  const int axis = slice->axis;
  Point point = grid.origin;
  if (axis >= 0 && axis < 3) point[axis] = slice->position;
  if (grid.dimensions != 3 || axis < 0 || axis > 2 || !covers(grid, point)) {
    throw InputError("write_png: a slice must cut a 3D domain, along axis 0, 1 or 2");
  }
  const auto cell = static_cast<int>((slice->position - grid.origin[axis]) / grid.spacing);
  box.lower[axis] = std::clamp(cell, 0, grid.cells[axis] - 1);
  box.upper[axis] = box.lower[axis] + 1;
  return box;
}

/// A scalar's value, or the magnitude of several.
double shown(const std::vector<double>& values, std::int64_t cell, std::int64_t cells) {
  double value = values[cell];
  for (std::int64_t k = cell + cells; k < std::ssize(values); k += cells) {
    value = std::hypot(value, values[k]);
  }
  return value;
}

Plot gather(const Solver& solver, const Picture& picture) {
  const Grid& grid = solver.grid();
  const Box box = layer(grid, picture.slice);
  const int normal = picture.slice ? picture.slice->axis : 2;
  const int across = normal == 0 ? 1 : 0;
  const int up = normal == 2 ? 1 : 2;
  const int block = (std::max(box.extent(across), box.extent(up)) - 1) / max_samples + 1;
  const auto axis = [&](int a) -> PlotAxis {
    return {a < grid.dimensions ? axis_names(3)[a] : "",
            {grid.origin[a], grid.origin[a] + grid.cells[a] * grid.spacing},
            (grid.cells[a] - 1) / block + 1};
  };

  const bool is_scalar = solver.components(picture.field).size() == 1;
  Plot plot{is_scalar ? picture.field : "|" + picture.field + "|", axis(across), axis(up), {}};
  plot.title += fmt::format("  at  t = {:.6g}", tidy_time(solver.time()));
  if (grid.dimensions == 3) {
    plot.title +=
        fmt::format(",  {} = {:.6g}", axis_names(3)[normal], grid.centre(box.lower)[normal]);
  }
  plot.values.resize(static_cast<std::size_t>(plot.across.samples) * plot.up.samples);
  std::vector<int> counts(plot.values.size());
  for (const Box& piece : pieces(box)) {
    const std::vector<double> values = solver.read({picture.field}, piece);
    for (std::int64_t k = 0; k < piece.size(); ++k) {
      const double value = shown(values, k, piece.size());
      if (std::isnan(value)) continue;
      const Cell cell = piece.cell(k);
      const int sample = cell[up] / block * plot.across.samples + cell[across] / block;
      plot.values[sample] += value;
      ++counts[sample];
    }
  }
  for (std::size_t k = 0; k < counts.size(); ++k) {
    plot.values[k] = counts[k] > 0 ? plot.values[k] / counts[k] : std::nan("");
  }
  return plot;
}

}  // namespace
}  // namespace detail

void write_png(const Solver& solver, const std::string& path, const Picture& picture) {
  if (const auto& range = picture.range) {
    const double width = (*range)[1] - (*range)[0];
    if (!(width > 0 && std::isfinite(width))) {
      throw InputError("write_png: a range goes from a lower number to a higher one");
    }
  }
  const detail::Plot plot = detail::gather(solver, picture);
  detail::on_first_rank([&] {
    detail::WholeFile file(path);
    file->write(detail::draw(plot, picture).png());
    file.commit();
  });
}

}  // namespace fluxlb
