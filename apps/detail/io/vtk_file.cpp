#include <fluxlb/apps/detail/io/vtk_file.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

#include <fluxlb/apps/detail/io/shared_draft.hpp>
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

  double size() const { return std::max(-low, high); }
  /// A float run keeps its fields less a reference and in units of their own, and may know more.
  bool fits_float() const {
    if (!(size() > 0)) return true;
    return size() > 1e-30 && size() < 1e38 && (low == high || high - low > 1e-4 * size());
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

/// `values` has the piece of each of the array's scalars in turn.
template <class Real>
void write_tuples(File& file, std::int64_t start, const CellArray& array, const Box& all,
                  const Box& piece, const double* values) {
  std::vector<Real> tuples(piece.size() * array.stride);
  for (std::int64_t k = 0; k < std::ssize(array.scalars); ++k) {
    for (std::int64_t cell = 0; cell < piece.size(); ++cell)
      tuples[cell * array.stride + k] = static_cast<Real>(*values++);
  }
  std::int64_t run = piece.extent(0);  // cells that follow each other in the file
  for (int a = 0; a < 2 && piece.extent(a) == all.extent(a); ++a) run *= piece.extent(a + 1);
  const std::int64_t bytes = array.stride * std::int64_t{sizeof(Real)};
  for (std::int64_t first = 0; first < piece.size(); first += run) {
    file.write_at(start + all.index(piece.cell(first)) * bytes,
                  bytes_of(tuples).substr(first * bytes, run * bytes));
  }
}

/// An array fits if its largest scalar does: the others are known no better than that.
void keep_doubles_where_needed(std::vector<VtkArray>& named, const CellSource& source) {
  if (std::ranges::none_of(named, &VtkArray::is_float)) return;
  std::vector<double> ends(2 * static_cast<std::size_t>(source.scalars), -HUGE_VAL);
  together([&] {
    for (const Box& piece : pieces(own_cells(source.grid))) {
      const std::vector<double> values = source.read(piece);
      for (std::size_t k = 0; 2 * k < ends.size(); ++k) {
        ValueRange range{-ends[2 * k], ends[2 * k + 1]};
        for (const double value : std::span(values).subspan(k * piece.size(), piece.size()))
          range = {std::min(range.low, value),
                   std::max(range.high, value)};  // these pass over a NaN
        ends[2 * k] = -range.low;
        ends[2 * k + 1] = range.high;
      }
    }
  });
  max_over_ranks(ends);
  for (std::size_t k = 0; VtkArray & array : named) {
    ValueRange largest;
    for (const std::size_t last = k + 2 * array.scalars.size(); k < last; k += 2) {
      const ValueRange range{-ends[k], ends[k + 1]};
      if (range.size() > largest.size()) largest = range;
    }
    array.is_float = array.is_float && largest.fits_float();
  }
}

}  // namespace

const char* vtk_suffix(const Grid& grid) { return is_stretched(grid) ? ".vtr" : ".vti"; }

void require_vtk_path(const std::string& path, const Grid& grid) {
  if (path.ends_with(".vti") && is_stretched(grid))
    throw InputError(path + ": image data cannot hold a stretched grid; end the name with .vtr");
}

// The offsets are known beforehand, so each piece goes straight to its places in the file.
void write_vtk_file(const std::string& path, double time, std::vector<VtkArray> named,
                    const CellSource& source) {
  const Grid& grid = source.grid;
  require_vtk_path(path, grid);
  keep_doubles_where_needed(named, source);
  std::vector<std::string> coordinates;
  if (is_stretched(grid) || path.ends_with(".vtr")) coordinates = coordinate_blocks(grid);
  const std::string first_data = fmt::format("{}", fmt::join(coordinates, ""));
  const std::vector<CellArray> arrays = lay_out(grid, named, std::ssize(first_data));
  const std::string header = header_of(grid, time, arrays, coordinates);
  const auto start = [&](const CellArray& array) { return std::ssize(header) + array.offset; };

  SharedDraft draft(path);
  on_first_rank([&] {
    File file(draft.path(), path);
    file.write(header + first_data);
    for (const CellArray& array : arrays)
      file.write_at(start(array), bytes_of(std::vector{array.bytes}));
    file.write_at(start(arrays.back()) + word + arrays.back().bytes,
                  "\n</AppendedData>\n</VTKFile>\n");
    file.close();
  });

  std::optional<File> file;
  const auto write = [&](const Box& piece, const std::vector<double>& values) {
    if (!file) file.emplace(draft.path(), path);
    for (const double* next = values.data(); const CellArray& array : arrays) {
      (array.is_float ? write_tuples<float> : write_tuples<double>)(*file, start(array) + word,
                                                                    array, grid.box(), piece, next);
      next += std::ssize(array.scalars) * piece.size();
    }
  };
  if (!draft.is_shared()) collect(source, pieces(grid.box()), write);
  together([&] {
    for (const Box& piece : pieces(draft.is_shared() ? own_cells(grid) : Box()))
      write(piece, source.read(piece));
    if (file) file->close();
  });
  draft.commit();
}

}  // namespace fluxlb::detail
