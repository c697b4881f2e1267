#include <fluxlb/backends/detail/engine/observables.hpp>

#include <numeric>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

constexpr std::int64_t piece_cells = 1 << 14;

/// Adds each of the runs that `values` consists of to its own sum.
void add_runs(const std::vector<double>& values, std::vector<long double>& sums) {
  const std::ptrdiff_t length = std::ssize(values) / std::max<std::ptrdiff_t>(std::ssize(sums), 1);
  for (auto run = values.begin(); long double& sum : sums) {
    sum += std::accumulate(run, run + length, 0.0L);
    run += length;
  }
}

std::vector<double> over_all_ranks(const std::vector<long double>& sums) {
  std::vector<double> totals(sums.begin(), sums.end());
  sum_over_ranks(totals);
  return totals;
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

std::vector<double> Observables::gather(const Values& results, const Box& box, double in_solids) {
  if (intersection(box, domain_.problem.grid.box()).size() != box.size())
    throw InputError("read: the box reaches past the grid");
  const Routine& routine = routine_for(results);
  std::vector<double> all(routine.size() * box.size());
  together([&] {
    for (const Box& piece : pieces(intersection(box, domain_.own), piece_cells)) {
      std::vector<double> values = domain_.values(routine, piece);
      domain_.solids.blank(piece, values, in_solids);
      for (int k = 0; k < routine.size(); ++k)
        copy_cells(piece, piece, &values[k * piece.size()], box, &all[k * box.size()]);
    }
  });
  merge_over_ranks(all);
  return all;
}

std::vector<double> Observables::read(const std::vector<std::string>& names, const Box& box) {
  return gather(domain_.problem.from_populations(scalars_of(names)), box, absent);
}

std::vector<double> Observables::read_exact(const std::vector<std::string>& names, const Box& box) {
  Problem& problem = domain_.problem;
  if (!problem.setup.manufactured) throw InputError("read_exact: the set-up is not manufactured");
  Substitution exact;
  exact.set(Op::state, problem.exact_state);
  for (int a = 0; a < problem.grid.dimensions; ++a) {
    for (int i = 0; const Value slope : along_axis(problem.graph, a, {})(problem.exact_state)) {
      exact.set(problem.graph.leaf(Op::state_gradient, i++, a), slope);
    }
  }
  const Values results = exact(scalars_of(names));
  if (!leaves_of(results, kinds(Op::state, Op::state_gradient)).empty())
    throw InputError("read_exact: a baseline's carried fields have no exact solution");
  return gather(results, box, absent);
}

std::vector<double> Observables::populations(const Box& box) {
  const Model& model = domain_.problem.model;
  return gather(domain_.as_stored(leaves(domain_.problem.graph, Op::population, model.scalars(),
                                         model.directions())),
                box, 0);
}

std::vector<double> Observables::totals(const std::vector<std::string>& names) {
  const Grid& grid = domain_.problem.grid;
  const Routine& routine = routine_for(domain_.problem.from_populations(scalars_of(names)));
  std::vector<long double> sums(routine.size());
  together([&] {
    for (const Box& piece : pieces(domain_.own, piece_cells)) {
      std::vector<double> values = domain_.values(routine, piece);
      domain_.solids.blank(piece, values, 0);
      add_runs(values, sums);
    }
  });
  for (int a = 0; a < grid.dimensions; ++a) {
    for (long double& sum : sums) sum *= grid.spacing;
  }
  return over_all_ranks(sums);
}

std::vector<BoundaryFlux> Observables::boundary_fluxes() {
  std::vector sums(domain_.borders.size(),
                   std::vector<long double>(domain_.problem.model.scalars()));
  together([&] {
    for (int g = 0; const Links& links : domain_.links)
      add_runs(domain_.values(routine_for(rules_[g++].outflow), links), sums[links.border]);
  });
  std::vector<BoundaryFlux> fluxes;
  for (int s = 0; const Border& border : domain_.borders)
    fluxes.push_back({border.name, over_all_ranks(sums[s++])});
  return fluxes;
}

}  // namespace fluxlb::detail
