#include <fluxlb/apps/detail/io/hdf5.hpp>

#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <utility>

#include <fluxlb/apps/detail/io/read_file.hpp>
#include <fluxlb/apps/detail/io/write_file.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/mpi.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

// In 1.10.8, rank 0 writes all of an array with checksums before the others may write theirs.
#if defined(H5_HAVE_PARALLEL) && defined(FLUXLB_HAS_MPI) && H5_VERSION_GE(1, 14, 0)
#define FLUXLB_PARALLEL_HDF5
#endif

constexpr hssize_t max_attribute_size = 1 << 16;

void start_library() {
  H5dont_atexit();  // its handler crashes on a file that could not be closed, as on a full disk
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Hdf5Handle owned(hid_t id) {
  return {new std::int64_t(id), [](const std::int64_t* held) {
            if (*held >= 0) H5Idec_ref(*held);
            delete held;
          }};
}

/// Locks fail on some clusters' file systems, and a file gets its name only once it is whole.
Hdf5Handle access_without_locks() {
  start_library();
  Hdf5Handle access = owned(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  H5Pset_file_locking(*access, false, true);
#else
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
  return access;
}

Hdf5Handle access_for_writing() {
  Hdf5Handle access = access_without_locks();
  H5Pset_libver_bounds(*access, H5F_LIBVER_V110, H5F_LIBVER_V110);  // all metadata has checksums
  H5Pset_cache(*access, 0, 1, 0, 1);  // with no cache, a failed write is reported at once
  errno = 0;
  return access;
}

Hdf5Handle transfer_to([[maybe_unused]] hid_t dataset) {
  Hdf5Handle transfer = owned(H5Pcreate(H5P_DATASET_XFER));
#ifdef FLUXLB_PARALLEL_HDF5
  const Hdf5Handle file = owned(H5Iget_file_id(dataset));
  if (H5Pget_driver(*owned(H5Fget_access_plist(*file))) == H5FD_MPIO)
    H5Pset_dxpl_mpio(*transfer, H5FD_MPIO_COLLECTIVE);
#endif
  return transfer;
}

void check_read(bool success, const std::string& path, const std::string& what) {
  if (!success) throw InputError(fmt::format("{} is damaged: cannot read '{}'", path, what));
}

void check_write(std::int64_t status, const std::string& path) {
  if (status < 0) fail_to_write(path);
}

/// From x, y, z to the order on disk.
std::vector<hsize_t> on_disk(const Cell& cell, int dimensions, bool has_components, hsize_t last) {
  std::vector<hsize_t> axes(cell.rend() - dimensions, cell.rend());
  if (has_components) axes.push_back(last);
  return axes;
}

Cell extents(const Box& box) { return {box.extent(0), box.extent(1), box.extent(2)}; }

/// The box as a space in memory, and as a part of the array.
std::pair<Hdf5Handle, Hdf5Handle> spaces(hid_t dataset, const Box& box, int dimensions,
                                         const std::vector<std::int64_t>& shape) {
  const bool has_components = std::ssize(shape) > dimensions;
  const auto start = on_disk(box.lower, dimensions, has_components, 0);
  const auto count = on_disk(extents(box), dimensions, has_components, shape.back());
  const Hdf5Handle part = owned(H5Dget_space(dataset));
  H5Sselect_hyperslab(*part, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr);
  if (box.size() > 0)
    return {owned(H5Screate_simple(static_cast<int>(count.size()), count.data(), nullptr)), part};
  H5Sselect_none(*part);
  return {part, part};
}

/// In blocks of a cache line's columns, whose rows may be a power of two apart.
template <class Real>
void transpose(const double* values, std::size_t rows, std::size_t columns, Real* result) {
  constexpr std::size_t block = 8;

  for (std::size_t first = 0; first < columns; first += block) {
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t j = first; j < std::min(first + block, columns); ++j)
        result[j * rows + i] = static_cast<Real>(values[i * columns + j]);
    }
  }
}

void set_attribute(hid_t file, const std::string& path, const std::string& name, hid_t type,
                   const Hdf5Handle& space, const void* data) {
  const Hdf5Handle attribute =
      owned(H5Acreate2(file, name.c_str(), type, *space, H5P_DEFAULT, H5P_DEFAULT));
  check_write(*attribute, path);
  if (data != nullptr) check_write(H5Awrite(*attribute, type, data), path);
}

}  // namespace

Hdf5Array::Hdf5Array(Hdf5Handle dataset, int dimensions, std::string path, std::string name)
    : dataset_(std::move(dataset)),
      dimensions_(dimensions),
      path_(std::move(path)),
      name_(std::move(name)) {
  std::array<hsize_t, H5S_MAX_RANK> axes{};
  const int rank = H5Sget_simple_extent_dims(*owned(H5Dget_space(*dataset_)), axes.data(), nullptr);
  check_read(rank >= 0, path_, name_);
  shape_.assign(axes.begin(), axes.begin() + rank);
}

std::vector<double> Hdf5Array::read(const Box& box) const {
  std::vector<double> values(box.size() * components());
  if (values.empty()) return values;
  const auto [memory, part] = spaces(*dataset_, box, dimensions_, shape_);
  const auto by_cell = std::make_unique_for_overwrite<double[]>(values.size());
  check_read(H5Dread(*dataset_, H5T_NATIVE_DOUBLE, *memory, *part, H5P_DEFAULT, by_cell.get()) >= 0,
             path_, name_);
  transpose(by_cell.get(), box.size(), components(), values.data());
  return values;
}

void Hdf5Array::write(const Box& box, std::span<const double> values) {
  const auto [memory, part] = spaces(*dataset_, box, dimensions_, shape_);
  const auto write_as = [&, &memory = memory, &part = part]<class Real>(Real /*type*/, hid_t type) {
    const auto by_cell = std::make_unique_for_overwrite<Real[]>(values.size());
    transpose(values.data(), components(), box.size(), by_cell.get());
    check_write(H5Dwrite(*dataset_, type, *memory, *part, *transfer_to(*dataset_), by_cell.get()),
                path_);
  };
  if (H5Tget_size(*owned(H5Dget_type(*dataset_))) == sizeof(float)) {
    write_as(0.0F, H5T_NATIVE_FLOAT);
  } else {
    write_as(0.0, H5T_NATIVE_DOUBLE);
  }
}

bool Hdf5File::recognises(const std::string& path) {
  start_library();
  return H5Fis_hdf5(path.c_str()) > 0;
}

Hdf5File Hdf5File::open(const std::string& path) {
  require_readable(path);
  if (!recognises(path)) throw InputError(path + " is damaged or no HDF5 file");
  const Hdf5Handle access = access_without_locks();
  H5Pset_cache(*access, 0, 521, std::size_t{5} << 20, 1);  // boxes need not match the chunks
  const Hdf5Handle file = owned(H5Fopen(path.c_str(), H5F_ACC_RDONLY, *access));
  if (*file < 0) throw InputError(path + " is damaged, cut short or still being written");
  return {file, path};
}

Hdf5File Hdf5File::create(const std::string& path, const std::string& name) {
  const Hdf5Handle access = access_for_writing();
  const Hdf5Handle file = owned(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, *access));
  check_write(*file, name);
  return {file, name};
}

Hdf5File Hdf5File::open_to_write(const std::string& path, const std::string& name) {
  const Hdf5Handle file = owned(H5Fopen(path.c_str(), H5F_ACC_RDWR, *access_for_writing()));
  check_write(*file, name);
  return {file, name};
}

std::optional<Hdf5File> Hdf5File::open_together([[maybe_unused]] const std::string& path,
                                                [[maybe_unused]] const std::string& name,
                                                [[maybe_unused]] std::int64_t bytes) {
#ifdef FLUXLB_PARALLEL_HDF5
  if (on_any_rank(Runtime::rank() == 0 && !reserve_room(path, bytes))) return {};
  const Hdf5Handle access = access_for_writing();
  H5Pset_fapl_mpio(*access, communicator(), MPI_INFO_NULL);
  H5Pset_all_coll_metadata_ops(*access, true);
  const Hdf5Handle file = owned(H5Fopen(path.c_str(), H5F_ACC_RDWR, *access));
  if (!on_any_rank(*file < 0)) return Hdf5File(file, name);
#endif
  return {};
}

bool Hdf5File::has_attribute(const std::string& name) const {
  const htri_t exists = H5Aexists(*file_, name.c_str());
  check_read(exists >= 0, path_, name);
  return exists > 0;
}

std::vector<double> Hdf5File::numbers(const std::string& attribute) const {
  const Hdf5Handle handle = owned(H5Aopen(*file_, attribute.c_str(), H5P_DEFAULT));
  const hssize_t count = H5Sget_simple_extent_npoints(*owned(H5Aget_space(*handle)));
  check_read(count >= 0 && count <= max_attribute_size, path_, attribute);
  std::vector<double> values(count);
  check_read(count == 0 || H5Aread(*handle, H5T_NATIVE_DOUBLE, values.data()) >= 0, path_,
             attribute);
  return values;
}

double Hdf5File::number(const std::string& attribute) const {
  const std::vector<double> values = numbers(attribute);
  check_read(values.size() == 1, path_, attribute);
  return values[0];
}

std::string Hdf5File::text(const std::string& attribute) const {
  const Hdf5Handle handle = owned(H5Aopen(*file_, attribute.c_str(), H5P_DEFAULT));
  const Hdf5Handle type = owned(H5Aget_type(*handle));
  check_read(H5Tget_class(*type) == H5T_STRING && H5Tget_size(*type) <= max_attribute_size &&
                 H5Sget_simple_extent_npoints(*owned(H5Aget_space(*handle))) == 1,
             path_, attribute);
  if (H5Tis_variable_str(*type) > 0) {  // as h5py writes them
    char* chars = nullptr;
    check_read(H5Aread(*handle, *type, static_cast<void*>(&chars)) >= 0, path_, attribute);
    const std::unique_ptr<char, herr_t (*)(void*)> guard(chars, H5free_memory);
    return chars != nullptr ? chars : "";
  }
  std::vector<char> chars(H5Tget_size(*type) + 1);
  check_read(H5Aread(*handle, *type, chars.data()) >= 0, path_, attribute);
  return chars.data();
}

void Hdf5File::set(const std::string& attribute, const std::vector<double>& numbers) {
  const hsize_t count = numbers.size();
  set_attribute(*file_, path_, attribute, H5T_NATIVE_DOUBLE,
                owned(H5Screate_simple(1, &count, nullptr)), count > 0 ? numbers.data() : nullptr);
}

void Hdf5File::set(const std::string& attribute, double number) {
  set_attribute(*file_, path_, attribute, H5T_NATIVE_DOUBLE, owned(H5Screate(H5S_SCALAR)), &number);
}

void Hdf5File::set(const std::string& attribute, const std::string& text) {
  const Hdf5Handle type = owned(H5Tcopy(H5T_C_S1));
  H5Tset_size(*type, text.size() + 1);
  H5Tset_cset(*type, H5T_CSET_UTF8);
  set_attribute(*file_, path_, attribute, *type, owned(H5Screate(H5S_SCALAR)), text.c_str());
}

std::vector<std::string> Hdf5File::array_names() const {
  std::vector<std::string> names;
  const auto collect = [](hid_t root, const char* name, const H5L_info_t*, void* found) -> herr_t {
    if (*owned(H5Dopen2(root, name, H5P_DEFAULT)) >= 0) {
      static_cast<std::vector<std::string>*>(found)->emplace_back(name);
    }
    return 0;
  };
  check_read(H5Lvisit(*file_, H5_INDEX_NAME, H5_ITER_INC, collect, &names) >= 0, path_, "/");
  return names;
}

Hdf5Array Hdf5File::array(const std::string& name, int dimensions) const {
  const Hdf5Handle dataset = owned(H5Dopen2(*file_, name.c_str(), H5P_DEFAULT));
  check_read(*dataset >= 0, path_, name);
  const H5T_class_t kind = H5Tget_class(*owned(H5Dget_type(*dataset)));
  if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM) {
    throw InputError(fmt::format("'{}' in {} does not hold real numbers", name, path_));
  }
  return {dataset, dimensions, path_, name};
}

Hdf5Array Hdf5File::create_array(const std::string& name, const Grid& grid, int components,
                                 Precision precision, const Box& chunk) {
  const auto shape = on_disk(grid.cells, grid.dimensions, components > 0, components);
  const auto chunk_shape = on_disk(extents(chunk), grid.dimensions, components > 0, components);
  const int rank = static_cast<int>(shape.size());
  const Hdf5Handle links = owned(H5Pcreate(H5P_LINK_CREATE));
  H5Pset_create_intermediate_group(*links, 1);
  const Hdf5Handle layout = owned(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_chunk(*layout, rank, chunk_shape.data());
  H5Pset_fletcher32(*layout);
  const hid_t type = precision == Precision::double_precision ? H5T_IEEE_F64LE : H5T_IEEE_F32LE;
  const Hdf5Handle space = owned(H5Screate_simple(rank, shape.data(), nullptr));
  const Hdf5Handle dataset =
      owned(H5Dcreate2(*file_, name.c_str(), type, *space, *links, *layout, H5P_DEFAULT));
  check_write(*dataset, path_);
  return {dataset, grid.dimensions, path_, name};
}

// Closing may be collective, so a flush that fails does not skip it.
void Hdf5File::close() {
  const herr_t flushed = H5Fflush(*file_, H5F_SCOPE_LOCAL);
  H5Iinc_ref(*file_);  // so that the last reference is dropped where its result is seen
  const hid_t file = *std::exchange(file_, nullptr);
  check_write(std::min(flushed, H5Fclose(file)), path_);
}

}  // namespace fluxlb::detail
