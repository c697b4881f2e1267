#include <fluxlb/apps/detail/io/cell_table.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/output.hpp>

namespace fluxlb {

void write_csv(const Solver& solver, const std::string& path, std::vector<std::string> names) {
  names = detail::or_everything(solver, std::move(names));
  detail::write_cell_table(path, detail::components(solver, names),
                           detail::fields_of(solver, names));
}

}  // namespace fluxlb
