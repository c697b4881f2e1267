#include <fluxlb/apps/detail/io/vtk_file.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

#include <fluxlb/apps/detail/io/write_file.hpp>
#include <fluxlb/apps/detail/support/escape.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

static_assert(std::endian::native == std::endian::little);
constexpr std::int64_t word = 8;  // the count of bytes before each array, and a coordinate

struct CellArray {
  std::string name;
  std::vector<std::string> scalars;
  std::int64_t stride = 1;
  std::int64_t offset = 0;
  std::int64_t bytes = 0;
  bool is_tensor = false;  // then its components are named
  bool is_float = false;
};

/// Of a scalar's finite values.
struct ValueRange {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;

  /// A float run keeps its fields less a reference and in units of their own, and may know more.
  bool fits_float() const {
    const double size = std::max(-low, high);
    if (!(size > 0)) return true;
    return size > 1e-30 && size < 1e38 && (low == high || high - low > 1e-4 * size);
  }
};

std::vector<CellArray> lay_out(const Grid& grid, const std::vector<VtkArray>& named,
                               std::int64_t offset) {
  std::vector<CellArray> arrays;
  for (const auto& [name, scalars, is_float] : named) {
    const bool is_vector =
        scalars[0] != name && (std::ssize(scalars) == grid.dimensions ||
                               (scalars.size() == 3 && scalars[2].ends_with('z')));
    const std::int64_t stride = is_vector ? 3 : std::ssize(scalars);
    arrays.push_back({name, scalars, stride, offset,
                      (is_float ? 4 : 8) * stride * grid.box().size(), stride > 1 && !is_vector,
                      is_float});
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
    text += fmt::format(R"(<DataArray type="Float{}" Name="{}" NumberOfComponents="{}")",
                        array.is_float ? 32 : 64, to_xml(array.name), array.stride);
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

/// `values` has a piece of each of the array's scalars in turn.
template <class Real>
void write_tuples(WholeFile& file, std::int64_t start, const CellArray& array, const double* values,
                  std::int64_t first, std::int64_t cells, ValueRange* ranges) {
  std::vector<Real> tuples(cells * array.stride);
  for (std::int64_t k = 0; k < std::ssize(array.scalars); ++k) {
    ValueRange range = ranges[k];
    for (std::int64_t cell = 0; cell < cells; ++cell) {
      const double value = *values++;
      tuples[cell * array.stride + k] = static_cast<Real>(value);
      range = {std::min(range.low, value), std::max(range.high, value)};  // these pass over a NaN
    }
    ranges[k] = range;
  }
  file->write_at(start + first * array.stride * std::int64_t{sizeof(Real)}, bytes_of(tuples));
}

/// An array fits if its largest scalar does: the others are known no better than that.
bool fits_float(const std::vector<ValueRange>& ranges) {
  return std::ranges::max(ranges, {},
                          [](ValueRange each) { return std::max(-each.low, each.high); })
      .fits_float();
}

}  // namespace

const char* vtk_suffix(const Grid& grid) { return is_stretched(grid) ? ".vtr" : ".vti"; }

void require_vtk_path(const std::string& path, const Grid& grid) {
  if (path.ends_with(".vti") && is_stretched(grid))
    throw InputError(path + ": image data cannot hold a stretched grid; end the name with .vtr");
}

// The offsets are known beforehand, so each piece goes straight to its places in the file.
void write_vtk_file(const std::string& path, const Grid& grid, double time,
                    std::vector<VtkArray> named,
                    const std::function<std::vector<double>(const Box&)>& read) {
  require_vtk_path(path, grid);
  std::vector<std::string> coordinates;
  if (is_stretched(grid) || path.ends_with(".vtr")) coordinates = coordinate_blocks(grid);
  const std::string first_data = fmt::format("{}", fmt::join(coordinates, ""));
  const std::vector<CellArray> arrays = lay_out(grid, named, std::ssize(first_data));
  const std::string header = header_of(grid, time, arrays, coordinates);
  const auto start = [&](const CellArray& array) { return std::ssize(header) + array.offset; };
  std::vector<std::vector<ValueRange>> ranges;
  ranges.reserve(arrays.size());
  for (const CellArray& array : arrays) ranges.emplace_back(array.scalars.size());

  std::optional<WholeFile> file;
  on_first_rank([&] { file.emplace(path)->write(header + first_data); });
  for (const Box& piece : pieces(grid.box())) {
    const std::vector<double> values = read(piece);
    on_first_rank([&] {
      const double* next = values.data();
      for (std::size_t k = 0; const CellArray& array : arrays) {
        (array.is_float ? write_tuples<float>
                        : write_tuples<double>)(*file, start(array) + word, array, next,
                                                grid.box().index(piece.lower), piece.size(),
                                                ranges[k++].data());
        next += std::ssize(array.scalars) * piece.size();
      }
    });
  }

  bool is_lossy = false;
  for (std::size_t k = 0; k < named.size(); ++k) {
    if (!named[k].is_float || !on_any_rank(!fits_float(ranges[k]))) continue;
    named[k].is_float = false;
    is_lossy = true;
  }
  if (is_lossy) {
    file.reset();
    return write_vtk_file(path, grid, time, named, read);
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
