// An array with an entry per cell, in a file of any format that can be read.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <fluxlb/backends/formula.hpp>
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

/// A file that `write_vtk` wrote, in a run of this geometry. Throws InputError.
ArrayFile open_vtk_arrays(const std::string& path, Geometry geometry);

/// The public `read_array`, for the cells of a grid.
std::vector<Formula> read_array(const std::string& path, const std::string& name, const Grid& grid);

}  // namespace fluxlb::detail
