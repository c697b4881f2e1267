#include <fluxlb/apps/detail/converge/extrapolate.hpp>

#include <algorithm>
#include <cmath>

#include <fluxlb/apps/detail/converge/resample.hpp>

namespace fluxlb::detail {
namespace {

using Components = std::vector<std::vector<double>>;

constexpr double design_order = 2;
constexpr double lowest_order = 0.3;  // a contact discontinuity has a third, in L2
constexpr double highest_order = 3.5;

double coarseness(const Grid& grid, const Grid& beside) {
  return static_cast<double>(std::ranges::max(beside.cells)) / std::ranges::max(grid.cells);
}

/// The order at which the differences from rung k to the next, and from that on, have this ratio.
double observed_order(const std::vector<Measured>& rungs, std::size_t k, double ratio) {
  if (!(ratio > 0 && std::isfinite(ratio))) return std::nan("");
  const double first = coarseness(rungs[k + 1].grid, rungs[k].grid);
  const double second = coarseness(rungs[k + 2].grid, rungs[k].grid);
  double low = -20;
  double high = 20.1;
  while (high - low > 1e-9) {
    const double p = (low + high) / 2;
    const double expected = (std::pow(second, p) - std::pow(first, p)) / (std::pow(first, p) - 1);
    (expected < ratio ? low : high) = p;
  }
  return low;
}

/// `differences` are those of each rung to the next, and have a sign if they are a number's.
Estimate trend_of(const std::string& name, const std::vector<Measured>& rungs,
                  const std::vector<double>& differences, double noise) {
  Estimate estimate{name, Trend::assumed, std::nan("")};
  if (std::abs(differences[0]) <= noise) estimate.trend = Trend::exact;
  if (std::isnan(differences[0])) estimate.trend = Trend::unsettled;
  if (estimate.trend != Trend::assumed || differences.size() < 2) return estimate;

  const double order = estimate.order = observed_order(rungs, 0, differences[1] / differences[0]);
  bool settled = order >= lowest_order && order <= highest_order;
  if (differences.size() > 2 && std::abs(order - design_order) > 0.2)
    settled = settled &&
              std::abs(order - observed_order(rungs, 1, differences[2] / differences[1])) < 0.5;
  estimate.trend = settled ? Trend::converging : Trend::unsettled;
  // Near the design order, what is left is a higher term. No error is taken to fall faster.
  estimate.rate = std::isnan(order)            ? 1
                  : order > design_order - 0.3 ? design_order
                                               : std::max(order, lowest_order);
  return estimate;
}

/// What the finest rung still lacks, as a share of its difference to the next.
double share_left(const std::vector<Measured>& rungs, double rate) {
  return 1 / (std::pow(coarseness(rungs[1].grid, rungs[0].grid), rate) - 1);
}

/// Curved walls make errors scatter, so two runs may agree by chance. The third then has a say.
double caution(const Estimate& estimate) {
  const double excess = std::min(estimate.order, highest_order) - design_order - 0.25;
  return excess > 0 ? std::exp2(excess / 2) : 1;
}

/// Over the volume outside solids.
double root_mean_square(const Components& field, const Grid& grid) {
  double sum = 0;
  double whole = 0;
  for (const auto& scalar : field) {
    for (std::int64_t k = 0; k < std::ssize(scalar); ++k) {
      if (std::isnan(scalar[k])) continue;
      const double volume = grid.volume(grid.box().cell(k));
      sum += volume * scalar[k] * scalar[k];
      whole += volume;
    }
  }
  return std::sqrt(sum / whole);
}

Components moved_to(const Grid& to, const Grid& from, Components field) {
  if (from.cells == to.cells) return field;
  // A fine grid's values scatter beside a solid, which extrapolating them would magnify.
  const Reach reach = coarseness(to, from) > 1 ? Reach::between : Reach::beyond;
  for (auto& scalar : field) scalar = resampled(from, std::move(scalar), centres_of(to), reach);
  return field;
}

Components difference(Components left, const Components& right) {
  for (std::size_t k = 0; k < left.size(); ++k)
    std::ranges::transform(left[k], right[k], left[k].begin(), std::minus<>());
  return left;
}

}  // namespace

FieldEstimate estimate_field(const std::vector<Measured>& rungs, const Measured& own, std::size_t k,
                             double round_off) {
  const auto on_rung = [&](std::size_t to, const Grid& from, const Components& field) {
    return difference(moved_to(rungs[to].grid, from, field), rungs[to].fields[k].values);
  };
  std::vector<Components> to_next;
  std::vector<double> differences;
  for (std::size_t level = 0; level + 1 < rungs.size(); ++level) {
    to_next.push_back(on_rung(level + 1, rungs[level].grid, rungs[level].fields[k].values));
    differences.push_back(root_mean_square(to_next.back(), rungs[level + 1].grid));
  }
  const MeasuredField& finest = rungs[0].fields[k];
  const double size = root_mean_square(finest.values, own.grid);
  FieldEstimate estimate{trend_of(finest.name, rungs, differences, round_off * size), {}, finest};

  // An error that the next grid resolves too comes from no singularity, and is of the design order.
  if (estimate.order > 1.3 && estimate.rate < design_order) {
    const Components coarse = moved_to(rungs[2].grid, rungs[1].grid, to_next[0]);
    const Components lost = difference(moved_to(rungs[1].grid, rungs[2].grid, coarse), to_next[0]);
    if (root_mean_square(lost, rungs[1].grid) < 0.1 * differences[0]) estimate.rate = design_order;
  }

  Components& best = estimate.extrapolated.values;
  const Components correction = moved_to(rungs[0].grid, rungs[1].grid, to_next[0]);
  const double share = share_left(rungs, estimate.rate);
  for (std::size_t s = 0; s < best.size(); ++s) {
    std::ranges::transform(best[s], correction[s], best[s].begin(), [&](double value, double more) {
      return std::isnan(more) ? value : value + share * more;
    });
  }
  const double unit = size > 0 ? size : 1;
  for (std::size_t level = 0; level < rungs.size(); ++level)
    estimate.errors.push_back(
        root_mean_square(on_rung(level, rungs[0].grid, best), rungs[level].grid) / unit);
  estimate.error =
      caution(estimate) * root_mean_square(difference(own.fields[k].values, best), own.grid) / unit;
  return estimate;
}

NumberEstimate estimate_number(const std::vector<Measured>& rungs, const Measured& own,
                               std::size_t k, double round_off) {
  std::vector<double> differences;
  for (std::size_t level = 0; level + 1 < rungs.size(); ++level)
    differences.push_back(rungs[level].numbers[k].smooth - rungs[level + 1].numbers[k].smooth);
  const MeasuredNumber& finest = rungs[0].numbers[k];
  NumberEstimate estimate{trend_of(finest.name, rungs, differences, round_off * finest.scale),
                          finest.kind, own.numbers[k].value};
  estimate.extrapolated = finest.smooth + share_left(rungs, estimate.rate) * differences[0];
  estimate.error = std::abs(estimate.value - estimate.extrapolated);
  return estimate;
}

}  // namespace fluxlb::detail
