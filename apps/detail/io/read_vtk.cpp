// Reads back what write_vtk.cpp writes; it is no general reader of VTK files.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <memory>
#include <sstream>

#include <fluxlb/apps/detail/io/stored_array.hpp>
#include <fluxlb/apps/detail/support/escape.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

constexpr std::string_view data_mark = "<AppendedData encoding=\"raw\">\n_";
constexpr std::size_t max_header_size = 1 << 20;

std::string attribute(const std::string& element, const std::string& name) {
  const std::size_t found = element.find(" " + name + "=\"");
  if (found == std::string::npos) return "";
  const std::size_t start = found + name.size() + 3;
  return element.substr(start, element.find('"', start) - start);
}

[[noreturn]] void refuse_vtk(const std::string& path, const char* cause) {
  throw InputError(
      fmt::format("{} {}; only .vti files as a solver writes them can be read", path, cause));
}

/// Failing to read it leaves `dimensions` zero.
Grid grid_of(const std::string& header, const std::string& path) {
  Grid grid;
  std::istringstream numbers(attribute(header, "WholeExtent") + " " + attribute(header, "Origin") +
                             " " + attribute(header, "Spacing"));
  numbers.imbue(std::locale::classic());
  Cell lower{};
  for (int a = 0; a < 3; ++a) {
    numbers >> lower[a] >> grid.cells[a];
    if (grid.cells[a] > 0) grid.dimensions = a + 1;
    grid.cells[a] = std::max(grid.cells[a], 1);
  }
  Point spacing{};
  for (double& coordinate : grid.origin) numbers >> coordinate;
  for (double& width : spacing) numbers >> width;
  grid.spacing = spacing[0];
  if (!numbers || !(grid.spacing > 0)) return {};
  for (int a = 1; a < grid.dimensions; ++a) {
    if (spacing[a] != grid.spacing) refuse_vtk(path, "has cells that are not cubes");
  }
  if (lower != Cell{} || attribute(header, "Extent") != attribute(header, "WholeExtent"))
    refuse_vtk(path, "holds a part of a grid");
  return grid;
}

void require_own_layout(const std::string& header, const std::string& path) {
  if (attribute(header, "byte_order") != "LittleEndian") refuse_vtk(path, "is not little-endian");
  const std::string direction = attribute(header, "Direction");
  if (!direction.empty() && direction != "1 0 0 0 1 0 0 0 1") refuse_vtk(path, "has turned axes");
  const std::size_t first = header.find("format=\"appended\"");
  const std::size_t last = header.rfind("format=\"appended\"");
  if (first < header.find("<CellData") || last > header.find("</CellData>"))
    refuse_vtk(path, "has arrays that are not on its cells");
}

bool holds_at(std::ifstream& file, std::int64_t place, std::string_view expected) {
  std::string found(expected.size(), '\0');
  return file.seekg(place).read(found.data(), std::ssize(found)) && found == expected;
}

}  // namespace

ArrayFile open_vtk_arrays(const std::string& path) {
  const auto file = std::make_shared<std::ifstream>(path, std::ios::binary | std::ios::ate);
  const auto file_size = static_cast<double>(file->tellg());
  std::string header(max_header_size, '\0');
  file->seekg(0).read(header.data(), std::ssize(header));
  file->clear();
  const std::size_t mark = header.find(data_mark);
  header.resize(std::min(mark, header.size()));
  const Grid grid = mark == std::string::npos ? Grid{} : grid_of(header, path);
  if (grid.dimensions == 0 || attribute(header, "header_type") != "UInt64" ||
      !attribute(header, "compressor").empty()) {
    throw InputError(path + " is damaged, or is neither an HDF5 file nor a .vti file of a solver");
  }
  require_own_layout(header, path);

  // Each array follows the one before it, and starts with its size. So lost bytes show.
  const auto data = static_cast<std::int64_t>(mark + data_mark.size());
  std::int64_t end = data;
  ArrayFile result;
  std::map<std::string, StoredArray> arrays;
  std::istringstream lines(header);
  for (std::string line; std::getline(lines, line);) {
    if (attribute(line, "format") != "appended") continue;
    std::int64_t stride = 0;
    std::int64_t start = -1;
    std::istringstream(attribute(line, "NumberOfComponents") + " " + attribute(line, "offset")) >>
        stride >> start;
    const double bytes =
        8.0 * static_cast<double>(stride) * grid.cells[0] * grid.cells[1] * grid.cells[2];
    if (attribute(line, "type") != "Float64")
      refuse_vtk(path, "has an array that is not of doubles");
    const auto size = static_cast<std::int64_t>(std::clamp(bytes, 0.0, file_size));
    if (stride < 1 || start != end - data || bytes > file_size ||
        !holds_at(*file, end, {reinterpret_cast<const char*>(&size), sizeof size})) {
      throw InputError(path + " is damaged or cut short");
    }
    start = end + 8;
    end = start + size;
    const auto read = [file, path, grid, start, stride](const Box& box, int component) {
      std::vector<double> values(box.size());
      std::vector<double> row(box.extent(0) * stride);
      for (std::int64_t first = 0; first < box.size(); first += box.extent(0)) {
        file->seekg(start + 8 * stride * grid.box().index(box.cell(first)));
        if (!file->read(reinterpret_cast<char*>(row.data()), 8 * std::ssize(row))) {
          throw InputError("cannot read " + path);
        }
        for (int i = 0; i < box.extent(0); ++i) values[first + i] = row[i * stride + component];
      }
      return values;
    };
    result.names.push_back(from_xml(attribute(line, "Name")));
    const bool is_vector = stride == 3 && attribute(line, "ComponentName0").empty();
    const int components = is_vector ? grid.dimensions : static_cast<int>(stride);
    arrays[result.names.back()] = {grid, components, true, read};
  }
  if (!holds_at(*file, end, "\n</AppendedData>"))
    throw InputError(path + " is damaged or cut short");
  result.array = [arrays](const std::string& name) { return arrays.at(name); };
  return result;
}

}  // namespace fluxlb::detail
