// Reads back what vtk_file.cpp writes; it is no general reader of VTK files.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <memory>
#include <sstream>

#include <fluxlb/apps/detail/io/stored_array.hpp>
#include <fluxlb/apps/detail/support/escape.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>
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
      fmt::format("{} {}; only VTK files as a solver writes them can be read", path, cause));
}

bool holds_at(std::ifstream& file, std::int64_t place, std::string_view expected) {
  std::string found(expected.size(), '\0');
  return file.seekg(place).read(found.data(), std::ssize(found)) && found == expected;
}

bool holds_size_at(std::ifstream& file, std::int64_t place, std::int64_t size) {
  return holds_at(file, place, {reinterpret_cast<const char*>(&size), sizeof size});
}

std::istringstream numbers_in(const std::string& text) {
  std::istringstream numbers(text);
  numbers.imbue(std::locale::classic());
  return numbers;
}

// The next three functions give a grid with zero `dimensions` if the file cannot be understood.

/// Only the counts of the cells.
Grid extent_of(const std::string& header, const std::string& path, double file_size) {
  Grid grid;
  std::istringstream numbers = numbers_in(attribute(header, "WholeExtent"));
  Cell lower{};
  for (int a = 0; a < 3; ++a) {
    numbers >> lower[a] >> grid.cells[a];
    if (grid.cells[a] > 0) grid.dimensions = a + 1;
    grid.cells[a] = std::max(grid.cells[a], 1);
  }
  if (!numbers) return {};
  if (lower != Cell{} || attribute(header, "Extent") != attribute(header, "WholeExtent"))
    refuse_vtk(path, "holds a part of a grid");
  if (4.0 * std::ranges::max(grid.cells) > file_size)
    throw InputError(path + " is damaged or cut short");
  return grid;
}

Grid with_spacing(const Grid& grid, const std::string& header) {
  std::istringstream numbers =
      numbers_in(attribute(header, "Origin") + " " + attribute(header, "Spacing"));
  Domain domain{std::vector<double>(3),
                std::vector<double>(3),
                {grid.cells.begin(), grid.cells.begin() + grid.dimensions}};
  for (double& coordinate : domain.origin) numbers >> coordinate;
  for (int a = 0; a < 3; ++a) {
    if (!(numbers >> domain.size[a]) || !(domain.size[a] > 0)) return {};
    domain.size[a] *= grid.cells[a];
  }
  domain.origin.resize(grid.dimensions);
  domain.size.resize(grid.dimensions);
  return with_cells(grid, domain);
}

/// The faces come first in the appended data. `place` moves past them.
Grid with_coordinates(Grid grid, std::ifstream& file, std::int64_t& place) {
  GridFaces faces;
  for (int a = 0; a < 3; ++a) {
    faces[a].resize(a < grid.dimensions ? grid.cells[a] + std::size_t{1} : 1);
    const std::int64_t size = 8 * std::ssize(faces[a]);
    if (!holds_size_at(file, place, size) ||
        !file.read(reinterpret_cast<char*>(faces[a].data()), size) || !are_faces(faces[a]))
      return {};
    place += 8 + size;
  }
  set_faces(grid, std::move(faces));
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

template <class Real>
std::vector<double> read_component(std::ifstream& file, const Grid& grid, std::int64_t start,
                                   std::int64_t stride, const Box& box, int component) {
  constexpr std::int64_t bytes = sizeof(Real);
  std::vector<double> values(box.size());
  std::vector<Real> row(box.extent(0) * stride);
  for (std::int64_t first = 0; first < box.size(); first += box.extent(0)) {
    file.seekg(start + bytes * stride * grid.box().index(box.cell(first)));
    file.read(reinterpret_cast<char*>(row.data()), bytes * std::ssize(row));
    for (int i = 0; i < box.extent(0); ++i) values[first + i] = row[i * stride + component];
  }
  return values;
}

}  // namespace

ArrayFile open_vtk_arrays(const std::string& path, Geometry geometry) {
  const auto file = std::make_shared<std::ifstream>(path, std::ios::binary | std::ios::ate);
  const auto file_size = static_cast<double>(file->tellg());
  std::string header(max_header_size, '\0');
  file->seekg(0).read(header.data(), std::ssize(header));
  file->clear();
  const std::size_t mark = header.find(data_mark);
  header.resize(std::min(mark, header.size()));
  const auto data = static_cast<std::int64_t>(mark + data_mark.size());
  std::int64_t end = data;
  Grid grid = mark == std::string::npos ? Grid{} : extent_of(header, path, file_size);
  if (const std::size_t first = header.find("<Coordinates>"); grid.dimensions > 0) {
    grid = first == std::string::npos ? with_spacing(grid, header)
                                      : with_coordinates(grid, *file, end);
    header.resize(std::min(first, header.size()));
  }
  if (grid.dimensions == 0 || attribute(header, "header_type") != "UInt64" ||
      !attribute(header, "compressor").empty()) {
    throw InputError(path +
                     " is damaged, or is neither an HDF5 file nor a .vti or .vtr file of a solver");
  }
  require_own_layout(header, path);

  // Each array follows the one before it, and starts with its size. So lost bytes show.
  ArrayFile result;
  std::map<std::string, StoredArray> arrays;
  std::istringstream lines(header);
  for (std::string line; std::getline(lines, line);) {
    if (attribute(line, "format") != "appended") continue;
    std::int64_t stride = 0;
    std::int64_t start = -1;
    std::istringstream(attribute(line, "NumberOfComponents") + " " + attribute(line, "offset")) >>
        stride >> start;
    const bool is_float = attribute(line, "type") == "Float32";
    const double bytes = (is_float ? 4.0 : 8.0) * static_cast<double>(stride) * grid.cells[0] *
                         grid.cells[1] * grid.cells[2];
    if (!is_float && attribute(line, "type") != "Float64")
      refuse_vtk(path, "has an array that is not of doubles or floats");
    const auto size = static_cast<std::int64_t>(std::clamp(bytes, 0.0, file_size));
    if (stride < 1 || start != end - data || bytes > file_size ||
        !holds_size_at(*file, end, size)) {
      throw InputError(path + " is damaged or cut short");
    }
    start = end + 8;
    end = start + size;
    const auto read = [=](const Box& box, int component) {
      std::vector<double> values =
          (is_float ? read_component<float> : read_component<double>)(*file, grid, start, stride,
                                                                      box, component);
      if (!*file) throw InputError("cannot read " + path);
      return values;
    };
    result.names.push_back(from_xml(attribute(line, "Name")));
    const bool is_vector = stride == 3 && attribute(line, "ComponentName0").empty();
    const int components =
        is_vector && geometry == Geometry::cartesian ? grid.dimensions : static_cast<int>(stride);
    arrays[result.names.back()] = {grid, components, true, read};
  }
  if (!holds_at(*file, end, "\n</AppendedData>"))
    throw InputError(path + " is damaged or cut short");
  result.array = [arrays](const std::string& name) { return arrays.at(name); };
  return result;
}

}  // namespace fluxlb::detail
