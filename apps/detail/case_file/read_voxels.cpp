// A shape of the type "voxels": which file, which values are solid, and where the sample lies.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <climits>
#include <set>

#include <fluxlb/apps/detail/case_file/case_reader.hpp>
#include <fluxlb/apps/detail/io/hdf5.hpp>
#include <fluxlb/apps/detail/io/read_file.hpp>
#include <fluxlb/apps/detail/voxels/voxel_files.hpp>

namespace fluxlb::detail {
namespace {

VoxelFile open_voxels(const CaseContext& context, const CaseEntry& table) {
  const int d = context.grid.dimensions;
  const std::string path = context.file(table.at("file"));
  const CaseEntry* name = table.find("name");
  const CaseEntry* counts = table.find("cells");
  const std::vector<std::string> pictures = png_files(path);
  if (pictures.empty()) require_readable(path);
  const bool is_hdf5 = pictures.empty() && Hdf5File::recognises(path);
  if (name != nullptr && !is_hdf5) name->fail("only an HDF5 file has named arrays");
  if (counts != nullptr && (is_hdf5 || !pictures.empty()))
    counts->fail("only raw bytes need this; the file has its own counts");
  if (is_hdf5) return open_hdf5_voxels(path, name != nullptr ? name->text() : "", d);
  if (!pictures.empty()) return open_png_voxels(pictures, d);

  Cell cells = context.grid.cells;
  if (counts != nullptr) {
    counts->coordinates(context.parameters, d);
    for (int a = 0; const CaseEntry& count : counts->items())
      cells[a++] = count.count(context.parameters, INT_MAX);
  }
  return open_raw_voxels(path, cells);
}

std::vector<std::uint8_t> solid_voxels(const CaseContext& context, const CaseEntry& table,
                                       const VoxelFile& file) {
  const CaseEntry* labels = table.find("solid");
  const CaseEntry* threshold = table.find("threshold");
  if (labels != nullptr && threshold != nullptr) threshold->fail("give this or `solid`, not both");
  const std::vector<double> listed =
      labels != nullptr ? labels->numbers(context.parameters) : std::vector<double>();
  const double least = threshold != nullptr ? threshold->number(context.parameters) : 0;
  const bool by_default = labels == nullptr && threshold == nullptr;

  std::vector<std::uint8_t> solid;
  std::set<double> met{0};
  for (int z = 0; z < file.cells[2]; ++z) {
    for (const double value : file.plane(z)) {
      if (std::isnan(value)) throw InputError(fmt::format("a voxel in plane {} is NaN", z));
      if (by_default && met.insert(value).second && met.size() > 2) {
        throw InputError(
            fmt::format("the voxels are not just 0 and one other value, but also {} and {}; say "
                        "which are solid, by `solid` or `threshold`",
                        *met.rbegin(), *met.begin() != 0 ? *met.begin() : *++met.begin()));
      }
      solid.push_back(by_default          ? value != 0
                      : labels != nullptr ? std::ranges::count(listed, value) != 0
                                          : value >= least);
    }
  }
  return solid;
}

/// It fills the domain, unless its spacing is given.
Grid grid_of_sample(const CaseContext& context, const CaseEntry& table, const Cell& cells) {
  const Grid& domain = context.grid;
  const CaseEntry* spacing = table.find("spacing");
  const CaseEntry* origin = table.find("origin");
  Grid grid = domain;
  grid.cells = cells;
  grid.faces = nullptr;
  grid.spacing =
      spacing != nullptr ? spacing->positive(context.parameters) : domain.length(0) / cells[0];
  if (origin != nullptr) grid.origin = context.point(*origin);
  for (int a = 0; a < grid.dimensions; ++a) {
    const bool fills = std::abs(grid.spacing * cells[a] / domain.length(a) - 1) < 1e-9;
    grid.periodic[a] = fills && domain.periodic[a];
    if (fills || spacing != nullptr) continue;
    throw InputError(fmt::format(
        "{} voxels do not fill a domain of {} cells; check the order of the axes, or "
        "give the voxels' `spacing`",
        fmt::join(std::span(cells).first(grid.dimensions), " x "),
        fmt::join(std::span(context.grid.cells).first(context.grid.dimensions), " x ")));
  }
  return grid;
}

}  // namespace

Body read_voxels(const CaseContext& context, const CaseEntry& table) {
  return at_key(table.at("file").key, [&] {
    const VoxelFile file = open_voxels(context, table);
    if (1.0 * file.cells[0] * file.cells[1] * file.cells[2] > max_voxels)
      throw InputError(fmt::format("{} voxels are more than the limit of {:.0f}",
                                   fmt::join(file.cells, " x "), max_voxels));
    const Grid grid = grid_of_sample(context, table, file.cells);
    Body body{shapes::voxels(grid, solid_voxels(context, table, file))};
    for (int a = 0; a < grid.dimensions; ++a) {
      if (grid.periodic[a]) continue;
      body.bounds.lower[a] = grid.origin[a];
      body.bounds.upper[a] = grid.origin[a] + grid.cells[a] * grid.spacing;
    }
    return body;
  });
}

}  // namespace fluxlb::detail
