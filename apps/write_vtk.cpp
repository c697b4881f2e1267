#include <fluxlb/apps/detail/io/vtk_file.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/output.hpp>

namespace fluxlb {

void write_vtk(const Solver& solver, const std::string& path, std::vector<std::string> names) {
  write_vtk(solver, path, std::move(names), Precision::double_precision);
}

void write_vtk(const Solver& solver, const std::string& path, std::vector<std::string> names,
               Precision precision) {
  names = detail::or_everything(solver, std::move(names));
  std::vector<detail::VtkArray> arrays;
  arrays.reserve(names.size());
  for (const std::string& name : names)
    arrays.push_back({name, solver.components(name), precision == Precision::single_precision});
  detail::write_vtk_file(path, detail::tidy_time(solver.time()), arrays,
                         detail::fields_of(solver, names));
}

}  // namespace fluxlb
