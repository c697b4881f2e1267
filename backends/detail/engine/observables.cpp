#include <fluxlb/backends/detail/engine/observables.hpp>

#include <numeric>

#include <fluxlb/backends/detail/engine/state_slopes.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

constexpr std::int64_t piece_cells = 1 << 14;
constexpr Cell slope_tiles[] = {{1 << 16, 1, 1}, {512, 128, 1}, {128, 32, 32}};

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

std::vector<double> Observables::state_on(const Values& scalars, const Box& box) {
  std::vector<double> all(scalars.size() * box.size(), absent);
  for_each_image(domain_.problem.grid, box, [&](const Box& part, const Box& cells) {
    const std::vector<double> found = values(scalars, cells);
    for (std::int64_t k = 0; k < std::ssize(scalars); ++k)
      copy_cells(part, part, &found[k * part.size()], box, &all[k * box.size()]);
  });
  return all;
}

void Observables::for_each_piece(const Values& results, const Box& box, const Visit& visit,
                                 bool of_means) {
  Problem& problem = domain_.problem;
  Values shown = problem.cell.state;
  for (int i = 0; const Value excess : problem.cell.excess) {
    if (of_means || shows_mean(problem.graph, problem.model, i)) shown[i] += excess;
    ++i;
  }
  const Routine& routine = routine_for(Substitution().set(Op::state, shown)(results));
  Values scalars;  // whose slopes are needed
  std::map<int, std::int64_t> row_of;
  for (const Value leaf : leaves_of(results, kinds(Op::state_gradient))) {
    if (row_of.emplace(leaf.node().a, std::ssize(scalars)).second)
      scalars.push_back(problem.graph[differenced(problem.model, leaf.node().a)]);
  }

  const int d = problem.grid.dimensions;
  for (const Box& tile : scalars.empty() ? std::vector{box} : tiles(box, slope_tiles[d - 1])) {
    const Box around = grown(tile, d, slope_reach);
    const std::vector<double> state =
        scalars.empty() ? std::vector<double>() : state_on(scalars, around);
    together([&] {
      for (const Box& piece : pieces(intersection(tile, domain_.own), piece_cells)) {
        const Inputs slopes = [&](const Node& leaf, std::span<double> out) {
          find_slopes(around, &state[row_of.at(leaf.a) * around.size()], leaf.b, problem.grid,
                      piece, out);
        };
        std::vector<double> found = domain_.values(routine, piece, slopes);
        visit(piece, found);
      }
    });
  }
}

std::vector<double> Observables::values(const Values& results, const Box& box, double in_solids) {
  if (intersection(box, domain_.problem.grid.box()).size() != box.size())
    throw InputError("read: the box reaches past the grid");
  std::vector<double> all;
  for_each_piece(results, box, [&](const Box& piece, std::vector<double>& found) {
    domain_.solids.blank(piece, found, in_solids);
    if (piece.size() == box.size()) return all.swap(found);
    all.resize(results.size() * box.size());
    for (std::int64_t k = 0; k < std::ssize(results); ++k)
      copy_cells(piece, piece, &found[k * piece.size()], box, &all[k * box.size()]);
  });
  all.resize(results.size() * box.size());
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

std::vector<double> Observables::populations(const Box& box) {
  const Model& model = domain_.problem.model;
  return values(domain_.as_stored(leaves(domain_.problem.graph, Op::population, model.scalars(),
                                         model.directions())),
                box, 0);
}

std::vector<double> Observables::totals(const std::vector<std::string>& names) {
  const Grid& grid = domain_.problem.grid;
  const Values scalars = scalars_of(names);
  std::vector<long double> sums(scalars.size());
  for_each_piece(
      scalars, grid.box(),
      [&](const Box& piece, std::vector<double>& found) {
        domain_.solids.blank(piece, found, 0);
        for (std::int64_t cell = 0; cell < piece.size() && !has_equal_faces(grid); ++cell) {
          const double volume = grid.volume(piece.cell(cell));
          for (std::int64_t k = cell; k < std::ssize(found); k += piece.size()) found[k] *= volume;
        }
        add_runs(found, sums);
      },
      true);
  for (long double& sum : sums) sum *= has_equal_faces(grid) ? grid.volume({}) : 1;
  return over_all_ranks(sums);
}

void Observables::for_each_outflow(const Outflow& visit) {
  const Grid& grid = domain_.problem.grid;
  const int n = domain_.problem.model.scalars();
  const auto visit_all = [&](const Links& links, const Values& results, int side) {
    const std::vector<double> values = domain_.values(routine_for(results), links);
    const auto face =
        std::ranges::find(domain_.borders, side, &Border::face) - domain_.borders.begin();
    for (std::size_t l = 0; l < links.cells.size(); ++l) {
      const Cell cell = moved({links.cells[l], {}}, domain_.own.lower).lower;
      Point x = face_centre(grid, cell, links.direction);
      if (side != 0) x = shifted(x, side, 0.5 * width_of(grid, cell, side));
      for (int i = 0; i < n; ++i)
        visit(side != 0 ? static_cast<int>(face) : links.owners[l], x, i,
              values[i * links.cells.size() + l]);
    }
  };
  together([&] {
    for (int g = 0; const Links& links : domain_.links) {
      const LinkRule& rule = rules_[g++];
      visit_all(links, rule.outflow, 0);
      for (int e = 0; const Values& escaping : rule.escaping) {
        const int side = side_of(links.direction, e++);
        if (!std::ranges::all_of(escaping, &Value::is_zero)) visit_all(links, escaping, side);
      }
    }
  });
}

std::vector<BoundaryFlux> Observables::boundary_fluxes() {
  const std::size_t n = domain_.problem.model.scalars();
  std::vector<long double> sums(domain_.borders.size() * n);
  for_each_outflow([&](int border, const Point& /*x*/, int scalar, double flux) {
    sums[border * n + scalar] += flux;
  });
  const std::vector<double> totals = over_all_ranks(sums);
  std::vector<BoundaryFlux> fluxes;
  for (const double* next = totals.data(); const Border& border : domain_.borders) {
    fluxes.push_back({border.name, {next, next + n}});
    next += n;
  }
  return fluxes;
}

// What crosses the staircase has the same moment as what crosses the surface, if the flux is
// symmetric. A solid's cells are taken at their images nearest to the point.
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

  const int first = leaves_of({vector[0].value}, kinds(Op::state))[0].node().a;
  std::vector<long double> sums(3);
  for_each_outflow([&](int border, const Point& x, int scalar, double flux) {
    const int b = scalar - first;
    if (border != wanted || b < 0 || b >= components) return;
    const auto arm = [&](int a) {
      if (a >= grid.dimensions) return 0.0;
      if (is_curved(grid.geometry) && a == grid.dimensions - 1) return x[a];
      return grid.periodic[a] ? std::remainder(x[a] - about[a], grid.length(a)) : x[a] - about[a];
    };
    sums[(b + 1) % 3] += arm((b + 2) % 3) * flux;
    sums[(b + 2) % 3] -= arm((b + 1) % 3) * flux;
  });
  std::vector<double> moments = over_all_ranks(sums);
  // What is the same all the way round has a moment only about the axis.
  if (is_curved(grid.geometry))
    moments = {grid.geometry == Geometry::axisymmetric ? moments[0] : 0, 0, 0};
  return components == 3 ? moments : std::vector{moments[2]};
}

}  // namespace fluxlb::detail
