// Writes VTK image data, or a rectilinear grid, with raw appended arrays.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <fluxlb/backends/grid.hpp>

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

/// Every rank calls `read` for each of the grid's `pieces` in turn. On rank 0, which writes, it
/// gives all of the first scalar, then all of the next.
void write_vtk_file(const std::string& path, const Grid& grid, double time,
                    std::vector<VtkArray> named,
                    const std::function<std::vector<double>(const Box&)>& read);

}  // namespace fluxlb::detail
