#include <fluxlb/backends/detail/engine/growth_check.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <utility>

#include <fmt/format.h>

#include <fluxlb/backends/detail/storage/places.hpp>

namespace fluxlb::detail {
namespace {

constexpr double most_doublings = 3;
constexpr int reach = 6;  // cells to either side of an extreme

/// Whether the values swing by more than `swing` within two cells, three times in turn.
bool zigzags(std::span<const double> line, double swing) {
  int swings = 0;
  for (std::size_t from = 0, to = 1; to < line.size() && swings < 3; from = to++) {
    const double direction = line[to] - line[from];
    while (to + 1 < line.size() && (line[to + 1] - line[to]) * direction > 0) ++to;
    swings = to - from <= 2 && std::abs(line[to] - line[from]) > swing ? swings + 1 : 0;
  }
  return swings == 3;
}

/// A scalar, its change in a step, and the size below which it may be the round-off of the others.
Values measures_of(Problem& problem, int scalar) {
  Graph& graph = problem.graph;
  const int d = problem.model.dimensions;
  const Value lambda = lattice_of(graph, problem.model, problem.variant).lambda;
  const Values state = leaves(graph, Op::state, problem.model.scalars());
  const Values flux = split_flux(graph, problem.model).advective;
  Value size = apply(Op::abs, state[scalar]);
  for (const Values& row : jacobian(Values(&flux[scalar * d], &flux[scalar * d] + d), state)) {
    for (std::size_t j = 0; j < row.size(); ++j) size += apply(Op::abs, lambda * row[j] * state[j]);
  }
  return problem.from_populations({state[scalar], problem.cell.change[scalar], 1e-4 * size});
}

bool is_rough_at(const Subdomain& domain, Observables& observables, int scalar, const Cell& cell,
                 double range) {
  const Grid& grid = domain.problem.grid;
  const Values measures = measures_of(domain.problem, scalar);
  bool rough = false;
  for (int a = 0; a < grid.dimensions; ++a) {
    Box line{cell, {cell[0] + 1, cell[1] + 1, cell[2] + 1}};
    line.lower[a] = std::max(cell[a] - reach, 0);
    line.upper[a] = std::min(cell[a] + reach + 1, grid.cells[a]);
    const std::vector<double> values = observables.values(measures, line);
    const auto at_cell = [&](int k) { return values[k * line.size() + line.index(cell)]; };
    if (!(range > at_cell(2))) return false;
    rough = rough || std::abs(at_cell(1)) > range ||
            zigzags(std::span(values).first(line.size()), 0.15 * range);
  }
  return rough;
}

}  // namespace

std::optional<std::string> check_growth(const Subdomain& domain, Observables& observables,
                                        const Findings& findings, double source_growth,
                                        std::vector<Growth>& history) {
  const Model& model = domain.problem.declared;
  const Grid& grid = domain.problem.grid;
  const double time = domain.frame.time;
  for (int i = 0; i < model.scalars(); ++i) {
    Growth& growth = history[i];
    const Extremes& extremes = findings.states[i];
    const double range = extremes.high - extremes.low;
    if (!(range > 2 * growth.range)) continue;
    const Growth before = std::exchange(growth, {range, time, 0});
    if (before.range == 0 || !(before.time > 0)) continue;

    const double doublings = std::log2(range / before.range) - 2 * std::log2(time / before.time) -
                             2 * std::numbers::log2e * source_growth * (time - before.time);
    if (doublings <= 0) continue;
    for (const Index index : {extremes.high_cell, extremes.low_cell}) {
      const Cell cell = grid.box().cell(index);
      if (!is_rough_at(domain, observables, i, cell, range)) continue;
      growth.unexplained = before.unexplained + doublings;
      if (growth.unexplained < most_doublings) break;
      return fmt::format(
          "{} grows without a physical cause: it swings from cell to cell around {}, and now spans "
          "{:.3g} to {:.3g}. A finer grid there, more diffusion or a shorter step may cure that",
          scalar_names(model.fields, model.dimensions)[i], describe_cell(grid, cell), extremes.low,
          extremes.high);
    }
  }
  return {};
}

}  // namespace fluxlb::detail
