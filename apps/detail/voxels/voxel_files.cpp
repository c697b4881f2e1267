#include <fluxlb/apps/detail/voxels/voxel_files.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <climits>
#include <filesystem>
#include <fstream>

#include <fluxlb/apps/detail/io/hdf5.hpp>
#include <fluxlb/apps/detail/io/read_file.hpp>
#include <fluxlb/apps/detail/voxels/read_png.hpp>
#include <fluxlb/backends/detail/formula/unknown_name.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

namespace fs = std::filesystem;

bool is_png(const fs::path& path) {
  std::string extension = path.extension();
  for (char& letter : extension)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return extension == ".png";
}

/// With each number padded, so that "9" sorts before "10".
std::string sorting_key(const std::string& name) {
  std::string key;
  for (std::size_t first = 0, last = 0; first < name.size(); first = last) {
    last = std::min(name.find_first_not_of("0123456789", first), name.size());
    key += last > first ? fmt::format("{:0>24}", name.substr(first, last - first))
                        : name.substr(last++, 1);
  }
  return key;
}

}  // namespace

VoxelFile open_hdf5_voxels(const std::string& path, std::string name, int dimensions) {
  const Hdf5File file = Hdf5File::open(path);
  const std::vector<std::string> names = file.array_names();
  if (name.starts_with('/')) name.erase(0, 1);
  if (name.empty() && names.size() != 1)
    throw InputError(
        fmt::format("{} has the arrays ({}); choose one by `name`", path, fmt::join(names, ", ")));
  if (name.empty()) name = names[0];
  if (std::ranges::count(names, name) == 0)
    throw InputError(path + ": " + unknown_name("array", name, names));

  const Hdf5Array array = file.array(name, dimensions);
  const std::vector<std::int64_t>& shape = array.shape();
  const auto fits = [](std::int64_t count) { return count > 0 && count <= INT_MAX; };
  if (std::ssize(shape) != dimensions || !std::ranges::all_of(shape, fits)) {
    throw InputError(fmt::format(
        "'{}' in {} has the shape ({}), but the voxels of this system have {} axes, with x last",
        name, path, fmt::join(shape, ", "), dimensions));
  }
  Cell cells{1, 1, 1};
  std::ranges::reverse_copy(shape, cells.begin());
  return {cells, [=](int z) { return array.read({{0, 0, z}, {cells[0], cells[1], z + 1}}); }};
}

VoxelFile open_raw_voxels(const std::string& path, const Cell& cells) {
  require_readable(path);
  const double wanted = 1.0 * cells[0] * cells[1] * cells[2];
  std::error_code unknown;
  if (const std::uintmax_t size = fs::file_size(path, unknown);
      static_cast<double>(size) != wanted) {
    throw InputError(fmt::format(
        "{} has {} bytes, but {} voxels of one byte need {:.0f}; give their counts as `cells`",
        path, size, fmt::join(cells, " x "), wanted));
  }
  return {cells, [=](int z) {
            std::vector<unsigned char> bytes(std::int64_t{cells[0]} * cells[1]);
            std::ifstream file(path, std::ios::binary);
            file.seekg(z * std::ssize(bytes))
                .read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes));
            if (!file) throw InputError("cannot read all of " + path);
            return std::vector<double>(bytes.begin(), bytes.end());
          }};
}

VoxelFile open_png_voxels(const std::vector<std::string>& paths, int dimensions) {
  const GreyImage first = read_png(paths[0]);
  const Cell cells{first.width, first.height, static_cast<int>(paths.size())};
  if (std::any_of(cells.begin() + dimensions, cells.end(), [](int count) { return count > 1; }))
    throw InputError(fmt::format("the pictures make {} voxels, but this system is {}D",
                                 fmt::join(cells, " x "), dimensions));
  return {
      cells, [=](int z) {
        const GreyImage image = read_png(paths[z]);
        if (image.width != cells[0] || image.height != cells[1]) {
          throw InputError(fmt::format("{} has {} x {} pixels, but {} has {} x {}", paths[z],
                                       image.width, image.height, paths[0], cells[0], cells[1]));
        }
        std::vector<double> values;
        for (auto row = image.levels.end(); row != image.levels.begin(); row -= image.width)
          values.insert(values.end(), row - image.width, row);
        return values;
      }};
}

std::vector<std::string> png_files(const std::string& path) {
  std::error_code absent;
  const fs::path pattern = fs::is_directory(path, absent) ? fs::path(path) / "*" : fs::path(path);
  const std::string name = pattern.filename();
  const std::size_t star = name.find('*');
  if (star == std::string::npos)
    return is_png(path) ? std::vector{path} : std::vector<std::string>();

  std::vector<std::string> paths;
  for (const fs::directory_entry& entry :
       fs::directory_iterator(pattern.has_parent_path() ? pattern.parent_path() : ".", absent)) {
    const std::string own = entry.path().filename();
    if (is_png(own) && !own.starts_with('.') && own.starts_with(name.substr(0, star)) &&
        own.ends_with(name.substr(star + 1)))
      paths.push_back(entry.path());
  }
  if (paths.empty()) throw InputError("there is no PNG file in " + pattern.string());
  std::ranges::sort(paths, {}, sorting_key);
  return paths;
}

}  // namespace fluxlb::detail
