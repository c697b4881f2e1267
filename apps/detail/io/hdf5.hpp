// The little of HDF5 that is needed: attributes of the root, and arrays with an entry per cell.
// Failures to read throw InputError, and failures to write RunError.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <fluxlb/backends/setup.hpp>

namespace fluxlb::detail {

/// An HDF5 identifier, closed with its last copy.
using Hdf5Handle = std::shared_ptr<const std::int64_t>;

/// On disk, z runs slowest, and the components, if there is an axis for them, fastest. In memory
/// the components run slowest.
class Hdf5Array {
 public:
  const std::vector<std::int64_t>& shape() const { return shape_; }
  std::int64_t components() const { return std::ssize(shape_) > dimensions_ ? shape_.back() : 1; }

  std::vector<double> read(const Box& box) const;
  /// In a file that the ranks have opened together this is collective, and the box may be empty.
  void write(const Box& box, std::span<const double> values);

 private:
  friend class Hdf5File;
  Hdf5Array(Hdf5Handle dataset, int dimensions, std::string path, std::string name);

  Hdf5Handle dataset_;
  int dimensions_;
  std::string path_;
  std::string name_;
  std::vector<std::int64_t> shape_;
};

class Hdf5File {
 public:
  static bool recognises(const std::string& path);
  static Hdf5File open(const std::string& path);
  /// `name` is what messages call it.
  static Hdf5File create(const std::string& path, const std::string& name);
  static Hdf5File open_to_write(const std::string& path, const std::string& name);
  /// Collective. Nothing unless HDF5 is parallel, MPI can open the file, and there is room for so
  /// many `bytes`: a collective write that fails may never return.
  static std::optional<Hdf5File> open_together(const std::string& path, const std::string& name,
                                               std::int64_t bytes);

  bool has_attribute(const std::string& name) const;
  std::vector<double> numbers(const std::string& attribute) const;
  double number(const std::string& attribute) const;
  std::string text(const std::string& attribute) const;
  void set(const std::string& attribute, const std::vector<double>& numbers);
  void set(const std::string& attribute, double number);
  void set(const std::string& attribute, const std::string& text);

  /// Their full paths, without the leading slash.
  std::vector<std::string> array_names() const;
  Hdf5Array array(const std::string& name, int dimensions) const;
  /// With no axis for `components` if that is 0. It is best written in boxes like `chunk`.
  Hdf5Array create_array(const std::string& name, const Grid& grid, int components,
                         Precision precision, const Box& chunk);
  /// Its arrays must be gone.
  void close();

 private:
  Hdf5File(Hdf5Handle file, std::string path) : file_(std::move(file)), path_(std::move(path)) {}

  Hdf5Handle file_;
  std::string path_;
};

}  // namespace fluxlb::detail
