#include <fluxlb/backends/detail/observe/observables.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/region.hpp>
#include <fluxlb/backends/detail/storage/measures.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

/// As `Grid::volume`.
Value cell_volume(Graph& graph, const Grid& grid) {
  Value product = graph.one();
  for (int a = 0; a < grid.dimensions; ++a) product = product * graph.leaf(Op::width, a);
  if (!is_curved(grid.geometry)) return product;
  const Value r = graph.leaf(Op::position, grid.dimensions - 1);
  const Value around =
      grid.geometry == Geometry::spherical ? 2 * (r * r + (1.0 / 12) * product * product) : r;
  return 2 * std::numbers::pi * around * product;
}

}  // namespace

std::vector<std::string> Observables::components(const std::string& name) const {
  std::vector<std::string> names;
  for (const Named& scalar : domain_.problem.observable(name)) names.push_back(scalar.name);
  return names;
}

Values Observables::scalars_of(const std::vector<std::string>& names) const {
  Values values;
  for (const std::string& name : names) {
    for (const Named& scalar : domain_.problem.observable(name)) values.push_back(scalar.value);
  }
  return values;
}

const Routine& Observables::routine_for(const Values& results) {
  std::vector<int> nodes;
  for (const Value x : results) nodes.push_back(x.id);
  const auto known = routines_.find(nodes);
  return known != routines_.end() ? known->second : routines_[nodes] = domain_.compile(results);
}

CellReader Observables::reader_of(const Values& results, const Box& box, bool of_means) {
  Problem& problem = domain_.problem;
  const auto shown = [&](const Values& xs, bool as_means) {
    Values state = problem.cell.state;
    for (int i = 0; const Value excess : problem.cell.excess) {
      if (as_means || shows_mean(problem.graph, problem.model, i)) state[i] += excess;
      ++i;
    }
    return routine_for(Substitution().set(Op::state, state)(xs));
  };
  CellReader::Routines routines{shown(results, of_means)};
  Values scalars;
  for (const Value leaf : leaves_of(results, kinds(Op::state_gradient))) {
    if (routines.rows.emplace(leaf.node().a, std::ssize(scalars)).second)
      scalars.push_back(problem.graph[differenced(problem.model, leaf.node().a)]);
  }
  if (!scalars.empty()) routines.state = shown(scalars, false);
  return {domain_, routines, box};
}

CellReader Observables::reader(const std::vector<std::string>& names, const Box& box) {
  return reader_of(scalars_of(names), box);
}

CellReader Observables::population_reader() {
  return reader_of(stored_populations(), domain_.problem.grid.box());
}

std::vector<double> Observables::values(const Values& results, const Box& box, double in_solids) {
  if (intersection(box, domain_.problem.grid.box()).size() != box.size())
    throw InputError("read: the box reaches past the grid");
  const CellReader cells = reader_of(results, box);
  std::vector<double> all;
  together([&] { all = cells.values(box, in_solids); });
  merge_over_ranks(all);
  return all;
}

std::vector<double> Observables::read(const std::vector<std::string>& names, const Box& box) {
  return values(scalars_of(names), box);
}

std::vector<double> Observables::read_exact(const std::vector<std::string>& names, const Box& box) {
  Problem& problem = domain_.problem;
  if (!problem.setup.manufactured) throw InputError("read_exact: the set-up is not manufactured");
  const Values wanted = scalars_of(names);
  Substitution exact;
  exact.set(Op::state, problem.exact_state);
  for (const Value leaf : leaves_of(wanted, kinds(Op::state_gradient))) {
    const Value x = Substitution().set(
        Op::state, problem.exact_state)(problem.graph[differenced(problem.model, leaf.node().a)]);
    if (!x.uses(kinds(Op::state)))
      exact.set(leaf, along_axis(problem.graph, leaf.node().b, {x})(x));
  }
  const Values results = exact(wanted);
  if (!leaves_of(results, kinds(Op::state, Op::state_gradient)).empty())
    throw InputError("read_exact: a baseline's carried fields have no exact solution");
  return values(results, box);
}

Values Observables::stored_populations() const {
  const Model& model = domain_.problem.model;
  return domain_.as_stored(
      leaves(domain_.problem.graph, Op::population, model.scalars(), model.directions()));
}

std::vector<double> Observables::populations(const Box& box) {
  return values(stored_populations(), box, 0);
}

std::vector<Summary> Observables::summaries(const Values& results, bool of_means) {
  const Region region("fluxlb::reduce_cells");
  const CellReader cells = reader_of(results, domain_.problem.grid.box(), of_means);
  std::vector<Summary> all;
  together([&] {
    auto reduction = domain_.reduction<Summary>(cells.size());
    cells.for_each_job(domain_.own,
                       [&](const Box& /*piece*/, const Job& job) { reduction.include(job); });
    all = reduction.tallies();
  });
  return all;
}

std::vector<double> Observables::totals(const std::vector<std::string>& names) {
  const Grid& grid = domain_.problem.grid;
  Values scalars = scalars_of(names);
  for (Value& x : scalars) x = has_equal_faces(grid) ? x : x * cell_volume(*x.graph, grid);
  std::vector<double> sums;
  for (const Summary& each : summaries(scalars, true))
    sums.push_back(each.sum.value() * (has_equal_faces(grid) ? grid.volume({}) : 1));
  sum_over_ranks(sums);
  return sums;
}

std::vector<double> Observables::extrema(const std::vector<std::string>& names) {
  std::vector<double> ends;
  for (const Summary& each : summaries(scalars_of(names), false))
    ends.insert(ends.end(), {-each.low, each.high});
  max_over_ranks(ends);
  // Adding zero drops the sign of a zero, which would depend on the order of the cells.
  for (std::size_t k = 0; k < ends.size(); ++k) ends[k] = (k % 2 == 0 ? -ends[k] : ends[k]) + 0.0;
  return ends;
}

std::vector<BoundaryFlux> Observables::boundary_fluxes() {
  const Region region("fluxlb::reduce_links");
  const std::size_t n = domain_.problem.model.scalars();
  std::vector<double> totals;
  together([&] { totals = outflows().sums(); });
  sum_over_ranks(totals);
  std::vector<BoundaryFlux> fluxes;
  for (const double* next = totals.data(); const Border& border : domain_.borders) {
    fluxes.push_back({border.name, {next, next + n}});
    next += n;
  }
  return fluxes;
}

// What crosses the staircase has the same moment as what crosses the surface, if the flux is
// symmetric.
std::vector<double> Observables::torque(const std::string& boundary, const std::string& field,
                                        const Point& about) {
  Problem& problem = domain_.problem;
  const Grid& grid = problem.grid;
  std::vector<std::string> names;
  for (const Border& border : domain_.borders) names.push_back(border.name);
  const auto wanted = std::ranges::find(names, boundary) - names.begin();
  if (wanted == std::ssize(names)) throw InputError(unknown_name("face or solid", boundary, names));
  const std::vector<Named> vector =
      find_scalars(problem.graph, problem.model, field, Among::fields, "");
  const int components = problem.model.components;
  if (vector.size() < 2 || std::ssize(vector) != components)
    throw InputError(field + " is no vector in two or three dimensions, and has no moment");

  if (std::isnan(about[0] + about[1] + about[2])) throw InputError("torque: the point is NaN");

  const int first = leaves_of({vector[0].value}, kinds(Op::state))[0].node().a;
  const Region region("fluxlb::reduce_links");
  std::vector<double> by_arm;
  together([&] { by_arm = outflows().moments(static_cast<int>(wanted), about); });
  std::vector<double> moments(3);
  for (int b = 0; b < components; ++b) {
    const auto with_arm = [&](int a) {
      return by_arm[a % 3 * problem.model.scalars() + first + b];
    };
    moments[(b + 1) % 3] += with_arm(b + 2);
    moments[(b + 2) % 3] -= with_arm(b + 1);
  }
  sum_over_ranks(moments);
  // What is the same all the way round has a moment only about the axis.
  if (is_curved(grid.geometry))
    moments = {grid.geometry == Geometry::axisymmetric ? moments[0] : 0, 0, 0};
  return components == 3 ? moments : std::vector{moments[2]};
}

}  // namespace fluxlb::detail
