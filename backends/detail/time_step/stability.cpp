#include <fluxlb/backends/detail/time_step/stability.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fluxlb/backends/detail/time_step/wave_vectors.hpp>

namespace fluxlb::detail {
namespace {

/// Growth per step that counts as none: a factor e in a million steps.
constexpr double tolerance = 1e-6;

/// How many waves a sweep can afford, at a cost that goes with the cube of the populations.
int trial_count(const Model& model) {
  const double populations = model.scalars() * model.directions();
  const double budget = model.dimensions == 3 ? 6e7 : 2e7;
  return static_cast<int>(std::clamp(budget / std::pow(populations, 3), 96.0, 1024.0));
}

/// Wave vectors are folded into [-pi, pi] / spacing.
Point wave_vector(const Point& phase, double spacing) {
  Point k{};
  for (int a = 0; a < 3; ++a) k[a] = std::remainder(phase[a], 2 * std::numbers::pi) / spacing;
  return k;
}

}  // namespace

StabilityTest::StabilityTest(const SteppingProblem& problem, const Survey& survey)
    : problem_(&problem), update_(problem), states_(hardest_states(survey, 4)) {
  const int count = static_cast<int>(states_.size());
  const int total = trial_count(*problem.model);
  const auto on_grid =
      static_cast<int>(std::clamp<std::int64_t>(problem.grid.box().size() / 2 + 1, 32, total));
  for (int state = 0; state < count; ++state) {
    const int share = std::min(total * (state == 0 ? 2 : 1) / (count + 1), on_grid);
    double growth = 0;
    for (const Point& phase : wave_phases(problem.grid, share)) {
      trials_.push_back({state, phase});
      growth = std::max(growth, states_[state]->growth(wave_vector(phase, problem.grid.spacing)));
    }
    physical_growth_.push_back(growth);
  }
}

double StabilityTest::excess_growth(const Stepping& stepping, double enough) {
  std::vector<SquareMatrix> collisions(states_.size());
  double largest = 0;
  for (auto trial = trials_.begin(); trial != trials_.end(); ++trial) {
    SquareMatrix& collision = collisions[trial->state];
    if (collision.size() == 0) collision = update_.collision(*states_[trial->state], stepping);
    const double growth = growth_per_step(streamed(collision, trial->phase, *problem_->model));
    // The lattice's own modes feel a growing source too, and not quite as the true waves do.
    largest = std::max(largest, growth - 2 * physical_growth_[trial->state] * stepping.step);
    if (largest > enough) {
      std::rotate(trials_.begin(), trial, trial + 1);
      break;
    }
  }
  return largest;
}

bool StabilityTest::passes(const Stepping& stepping) {
  return excess_growth(stepping, tolerance) <= tolerance;
}

}  // namespace fluxlb::detail
