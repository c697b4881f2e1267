#include <fluxlb/apps/detail/io/hdf5_cells.hpp>

#include <algorithm>
#include <cmath>
#include <optional>

#include <fluxlb/apps/detail/io/shared_draft.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/storage/partition.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

constexpr std::int64_t chunk_cells = 1 << 14;
/// That a rank gives to one collective write, each of which is a dozen calls to MPI.
constexpr std::int64_t round_numbers = 1 << 21;

/// One that fits a rank's cells is seldom shared, and so seldom written twice.
Box chunk_of(const Grid& grid, int writers) {
  return pieces(partition_of(grid, writers - 1, writers).box, chunk_cells).front();
}

Hdf5Array create_array(Hdf5File& file, const Hdf5Cells& cells, int writers) {
  const Grid& grid = cells.source.grid;
  return file.create_array(cells.name, grid, cells.has_components ? cells.source.scalars : 0,
                           cells.precision, chunk_of(grid, writers));
}

/// This rank's share of each chunk that it has one in.
std::vector<Box> own_parts(const Grid& grid) {
  const Box chunk = chunk_of(grid, Runtime::ranks());
  const Box own = own_cells(grid);
  Box aligned = own;
  for (int a = 0; a < 3; ++a) aligned.lower[a] -= own.lower[a] % chunk.extent(a);
  std::vector<Box> parts = tiles(aligned, {chunk.extent(0), chunk.extent(1), chunk.extent(2)});
  for (Box& part : parts) part = intersection(part, own);
  return parts;
}

/// Chunks at the grid's upper faces are whole too. Each has a checksum and an entry in an index.
std::int64_t bytes_in_file(const std::vector<Hdf5Cells>& arrays) {
  std::int64_t bytes = 1 << 16;
  for (const Hdf5Cells& cells : arrays) {
    const Grid& grid = cells.source.grid;
    const Box chunk = chunk_of(grid, Runtime::ranks());
    std::int64_t chunks = 1;
    for (int a = 0; a < 3; ++a) chunks *= (grid.cells[a] - 1) / chunk.extent(a) + 1;
    const int number = cells.precision == Precision::double_precision ? 8 : 4;
    bytes += chunks * (chunk.size() * cells.source.scalars * number + 32);
  }
  return bytes;
}

void write_from_first_rank(const std::string& draft, const std::string& path,
                           const std::vector<Hdf5Cells>& arrays) {
  std::optional<Hdf5File> file;
  on_first_rank([&] { file = Hdf5File::open_to_write(draft, path); });
  for (const Hdf5Cells& cells : arrays) {
    std::optional<Hdf5Array> array;
    collect(cells.source, pieces(cells.source.grid.box(), chunk_cells),
            [&](const Box& piece, const std::vector<double>& values) {
              if (!array) array = create_array(file.value(), cells, 1);
              array->write(piece, values);
            });
  }
  on_first_rank([&] { file.value().close(); });
}

void write_in_turn(const std::string& draft, const std::string& path,
                   const std::vector<Hdf5Cells>& arrays) {
  in_turn([&] {
    Hdf5File file = Hdf5File::open_to_write(draft, path);
    for (const Hdf5Cells& cells : arrays) {
      const Grid& grid = cells.source.grid;
      Hdf5Array array = Runtime::rank() == 0 ? create_array(file, cells, Runtime::ranks())
                                             : file.array(cells.name, grid.dimensions);
      for (const Box& part : own_parts(grid)) array.write(part, cells.source.read(part));
    }
    file.close();
  });
}

/// A rank that has failed goes on with the calls, and has nothing in them.
void write_at_once(Hdf5File file, const std::vector<Hdf5Cells>& arrays) {
  Attempts attempt;
  for (const Hdf5Cells& cells : arrays) {
    std::optional<Hdf5Array> array;
    together([&] { array = create_array(file, cells, Runtime::ranks()); });
    const std::vector<Box> parts = pieces(
        own_cells(cells.source.grid), std::max(chunk_cells, round_numbers / cells.source.scalars));
    for (std::size_t round = 0; on_any_rank(round < parts.size()); ++round) {
      std::vector<double> values;
      if (round < parts.size()) attempt([&] { values = cells.source.read(parts[round]); });
      together([&] { array.value().write(values.empty() ? Box() : parts[round], values); });
    }
  }
  together([&] { file.close(); });
  attempt.agree();
}

/// MPI's writes to a full disk can fail without a word, and leave chunks whose checksums are right.
bool holds_own_cells(const std::string& draft, const std::vector<Hdf5Cells>& arrays) {
  const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  try {
    const Hdf5File file = Hdf5File::open(draft);
    for (const Hdf5Cells& cells : arrays) {
      const Hdf5Array array = file.array(cells.name, cells.source.grid.dimensions);
      for (const Box& part : own_parts(cells.source.grid)) {
        if (!std::ranges::equal(array.read(part), cells.source.read(part), same)) return false;
      }
    }
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

void write_hdf5_cells(const std::string& path, const std::function<void(Hdf5File&)>& describe,
                      const std::vector<Hdf5Cells>& arrays) {
  SharedDraft draft(path);
  on_first_rank([&] {
    Hdf5File file = Hdf5File::create(draft.path(), path);
    describe(file);
    file.close();
  });
  if (!draft.is_shared()) {
    write_from_first_rank(draft.path(), path, arrays);
  } else if (std::optional<Hdf5File> file =
                 Hdf5File::open_together(draft.path(), path, bytes_in_file(arrays))) {
    write_at_once(std::move(*file), arrays);
    together([&] {
      if (!holds_own_cells(draft.path(), arrays))
        throw RunError("cannot write " + path + ": it does not read back; is the disk full?");
    });
  } else {
    write_in_turn(draft.path(), path, arrays);
  }
  // The rename outlasts a power cut only if the data reached the disk before it.
  together([&] {
    if (draft.is_shared() || Runtime::rank() == 0) File(draft.path(), path).flush_to_disk();
  });
  draft.commit();
}

}  // namespace fluxlb::detail
