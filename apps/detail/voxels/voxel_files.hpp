// The files that scanned samples come in. All throw InputError.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

inline constexpr double max_voxels = 0x1p32;

struct VoxelFile {
  Cell cells{1, 1, 1};
  /// The values in one plane across z, with x running fastest.
  std::function<std::vector<double>(int z)> plane;
};

/// An empty `name` stands for the file's only array.
VoxelFile open_hdf5_voxels(const std::string& path, std::string name, int dimensions);
/// A byte for each voxel.
VoxelFile open_raw_voxels(const std::string& path, const Cell& cells);
/// Each picture is a plane, with y running up.
VoxelFile open_png_voxels(const std::vector<std::string>& paths, int dimensions);

/// The PNG files of a folder, or those that a name with one * stands for, in the order of their
/// numbers; or else the one that is named, if it is a PNG file.
std::vector<std::string> png_files(const std::string& path);

}  // namespace fluxlb::detail
