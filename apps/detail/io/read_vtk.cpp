// Reads back what write_vtk.cpp writes; it is no general reader of VTK files.
#include <fmt/format.h>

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

/// Failing to read it leaves `dimensions` zero.
Grid grid_of(const std::string& header) {
  Grid grid;
  std::istringstream numbers(attribute(header, "WholeExtent") + " " + attribute(header, "Origin") +
                             " " + attribute(header, "Spacing"));
  numbers.imbue(std::locale::classic());
  for (int a = 0; a < 3; ++a) {
    int lower = 0;
    numbers >> lower >> grid.cells[a];
    if (grid.cells[a] > 0) grid.dimensions = a + 1;
    grid.cells[a] = std::max(grid.cells[a], 1);
  }
  numbers >> grid.origin[0] >> grid.origin[1] >> grid.origin[2] >> grid.spacing;
  if (!numbers || !(grid.spacing > 0)) grid.dimensions = 0;
  return grid;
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
  const Grid grid = grid_of(header);
  if (mark == std::string::npos || grid.dimensions == 0 ||
      attribute(header, "header_type") != "UInt64" || !attribute(header, "compressor").empty()) {
    throw InputError(path + " is damaged, or is neither an HDF5 file nor a .vti file of a solver");
  }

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
    if (attribute(line, "type") != "Float64" || stride < 1 || start < 0 ||
        static_cast<double>(mark + data_mark.size() + 8 + start) + bytes > file_size) {
      throw InputError(path + " is damaged or cut short");
    }
    start += static_cast<std::int64_t>(mark + data_mark.size() + 8);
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
    const int components = stride == 3 ? grid.dimensions : static_cast<int>(stride);
    arrays[result.names.back()] = {grid, components, true, read};
  }
  result.array = [arrays](const std::string& name) { return arrays.at(name); };
  return result;
}

}  // namespace fluxlb::detail
