// An array with an entry per cell, in a file of any format that can be read.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

struct StoredArray {
  Grid grid;
  int components = 1;
  bool nan_is_solid = false;
  std::function<std::vector<double>(const Box& box, int component)> read;
};

/// An open file of arrays.
struct ArrayFile {
  std::vector<std::string> names;
  std::function<StoredArray(const std::string& name)> array;
};

/// Of either format. An HDF5 file that is no checkpoint is taken to be on `grid`. Throws
/// InputError.
ArrayFile open_arrays(const std::string& path, const Grid& grid);

/// A file that `write_vtk` wrote. Throws InputError.
ArrayFile open_vtk_arrays(const std::string& path);

}  // namespace fluxlb::detail
