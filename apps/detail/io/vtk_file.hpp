// Writes VTK image data, or a rectilinear grid, with raw appended arrays.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/io/cell_source.hpp>

namespace fluxlb::detail {

struct VtkArray {
  std::string name;
  std::vector<std::string> scalars;
  bool is_float = false;  // unless that would lose its size or its variation
};

/// ".vtr" if an axis is stretched, and otherwise ".vti".
const char* vtk_suffix(const Grid& grid);

/// Throws InputError if the path is that of image data, and the grid is stretched.
void require_vtk_path(const std::string& path, const Grid& grid);

/// Collective. The source has the scalars of all arrays in turn. Each rank writes its own cells.
void write_vtk_file(const std::string& path, double time, std::vector<VtkArray> named,
                    const CellSource& source);

}  // namespace fluxlb::detail
