#include <fluxlb/apps/detail/io/vtk_file.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <optional>

#include <fluxlb/apps/detail/io/write_file.hpp>
#include <fluxlb/apps/detail/support/escape.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

static_assert(std::endian::native == std::endian::little);
constexpr std::int64_t word = 8;  // a value, and also the count of bytes before each array

struct CellArray {
  std::string name;
  std::vector<std::string> scalars;
  std::int64_t stride = 1;
  std::int64_t offset = 0;
  std::int64_t bytes = 0;
  bool is_tensor = false;  // then its components are named
};

std::vector<CellArray> lay_out(const Grid& grid, const std::vector<VtkArray>& named,
                               std::int64_t offset) {
  std::vector<CellArray> arrays;
  for (const auto& [name, scalars] : named) {
    const bool is_vector =
        scalars[0] != name && (std::ssize(scalars) == grid.dimensions ||
                               (scalars.size() == 3 && scalars[2].ends_with('z')));
    const std::int64_t stride = is_vector ? 3 : std::ssize(scalars);
    arrays.push_back({name, scalars, stride, offset, word * stride * grid.box().size(),
                      stride > 1 && !is_vector});
    offset += word + arrays.back().bytes;
  }
  return arrays;
}

std::string header_of(const Grid& grid, double time, const std::vector<CellArray>& arrays,
                      const std::vector<std::string>& coordinates) {
  const std::string extent =
      fmt::format("0 {} 0 {} 0 {}", grid.cells[0], grid.dimensions > 1 ? grid.cells[1] : 0,
                  grid.dimensions > 2 ? grid.cells[2] : 0);
  const char* type = coordinates.empty() ? "ImageData" : "RectilinearGrid";
  Point widths{grid.spacing, grid.spacing, grid.spacing};
  for (int a = 0; a < grid.dimensions && !grid.has_cubes(); ++a)
    widths[a] = grid.length(a) / grid.cells[a];
  const std::string image = fmt::format(R"( Origin="{}" Spacing="{}")", fmt::join(grid.origin, " "),
                                        fmt::join(widths, " "));
  std::string text = fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="{1}" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<{1} WholeExtent="{0}"{2}>
<FieldData>
<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{3}</DataArray>
</FieldData>
<Piece Extent="{0}">
<CellData>
)",
                                 extent, type, coordinates.empty() ? image : "", time);
  for (const CellArray& array : arrays) {
    text += fmt::format(R"(<DataArray type="Float64" Name="{}" NumberOfComponents="{}")",
                        to_xml(array.name), array.stride);
    for (int k = 0; array.is_tensor && k < array.stride; ++k) {
      const std::string& scalar = array.scalars[k];
      text +=
          fmt::format(R"( ComponentName{}="{}")", k, to_xml(scalar.substr(scalar.rfind('_') + 1)));
    }
    text += fmt::format(" format=\"appended\" offset=\"{}\"/>\n", array.offset);
  }
  text += "</CellData>\n";
  std::size_t offset = 0;
  for (int a = 0; const std::string& block : coordinates) {
    text += fmt::format(
        R"({}<DataArray type="Float64" Name="{}" format="appended" offset="{}"/>{})",
        a == 0 ? "<Coordinates>\n" : "", "xyz"[a], offset, a == 2 ? "\n</Coordinates>\n" : "\n");
    offset += block.size();
    ++a;
  }
  return fmt::format("{}</Piece>\n</{}>\n<AppendedData encoding=\"raw\">\n_", text, type);
}

template <class T>
std::string_view bytes_of(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

/// The faces along each of three axes, as appended data.
std::vector<std::string> coordinate_blocks(const Grid& grid) {
  std::vector<std::string> blocks;
  for (int a = 0; a < 3; ++a) {
    std::vector<double> faces{grid.origin[a]};
    for (int i = 1; i <= grid.cells[a] && a < grid.dimensions; ++i)
      faces.push_back(grid.face(a, i));
    blocks.emplace_back(bytes_of(std::vector{word * std::ssize(faces)})).append(bytes_of(faces));
  }
  return blocks;
}

bool is_stretched(const Grid& grid) {
  for (int a = 0; a < grid.dimensions; ++a) {
    if (!grid.is_even(a)) return true;
  }
  return false;
}

}  // namespace

const char* vtk_suffix(const Grid& grid) { return is_stretched(grid) ? ".vtr" : ".vti"; }

void require_vtk_path(const std::string& path, const Grid& grid) {
  if (path.ends_with(".vti") && is_stretched(grid))
    throw InputError(path + ": image data cannot hold a stretched grid; end the name with .vtr");
}

// The offsets are known beforehand, so each piece goes straight to its places in the file.
void write_vtk_file(const std::string& path, const Grid& grid, double time,
                    const std::vector<VtkArray>& named,
                    const std::function<std::vector<double>(const Box&)>& read) {
  require_vtk_path(path, grid);
  std::vector<std::string> coordinates;
  if (is_stretched(grid) || path.ends_with(".vtr")) coordinates = coordinate_blocks(grid);
  const std::string first_data = fmt::format("{}", fmt::join(coordinates, ""));
  const std::vector<CellArray> arrays = lay_out(grid, named, std::ssize(first_data));
  const std::string header = header_of(grid, time, arrays, coordinates);
  const auto start = [&](const CellArray& array) { return std::ssize(header) + array.offset; };

  std::optional<WholeFile> file;
  on_first_rank([&] { file.emplace(path)->write(header + first_data); });
  for (const Box& piece : pieces(grid.box())) {
    const std::vector<double> values = read(piece);
    on_first_rank([&] {
      const double* next = values.data();
      for (const CellArray& array : arrays) {
        std::vector<double> tuples(piece.size() * array.stride);
        for (std::int64_t k = 0; k < std::ssize(array.scalars); ++k) {
          for (std::int64_t cell = 0; cell < piece.size(); ++cell) {
            tuples[cell * array.stride + k] = *next++;
          }
        }
        const std::int64_t before = array.stride * grid.box().index(piece.lower);
        (*file)->write_at(start(array) + word * (1 + before), bytes_of(tuples));
      }
    });
  }
  on_first_rank([&] {
    for (const CellArray& array : arrays) {
      (*file)->write_at(start(array), bytes_of(std::vector{array.bytes}));
    }
    (*file)->write_at(start(arrays.back()) + word + arrays.back().bytes,
                      "\n</AppendedData>\n</VTKFile>\n");
    file->commit();
  });
}

}  // namespace fluxlb::detail
