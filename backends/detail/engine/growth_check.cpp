#include <fluxlb/backends/detail/engine/growth_check.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <utility>

#include <fmt/format.h>

#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/backends/detail/storage/places.hpp>

namespace fluxlb::detail {
namespace {

constexpr double most_doublings = 3;
/// The most that count in a step, since a disturbance arriving where there was none is one event.
constexpr double doublings_per_step = 0.2;
/// Levels of noise. Truncation errors reach the second in a scalar that should be zero.
constexpr double round_off = 1e-4;
constexpr double harmless = 0.1;
/// Of a doubling in a lone spike, which a front that arrives may also be for a while.
constexpr double spike_weight = 0.2;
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

enum Measure { of_value, of_change, of_size, of_kept };

/// A scalar, its change in a step, the size of what it is made from in a few steps, and the sensor.
Values measures_of(Problem& problem, int scalar) {
  Graph& graph = problem.graph;
  const int d = problem.model.dimensions;
  const Lattice lattice = lattice_of(graph, problem.model, problem.variant);
  const Values state = leaves(graph, Op::state, problem.model.scalars());
  const Values flux = split_flux(graph, problem.model).advective;
  Value size = apply(Op::abs, state[scalar]);
  for (const Values& row : jacobian(Values(&flux[scalar * d], &flux[scalar * d] + d), state)) {
    for (std::size_t j = 0; j < row.size(); ++j)
      size = larger(size, apply(Op::abs, (lattice.lambda / lattice.c2) * row[j] * state[j]));
  }
  return problem.from_populations(
      {state[scalar], problem.cell.change[scalar], size, problem.cell.kept});
}

struct Noise {
  double level = 0;  // the scalar's range over its size
  double weight = 0;
};

/// Around a cell. There is none unless the scalar swings there in space or in time, or has a spike;
/// nor if the sensor has found a shock, whose wake is rough for a reason.
Noise noise_at(const Subdomain& domain, Observables& observables, int scalar, const Cell& cell,
               double range, bool counts_spikes) {
  const Grid& grid = domain.problem.grid;
  const Values measures = measures_of(domain.problem, scalar);
  const auto is_steep = [&](double a, double b) { return std::abs(a - b) > 0.3 * range; };
  double weight = 0;
  double size = 0;
  for (int a = 0; a < grid.dimensions; ++a) {
    Box line = single_cell(cell);
    line.lower[a] = std::max(cell[a] - reach, 0);
    line.upper[a] = std::min(cell[a] + reach + 1, grid.cells[a]);
    const std::vector<double> values = observables.values(measures, line);
    const auto measure = [&](Measure k) {
      return std::span(values).subspan(k * line.size(), line.size());
    };
    if (std::ranges::any_of(measure(of_kept), [](double kept) { return kept < 0.9; })) return {};
    for (const double each : measure(of_size)) size = std::fmax(size, each);
    const auto own = measure(of_value);
    if (counts_spikes && std::ranges::adjacent_find(own, is_steep) != own.end())
      weight = std::max(weight, spike_weight);
    if (std::abs(measure(of_change)[line.index(cell)]) > range || zigzags(own, 0.15 * range))
      weight = 1;
  }
  return {weight > 0 ? range / size : 0, weight};
}

}  // namespace

std::optional<std::string> check_growth(const Subdomain& domain, Observables& observables,
                                        const Findings& findings, double source_growth,
                                        bool data_vary, std::vector<Growth>& history) {
  const Model& model = domain.problem.declared;
  const Grid& grid = domain.problem.grid;
  const double time = domain.frame.time - domain.problem.setup.time.start;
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
      const Noise noise = noise_at(domain, observables, i, cell, range, !data_vary);
      if (!(noise.level > round_off)) continue;
      const double steps = (time - before.time) / domain.settings[setting::step];
      growth.unexplained =
          before.unexplained + noise.weight * std::min(doublings, doublings_per_step * steps);
      if (growth.unexplained < most_doublings || noise.level < harmless) break;
      return fmt::format(
          "{} grows without a physical cause: it swings from cell to cell around {}, and now spans "
          "{:.3g} to {:.3g}. A finer grid there, more diffusion or a shorter step may cure that",
          scalar_names(model.fields, model.components)[i], describe_cell(grid, cell), extremes.low,
          extremes.high);
    }
  }
  return {};
}

}  // namespace fluxlb::detail
