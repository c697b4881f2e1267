// Writes one HDF5 file from all ranks, each with its own cells.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <fluxlb/apps/detail/io/cell_source.hpp>
#include <fluxlb/apps/detail/io/hdf5.hpp>

namespace fluxlb::detail {

struct Hdf5Cells {
  std::string name;
  CellSource source;
  bool has_components = true;  // an axis for its scalars
  Precision precision = Precision::double_precision;
};

/// Collective. Rank 0 calls `describe` for the rest of the file, which takes the place of `path`
/// once it is whole and on disk.
void write_hdf5_cells(const std::string& path, const std::function<void(Hdf5File&)>& describe,
                      const std::vector<Hdf5Cells>& arrays);

}  // namespace fluxlb::detail
