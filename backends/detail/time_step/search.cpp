#include <fluxlb/backends/detail/time_step/search.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include <fmt/format.h>

#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {
namespace {

constexpr std::array excesses = {3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.25, 0.5};
constexpr double slight_excess = 3e-3;
constexpr double least_share = 1.0 / 64;

/// Of the rule's tau_even - tau. Less damps the lattice's own waves less, but some laws need it.
constexpr std::array even_shares = {1.0, 0.33, 0.0};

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

std::optional<Stepping> SteppingSearch::stable(double step, double excess, double least_even) {
  Stepping trial = figures_;
  trial.step = step;
  std::set<std::vector<double>> tried;
  for (const double even : even_shares) {
    if (even < least_even) break;
    set_relaxation_times(*problem_, {even, excess}, trial);
    if (tried.insert(trial.tau_even).second && test_.passes(trial)) return trial;
  }
  return {};
}

std::optional<Stepping> SteppingSearch::least_damped(double step, double most) {
  for (const double excess : excesses) {
    if (auto damped = stable(step, std::min(excess, most))) return damped;
    if (excess >= most) break;
  }
  return {};
}

std::optional<Stepping> SteppingSearch::near(const StepLimit& rule, double least) {
  for (const double share : {1.0, 0.9, 0.8}) {
    if (share * rule.step <= least) break;
    if (auto found = stable(share * rule.step, 0, 1)) {
      found->reason = share == 1 ? rule.reason : "linear stability";
      return found;
    }
  }
  return {};
}

Stepping SteppingSearch::within(const StepLimit& rule) {
  const auto found = [&](double share, double most) {
    const double step = share * rule.step;
    automatic_ = most > 0 ? least_damped(step, most) : stable(step, 0);
    if (!automatic_) return false;
    most_excess_ = most;
    automatic_->reason = share == 1 ? rule.reason : "linear stability";
    return true;
  };
  // A slightly shorter step is a small price for the damping that boundaries need.
  automatic_ = near(rule, 0);
  if (automatic_) return *automatic_;
  for (const double share : {1.0, 0.8, 0.6, 0.45}) {
    if (found(share, 0)) return *automatic_;
  }
  // Before the work triples, numerical diffusion is accepted if the true one dwarfs it.
  const double dx = problem_->grid.spacing;
  const double c2 = lattice_c2(problem_->scheme, problem_->model->dimensions);
  const double negligible = 3e-3 * (figures_.typical_diffusivity / dx) * (rule.step / dx) / c2;
  for (const double share : {1.0, 0.6}) {
    if (negligible > 0 && found(share, share * negligible)) return *automatic_;
  }
  for (const double share : {0.33, 0.25, 0.18}) {
    if (found(share, 0)) return *automatic_;
  }
  for (const auto& [share, most] : last_resorts()) {
    if (found(share, most)) return *automatic_;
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
  if (step <= automatic_->step) return least_damped(step, excesses.back());
  return least_damped(step, std::max(most_excess_, step <= 1.001 * rule.step ? slight_excess : 0));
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
