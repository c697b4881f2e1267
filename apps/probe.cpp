// The state between cell centres.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/apps/detail/support/interpolate.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/apps/output.hpp>

namespace fluxlb {

std::vector<double> probe(const Solver& solver, const Point& point,
                          std::vector<std::string> names) {
  names = detail::or_everything(solver, std::move(names));
  const Grid& grid = solver.grid();
  if (!detail::covers(grid, point)) {
    throw InputError(fmt::format("probe: the point ({}) is outside the domain",
                                 fmt::join(std::span(point).first(grid.dimensions), ", ")));
  }
  const detail::Stencil stencil(grid, point);
  const Box& box = stencil.box;
  std::vector<double> result(detail::components(solver, names).size());
  const std::vector<double> values = detail::read_beyond(
      grid, box, std::ssize(result), [&](const Box& part) { return solver.read(names, part); });
  for (std::int64_t k = 0; k < std::ssize(result); ++k) {
    result[k] = stencil([&](const Cell& cell) { return values[k * box.size() + box.index(cell)]; });
  }
  return result;
}

}  // namespace fluxlb
