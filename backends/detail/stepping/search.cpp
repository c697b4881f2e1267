#include <fluxlb/backends/detail/stepping/search.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <fluxlb/backends/detail/stepping/relaxation_times.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

constexpr std::array even_scales = {1.0, 0.3, 0.0, 3.0};
constexpr std::array step_shares = {1.0, 0.8, 0.6, 0.45, 0.33, 0.25, 0.18};
constexpr std::array excesses = {1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.25, 0.5};
constexpr double slight_excess = 3e-3;
constexpr double least_share = 1.0 / 64;

/// Pairs of a share of the step and an excess of tau. They are ordered by the numerical
/// diffusivity, excess / share, times the work, 1 / share.
std::vector<std::pair<double, double>> last_resorts() {
  std::vector<std::pair<double, double>> pairs;
  for (const double share : {1.0, 0.5, 0.25, 0.0625, least_share}) {
    for (const double excess : excesses) pairs.emplace_back(share, excess);
  }
  std::ranges::stable_sort(pairs, {}, [](const auto& p) { return p.second / (p.first * p.first); });
  return pairs;
}

}  // namespace

SteppingSearch::SteppingSearch(const SteppingProblem& problem, const Survey& survey,
                               Stepping figures)
    : problem_(&problem), test_(problem, survey), figures_(std::move(figures)) {}

std::optional<Stepping> SteppingSearch::stable(double step, double excess) {
  Stepping trial = figures_;
  trial.step = step;
  for (const double even : even_scales) {
    const std::vector<double> tried = trial.tau_even;
    set_relaxation_times(*problem_, {even, excess}, trial);
    if (trial.tau_even != tried && test_.passes(trial)) return trial;
  }
  return {};
}

Stepping SteppingSearch::within(const StepLimit& rule) {
  const auto found = [&](double share, double excess) {
    automatic_ = stable(share * rule.step, excess);
    if (!automatic_) return false;
    excess_ = excess;
    automatic_->reason = share == 1 ? rule.reason : "linear stability";
    return true;
  };
  for (const double share : step_shares) {
    if (found(share, 0)) return *automatic_;
  }
  for (const auto& [share, excess] : last_resorts()) {
    if (found(share, excess)) return *automatic_;
  }
  const bool by_hand = !problem_->relaxation.tau.empty() || !problem_->relaxation.tau_even.empty();
  throw InputError(by_hand ? "relaxation" : "parameters",
                   fmt::format("no time step is stable{}, not even {:.3g}",
                               by_hand ? " with these relaxation times" : " for this problem",
                               least_share * rule.step));
}

std::optional<Stepping> SteppingSearch::exactly(double step, const StepLimit& rule) {
  if (auto plain = stable(step, 0)) return plain;
  if (!automatic_) within(rule);
  const double most = step <= automatic_->step    ? excesses.back()
                      : step <= 1.001 * rule.step ? std::max(excess_, slight_excess)
                                                  : excess_;
  for (const double excess : excesses) {
    if (excess > most) break;
    if (auto damped = stable(step, excess)) return damped;
  }
  return {};
}

double SteppingSearch::longest_below(double unstable, const StepLimit& rule) {
  double allowed = automatic_->step;
  while (unstable > 1.05 * allowed) {
    const double middle = std::sqrt(allowed) * std::sqrt(unstable);
    (exactly(middle, rule) ? allowed : unstable) = middle;
  }
  return allowed;
}

}  // namespace fluxlb::detail
