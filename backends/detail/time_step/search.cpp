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

/// The rule first. Then tau_even from each field's own diffusivity, where a field that has none
/// either follows the others or stays at tau; then the rule, scaled.
std::vector<Damping> even_choices(const Survey& survey) {
  std::vector<double> filled = survey.field_diffusivities;
  std::ranges::replace(filled, 0.0, std::ranges::max(filled));
  return {{},
          {.diffusivities = filled},
          {.diffusivities = survey.field_diffusivities},
          {.even = 0.55},
          {.even = 0.3},
          {.even = 0},
          {.even = 3}};
}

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
    : problem_(&problem),
      test_(problem, survey),
      choices_(even_choices(survey)),
      figures_(std::move(figures)) {}

std::optional<Stepping> SteppingSearch::stable(double step, double excess) {
  Stepping trial = figures_;
  trial.step = step;
  std::set<std::vector<double>> tried;
  for (Damping damping : choices_) {
    damping.excess = excess;
    set_relaxation_times(*problem_, damping, trial);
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

Stepping SteppingSearch::within(const StepLimit& rule) {
  const auto found = [&](double share, double most) {
    automatic_ = least_damped(share * rule.step, most);
    if (!automatic_) return false;
    most_excess_ = most;
    automatic_->reason = share == 1 ? rule.reason : "linear stability";
    return true;
  };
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
