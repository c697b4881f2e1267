#include <fluxlb/apps/detail/io/checkpoint_file.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <sstream>

namespace fluxlb::detail {
namespace {

constexpr const char* format_name = "fluxlb checkpoint";

/// The real numbers of a snapshot, for reading and writing alike.
template <class AnySnapshot, class Visit>
void for_each_attribute(AnySnapshot& snapshot, const Visit& visit) {
  auto& stepping = snapshot.stepping;
  visit("epoch_time", snapshot.epoch_time);
  visit("shift", snapshot.shift);
  visit("units", snapshot.units);
  visit("envelope", snapshot.envelope);
  visit("step", stepping.step);
  visit("longest_step", stepping.longest_step);
  visit("tau", stepping.tau);
  visit("tau_even", stepping.tau_even);
  visit("wave_speed", stepping.wave_speed);
  visit("diffusivity", stepping.diffusivity);
  visit("typical_diffusivity", stepping.typical_diffusivity);
}

void get(const Hdf5File& file, const char* name, double& value) { value = file.number(name); }
void get(const Hdf5File& file, const char* name, std::vector<double>& values) {
  values = file.numbers(name);
}

void require_sound(bool sound, const std::string& path, const char* what) {
  if (!sound) throw InputError(fmt::format("{} is damaged: its {} makes no sense", path, what));
}

void write_list(Hdf5File& file, const std::string& name, const std::vector<double>& numbers) {
  if (numbers.empty()) return;
  const Grid line{.dimensions = 1, .cells = {static_cast<int>(numbers.size()), 1, 1}};
  file.create_array(name, line, 0, Precision::double_precision, pieces(line.box()).front())
      .write(line.box(), numbers);
}

std::vector<double> read_list(const Hdf5File& file, const std::string& name,
                              const std::string& path) {
  if (std::ranges::count(file.array_names(), name) == 0) return {};
  const Hdf5Array array = file.array(name, 1);
  if (array.shape().size() != 1 || array.shape()[0] > INT_MAX)
    throw InputError(fmt::format("{} is damaged: '{}' has the wrong shape", path, name));
  return array.read({{}, {static_cast<int>(array.shape()[0]), 1, 1}});
}

std::string faces_name(int axis) { return fmt::format("faces_{}", "xyz"[axis]); }

Grid read_grid(const Hdf5File& file, const std::string& path) {
  const std::vector<double> cells = file.numbers("cells");
  const std::vector<double> origin = file.numbers("origin");
  const std::vector<double> periodic = file.numbers("periodic");
  Grid grid{.dimensions = static_cast<int>(cells.size()), .spacing = file.number("spacing")};
  require_sound(!cells.empty() && cells.size() <= 3 && origin.size() == cells.size() &&
                    periodic.size() == cells.size() && grid.spacing > 0,
                path, "grid");
  for (int a = 0; a < grid.dimensions; ++a) {
    require_sound(cells[a] >= 1 && cells[a] <= INT_MAX && std::isfinite(origin[a]), path, "grid");
    grid.cells[a] = static_cast<int>(cells[a]);
    grid.origin[a] = origin[a];
    grid.periodic[a] = periodic[a] != 0;
  }
  if (file.number("version") < 4 || file.number("cubes") != 0) return grid;
  GridFaces faces;
  for (int a = 0; a < grid.dimensions; ++a) {
    faces[a] = read_list(file, faces_name(a), path);
    require_sound(std::ssize(faces[a]) - 1 == grid.cells[a] && are_faces(faces[a]), path, "grid");
  }
  set_faces(grid, std::move(faces));
  return grid;
}

}  // namespace

bool is_checkpoint(const Hdf5File& file) {
  return file.has_attribute("format") && file.has_attribute("version") &&
         file.has_attribute("system") && file.text("format") == format_name;
}

CheckpointHeader read_header(const Hdf5File& file, const std::string& path) {
  if (!is_checkpoint(file)) throw InputError(path + " is an HDF5 file, but no checkpoint");
  const double version = file.number("version");
  if (!(version >= 1 && version <= checkpoint_version && version == std::floor(version))) {
    throw InputError(
        fmt::format("{} has the format version {}, but this solver reads versions 1 to {}", path,
                    version, checkpoint_version));
  }
  CheckpointHeader header;
  header.system = file.text("system");
  header.scheme = file.text("scheme");
  header.precision = file.text("precision");
  header.scalars = file.text("scalars");
  header.run = file.text("run");
  header.grid = read_grid(file, path);
  header.geometry = version < 4 ? name_of(Geometry::cartesian) : file.text("geometry");
  header.time = file.number("time");
  std::istringstream names(file.text("parameter_names"));
  for (const double value : file.numbers("parameters")) {
    std::string name;
    names >> name;
    header.parameters[name] = value;
  }

  Snapshot& snapshot = header.snapshot;
  const double steps = file.number("steps");
  const double epoch_steps = file.number("epoch_steps");
  require_sound(epoch_steps >= 0 && epoch_steps <= steps && steps < 0x1p53, path, "step count");
  snapshot.steps = static_cast<std::int64_t>(steps);
  snapshot.epoch_steps = static_cast<std::int64_t>(epoch_steps);
  snapshot.stepping.reason = file.text("step_reason");
  for_each_attribute(snapshot, [&](const char* name, auto& value) { get(file, name, value); });
  snapshot.far_fields = read_list(file, "far_fields", path);
  snapshot.chosen = read_list(file, "chosen", path);
  snapshot.stepping.weights = read_list(file, "weights", path);
  require_sound(
      std::ranges::all_of(snapshot.stepping.weights, [](double w) { return w > 0 && w < 1; }), path,
      "lattice");
  snapshot.format = static_cast<int>(version);
  if (snapshot.format > 1) snapshot.pacing = file.numbers("pacing");
  require_sound(snapshot.stepping.step > 0 && std::isfinite(snapshot.stepping.step) &&
                    std::isfinite(snapshot.epoch_time) && std::isfinite(header.time),
                path, "time");
  return header;
}

void write_header(Hdf5File& file, const CheckpointHeader& header) {
  file.set("format", std::string(format_name));
  file.set("version", checkpoint_version);
  file.set("system", header.system);
  file.set("scheme", header.scheme);
  file.set("precision", header.precision);
  file.set("scalars", header.scalars);
  file.set("run", header.run);

  const Grid& grid = header.grid;
  const auto by_axis = [&](const auto& all) {
    return std::vector<double>(all.begin(), all.begin() + grid.dimensions);
  };
  file.set("cells", by_axis(grid.cells));
  file.set("origin", by_axis(grid.origin));
  file.set("periodic", by_axis(grid.periodic));
  file.set("spacing", grid.spacing);
  file.set("geometry", header.geometry);
  file.set("cubes", grid.has_cubes() ? 1 : 0);
  for (int a = 0; a < grid.dimensions && !grid.has_cubes(); ++a)
    write_list(file, faces_name(a), (*grid.faces)[a]);
  write_list(file, "far_fields", header.snapshot.far_fields);
  write_list(file, "chosen", header.snapshot.chosen);
  write_list(file, "weights", header.snapshot.stepping.weights);
  file.set("time", header.time);

  std::string names;
  std::vector<double> values;
  for (const auto& [name, value] : header.parameters) {
    names += (names.empty() ? "" : " ") + name;
    values.push_back(value);
  }
  file.set("parameter_names", names);
  file.set("parameters", values);

  file.set("steps", static_cast<double>(header.snapshot.steps));
  file.set("epoch_steps", static_cast<double>(header.snapshot.epoch_steps));
  file.set("pacing", header.snapshot.pacing);
  file.set("step_reason", header.snapshot.stepping.reason);
  for_each_attribute(header.snapshot,
                     [&](const char* name, const auto& value) { file.set(name, value); });
}

}  // namespace fluxlb::detail
