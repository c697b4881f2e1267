#include <fluxlb/apps/checkpoint.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include <cmath>

#include <fluxlb/apps/detail/io/checkpoint_file.hpp>

#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/backends/detail/kernel/compiled_system.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/region.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>

namespace fluxlb {
namespace detail {
namespace {

/// What a checkpoint must share with the run that takes it up.
CheckpointHeader identity(const CompiledSystem& system, Precision precision, const Setup& setup) {
  const Model& model = *system.model;
  CheckpointHeader header;
  header.system = model.name.view();
  header.geometry = name_of(model.geometry);
  header.scheme = in_words(setup.scheme);
  header.precision = in_words(precision);
  header.scalars = fmt::format("{}", fmt::join(scalar_names(model.fields, model.components), " "));
  return header;
}

int population_count(const CompiledSystem& system, Scheme scheme) {
  const Model& model = *system[scheme].model;
  return model.scalars() * model.directions();
}

std::string array_name(const Symbol& field) { return "fields/" + std::string(field.name.view()); }

void require_same_system(const CheckpointHeader& found, const CheckpointHeader& wanted,
                         const std::string& path) {
  const auto require = [&](const char* what, const std::string& theirs, const std::string& ours) {
    if (theirs == ours) return;
    throw InputError(fmt::format("{} is a checkpoint with the {} '{}', but this run has '{}'", path,
                                 what, theirs, ours));
  };
  require("system", found.system, wanted.system);
  require("geometry", found.geometry, wanted.geometry);
  require("fields", found.scalars, wanted.scalars);
  require("--scheme", found.scheme, wanted.scheme);
  require("--precision", found.precision, wanted.precision);
}

bool have_same_cells(const Grid& found, const Grid& wanted) {
  if (found.cells != wanted.cells) return false;
  for (int a = 0; a < found.dimensions; ++a) {
    const int stride = found.has_cubes() && wanted.has_cubes() ? found.cells[a] : 1;
    for (int i = 0; i <= found.cells[a]; i += stride) {
      const double slack = 1e-9 * wanted.spacing + (i > 0 ? 1e-12 * wanted.length(a) : 0);
      if (!(std::abs(found.face(a, i) - wanted.face(a, i)) <= slack)) return false;
    }
  }
  return true;
}

void require_same_grid(const Grid& found, const Model& model, const Setup& setup,
                       const std::string& path) {
  if (model.dimensions != found.dimensions || std::ssize(setup.domain.cells) != found.dimensions)
    throw InputError(fmt::format("{} is a checkpoint of a {}D grid", path, found.dimensions));
  const Grid wanted = make_grid(with_axis(setup, model), model);
  if (!have_same_cells(found, wanted)) {
    throw InputError(fmt::format("{} is a checkpoint of a grid of {}, but this run has {}", path,
                                 in_words(found), in_words(wanted)));
  }
  for (int a = 0; const std::string& axis : axis_names(found.dimensions)) {
    const bool periodic = found.periodic[a];
    if (periodic == wanted.periodic[a++]) continue;
    throw InputError(
        fmt::format("{} is a checkpoint of a grid that is {}periodic along {}, unlike "
                    "this run's",
                    path, periodic ? "" : "not ", axis));
  }
}

Hdf5Array array_on_grid(const Hdf5File& file, const std::string& name, const Grid& grid,
                        int components, const std::string& path) {
  Hdf5Array array = file.array(name, grid.dimensions);
  std::vector<std::int64_t> shape(grid.cells.rend() - grid.dimensions, grid.cells.rend());
  if (components > 0) shape.push_back(components);
  if (array.shape() != shape) {
    throw InputError(fmt::format("{} is damaged: '{}' has the wrong shape", path, name));
  }
  return array;
}

int stored_components(const Symbol& field) { return field.rank == 0 ? 0 : field.size; }

/// Fields are NaN in solids, both in the file and in the solver.
void require_same_solids(const Solver& solver, const Hdf5Array& stored, const std::string& path) {
  const Grid& grid = solver.grid();
  const std::string name(solver.system().model->fields.symbols[0].name.view());
  const CellSource field = fields_of(solver, {name});
  together([&] {
    for (const Box& piece : pieces(own_cells(grid), 1 << 14)) {
      const std::vector<double> ours = field.read(piece);
      const std::vector<double> theirs = stored.read(piece);
      for (std::int64_t k = 0; k < piece.size(); ++k) {
        if (std::isnan(ours[k]) == std::isnan(theirs[k])) continue;
        const Point x = grid.centre(piece.cell(k));
        throw InputError(fmt::format(
            "{} is a checkpoint with other solids: the cell at ({:.6g}) is {}solid in it", path,
            fmt::join(std::span(x).first(grid.dimensions), ", "),
            std::isnan(theirs[k]) ? "" : "not "));
      }
    }
  });
}

}  // namespace

void write_checkpoint(const Solver& solver, const std::string& path, const std::string& run,
                      const std::function<void(Hdf5File&)>& add, std::vector<Hdf5Cells> arrays) {
  const Region region("fluxlb::checkpoint");
  solver.check();
  const Model& model = *solver.system().model;
  const Grid& grid = solver.grid();
  CheckpointHeader header = identity(solver.system(), solver.precision(), solver.setup());
  header.run = run;
  header.grid = grid;
  header.time = tidy_time(solver.time());
  header.parameters = parameter_constants(model, solver.setup());
  header.snapshot = solver.snapshot();

  for (const Symbol& field : model.fields.symbols)
    arrays.push_back(
        {array_name(field), fields_of(solver, {std::string(field.name.view())}), field.rank > 0});
  arrays.push_back({"populations", populations_of(solver), true, solver.precision()});
  const auto describe = [&](Hdf5File& file) {
    write_header(file, header);
    if (add) add(file);
  };
  write_hdf5_cells(path, describe, arrays);
}

Solver restart(const CompiledSystem& system, Precision precision, const Setup& setup,
               const std::string& path) {
  CheckpointHeader header;
  std::vector<Hdf5Array> arrays;  // the populations, then the first field
  together([&] {
    const Hdf5File file = Hdf5File::open(path);
    header = read_header(file, path);
    require_same_system(header, identity(system, precision, setup), path);
    require_same_grid(header.grid, *system.model, setup, path);

    const Symbol& field = system.model->fields.symbols[0];
    const int count = population_count(system, setup.scheme);
    arrays = {array_on_grid(file, "populations", header.grid, count, path),
              array_on_grid(file, array_name(field), header.grid, stored_components(field), path)};
  });
  Constants earlier = parameter_constants(*system.model, {});
  for (const auto& [name, value] : header.parameters) earlier[name] = value;
  for (const std::string& name : scalar_names(system.model->parameters, system.model->components))
    header.snapshot.parameters.push_back(earlier.at(name));
  Solver solver(system, precision, setup, header.snapshot,
                [&](const Box& box, std::span<double> values) {
                  std::ranges::copy(arrays.front().read(box), values.begin());
                });
  require_same_solids(solver, arrays.back(), path);
  return solver;
}

}  // namespace detail

void write_checkpoint(const Solver& solver, const std::string& path) {
  detail::write_checkpoint(solver, path, "", {}, {});
}

}  // namespace fluxlb
