// Gathers a plane of one field, averaged over blocks of cells if it is large, and has it drawn.
#include <fmt/format.h>

#include <cmath>

#include <fluxlb/apps/detail/io/cell_source.hpp>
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
  const auto cell = static_cast<int>(grid.place(axis, slice->position));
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

/// The samples along an axis, in true proportions. Cubes are taken in whole blocks.
class Raster {
 public:
  Raster(const Grid& grid, int axis, int other) : grid_(grid), axis_(axis) {
    block_ = (std::max(grid.cells[axis], grid.cells[other]) - 1) / max_samples + 1;
    samples_ = (grid.cells[axis] - 1) / block_ + 1;
    if (is_blocked()) return;
    const double longest =
        std::max(grid.length(axis), other < grid.dimensions ? grid.length(other) : 0);
    samples_ =
        static_cast<int>(std::max(1L, std::lround(max_samples * grid.length(axis) / longest)));
  }

  PlotAxis plot_axis() const {
    if (axis_ >= grid_.dimensions) return {"", {0, 1}, 1};
    return {axis_names(3)[axis_],
            {grid_.origin[axis_], grid_.face(axis_, grid_.cells[axis_])},
            samples_};
  }

  /// The first sample that a cell counts for, and the one after its last.
  std::array<int, 2> samples_of(const Cell& cell) const {
    if (is_blocked()) return {cell[axis_] / block_, cell[axis_] / block_ + 1};
    const auto edge = [&](int face) {
      return static_cast<int>(std::lround(
          samples_ * (grid_.face(axis_, face) - grid_.origin[axis_]) / grid_.length(axis_)));
    };
    const int first = std::min(edge(cell[axis_]), samples_ - 1);
    return {first, std::max(edge(cell[axis_] + 1), first + 1)};
  }

 private:
  bool is_blocked() const { return grid_.has_cubes() || axis_ >= grid_.dimensions; }

  const Grid& grid_;
  int axis_;
  int block_ = 1;
  int samples_ = 1;
};

/// Only rank 0 gets the values.
Plot gather(const Solver& solver, const Picture& picture) {
  const Grid& grid = solver.grid();
  const Box box = layer(grid, picture.slice);
  const int normal = picture.slice ? picture.slice->axis : 2;
  const int across = normal == 0 ? 1 : 0;
  const int up = normal == 2 ? 1 : 2;
  const Raster columns(grid, across, up);
  const Raster rows(grid, up, across);

  const bool is_scalar = solver.components(picture.field).size() == 1;
  Plot plot{is_scalar ? picture.field : "|" + picture.field + "|",
            columns.plot_axis(),
            rows.plot_axis(),
            {}};
  plot.title += fmt::format("  at  t = {:.6g}", tidy_time(solver.time()));
  if (grid.dimensions == 3) {
    plot.title +=
        fmt::format(",  {} = {:.6g}", axis_names(3)[normal], grid.centre(box.lower)[normal]);
  }
  plot.values.resize(static_cast<std::size_t>(plot.across.samples) * plot.up.samples);
  std::vector<int> counts(plot.values.size());
  const auto add = [&](const Box& piece, const std::vector<double>& values) {
    for (std::int64_t k = 0; k < piece.size(); ++k) {
      const double value = shown(values, k, piece.size());
      if (std::isnan(value)) continue;
      const Cell cell = piece.cell(k);
      const auto [left, right] = columns.samples_of(cell);
      for (auto [row, top] = rows.samples_of(cell); row < top; ++row) {
        for (int column = left; column < right; ++column) {
          plot.values[row * plot.across.samples + column] += value;
          ++counts[row * plot.across.samples + column];
        }
      }
    }
  };
  collect(fields_of(solver, {picture.field}, box), pieces(box), add);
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
