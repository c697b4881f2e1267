#include <fluxlb/apps/read_array.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>

#include <fluxlb/apps/detail/io/checkpoint_file.hpp>
#include <fluxlb/apps/detail/io/read_file.hpp>
#include <fluxlb/apps/detail/io/stored_array.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/apps/detail/support/interpolate.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>
#include <fluxlb/backends/detail/problem/names.hpp>

namespace fluxlb {
namespace detail {
namespace {

constexpr int max_components = 9;

/// A checkpoint knows its grid. Any other file is taken to be on the domain's.
ArrayFile open_hdf5_arrays(const std::string& path, const Grid& domain) {
  const Hdf5File file = Hdf5File::open(path);
  const bool checkpoint = is_checkpoint(file);
  const Grid grid = checkpoint ? read_header(file, path).grid : domain;
  const std::string folder = checkpoint ? "fields/" : "";
  ArrayFile result;
  for (const std::string& name : file.array_names()) {
    if (name.starts_with(folder)) result.names.push_back(name.substr(folder.size()));
  }
  result.array = [=](const std::string& name) {
    const Hdf5Array array = file.array(folder + name, grid.dimensions);
    const std::vector<std::int64_t> wanted(grid.cells.rend() - grid.dimensions, grid.cells.rend());
    std::vector<std::int64_t> shape = array.shape();
    if (shape.size() == wanted.size() + 1 && shape.back() <= max_components) shape.pop_back();
    if (shape != wanted || array.components() < 1) {
      throw InputError(fmt::format(
          "'{}' in {} has the shape ({}), but the grid needs ({}), with x last and then any "
          "components",
          name, path, fmt::join(array.shape(), ", "), fmt::join(wanted, ", ")));
    }
    const auto read = [array](const Box& box, int component) {
      const std::vector<double> all = array.read(box);
      const auto first = all.begin() + component * box.size();
      return std::vector<double>(first, first + box.size());
    };
    return StoredArray{grid, static_cast<int>(array.components()), checkpoint, read};
  };
  return result;
}

/// One component of a stored array, interpolated to any grid that it covers.
class Resampler {
 public:
  Resampler(StoredArray array, int component) : array_(std::move(array)), component_(component) {}

  void operator()(const Grid& grid, const Box& box, double /*time*/, std::span<double> values) {
    Grid source = array_.grid;
    double finer = 1;
    for (int a = 0; a < source.dimensions; ++a) {
      source.periodic[a] =
          grid.periodic[a] && std::abs(grid.length(a) - source.length(a)) < 1e-3 * source.spacing;
      finer *= std::max(1.0, source.cells[a] * grid.length(a) / (grid.cells[a] * source.length(a)));
    }
    for (const Box& piece : pieces(box, 1 + static_cast<std::int64_t>((1 << 16) / finer))) {
      Box window{Stencil(source, grid.centre(piece.lower)).box.lower,
                 Stencil(source, grid.centre(piece.cell(piece.size() - 1))).box.upper};
      for (int a = 0; a < source.dimensions && array_.nan_is_solid; ++a) {
        --window.lower[a];
        ++window.upper[a];
      }
      const std::vector<double> stored =
          read_beyond(source, window, 1, [&](const Box& b) { return array_.read(b, component_); });
      const auto value_of = [&](const Cell& cell) { return stored[window.index(cell)]; };
      for (std::int64_t k = 0; k < piece.size(); ++k) {
        const Stencil stencil(source, grid.centre(piece.cell(k)));
        double value = stencil(value_of);
        if (std::isnan(value) && array_.nan_is_solid) value = filling(stencil.box, value_of);
        values[box.index(piece.cell(k))] = value;
      }
    }
  }

 private:
  struct Mean {
    double sum = 0;
    double count = 0;

    void add(double value) {
      if (std::isnan(value)) return;
      sum += value;
      ++count;
    }
  };

  /// For a place that was solid: the mean of the cells around it, or else of all.
  template <class ValueOfCell>
  double filling(Box around, const ValueOfCell& value_of) {
    for (int a = 0; a < array_.grid.dimensions; ++a) {
      --around.lower[a];
      ++around.upper[a];
    }
    Mean near;
    for (std::int64_t k = 0; k < around.size(); ++k) near.add(value_of(around.cell(k)));
    if (near.count > 0) return near.sum / near.count;
    if (!overall_) {
      overall_ = Mean{};
      for (const Box& piece : pieces(array_.grid.box())) {
        for (const double value : array_.read(piece, component_)) overall_->add(value);
      }
    }
    return overall_->sum / overall_->count;
  }

  StoredArray array_;
  int component_;
  std::optional<Mean> overall_;
};

void require_cover(const Grid& stored, const Grid& grid, const std::string& path) {
  if (stored.dimensions != grid.dimensions) {
    throw InputError(fmt::format("{} is {}D, not {}D", path, stored.dimensions, grid.dimensions));
  }
  Point upper = grid.origin;
  for (int a = 0; a < grid.dimensions; ++a) upper[a] += grid.length(a);
  if (!covers(stored, grid.origin) || !covers(stored, upper)) {
    throw InputError(
        fmt::format("{} has {}, which do not cover the domain", path, in_words(stored)));
  }
}

}  // namespace

std::vector<Formula> read_array(const std::string& path, const std::string& wanted,
                                const Grid& grid) {
  std::string name = wanted;
  const int d = grid.geometry == Geometry::cartesian ? grid.dimensions : 3;
  const ArrayFile file = open_arrays(path, grid);
  const auto has = [&](const std::string& each) {
    return std::ranges::count(file.names, each) > 0;
  };
  if (name.starts_with('/')) name.erase(0, 1);
  if (!has(name) && name.starts_with("fields/")) name.erase(0, name.find('/') + 1);

  for (int a = 0; a < d && !has(name); ++a) {
    const std::string vector = name.substr(0, name.rfind('_'));
    if (name != component_name(vector, 1, a, d) || !has(vector)) continue;
    const std::vector<Formula> components = read_array(path, vector, grid);
    if (std::ssize(components) == d) return {components[a]};
  }
  if (!has(name)) throw InputError(path + ": " + unknown_name("array", name, file.names));

  const StoredArray array = file.array(name);
  require_cover(array.grid, grid, path);
  std::vector<Formula> formulas;
  formulas.reserve(array.components);
  for (int k = 0; k < array.components; ++k) {
    formulas.push_back(Formula::from_sampler(Resampler(array, k)));
  }
  return formulas;
}

ArrayFile open_arrays(const std::string& path, const Grid& grid) {
  require_readable(path);
  return Hdf5File::recognises(path) ? open_hdf5_arrays(path, grid)
                                    : open_vtk_arrays(path, grid.geometry);
}

}  // namespace detail

std::vector<Formula> read_array(const std::string& path, const std::string& name,
                                const Domain& domain, Geometry geometry) {
  if (domain.cells.empty() || domain.cells.size() > 3 ||
      domain.size.size() != domain.cells.size()) {
    throw InputError("read_array: the domain needs a size and a number of cells for each axis");
  }
  const Grid empty{
      .dimensions = static_cast<int>(domain.cells.size()), .periodic = {}, .geometry = geometry};
  return detail::read_array(path, name, detail::with_cells(empty, domain));
}

}  // namespace fluxlb
