#include <fluxlb/backends/detail/time_step/stability.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fluxlb/backends/detail/storage/measures.hpp>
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

/// Wave vectors are folded into [-pi, pi] / width.
Point wave_vector(const Point& phase, const Point& widths) {
  Point k{};
  for (int a = 0; a < 3; ++a) k[a] = std::remainder(phase[a], 2 * std::numbers::pi) / widths[a];
  return k;
}

/// Each axis at its least and at its largest width, the finest cell first.
std::vector<Point> extreme_shapes(const Grid& grid) {
  std::vector<Point> shapes{{1, 1, 1}};
  for (int a = 0; a < grid.dimensions; ++a) {
    const auto [least, largest] = width_range(grid, a);
    for (Point& shape : shapes) shape[a] = least;
    for (std::size_t k = 0, count = shapes.size(); k < count && largest > 1.1 * least; ++k) {
      shapes.push_back(shapes[k]);
      shapes.back()[a] = largest;
    }
  }
  return shapes;
}

}  // namespace

StabilityTest::StabilityTest(const SteppingProblem& problem, const Survey& survey)
    : problem_(&problem), update_(problem) {
  const std::vector<const LinearLaws*> states = hardest_states(survey, 4);
  const std::vector<Point> shapes = extreme_shapes(problem.grid);
  const int count = static_cast<int>(states.size());
  const int total = trial_count(*problem.model);
  const auto on_grid =
      static_cast<int>(std::clamp<std::int64_t>(problem.grid.box().size() / 2 + 1, 32, total));
  for (int state = 0; state < count; ++state) {
    const int share = std::min(total * (state == 0 ? 2 : 1) / (count + 1), on_grid);
    for (const Point& widths : shapes) {
      Subject subject{states[state], widths};
      const int waves =
          &widths == shapes.data() ? share : 2 * share / static_cast<int>(shapes.size());
      for (const Point& phase : wave_phases(problem.grid, waves)) {
        trials_.push_back({static_cast<int>(subjects_.size()), phase});
        subject.physical_growth =
            std::max(subject.physical_growth, subject.laws->growth(wave_vector(phase, widths)));
      }
      subjects_.push_back(subject);
    }
  }
}

double StabilityTest::excess_growth(const Stepping& stepping, double enough) {
  std::vector<SquareMatrix> collisions(subjects_.size());
  double largest = 0;
  for (auto trial = trials_.begin(); trial != trials_.end(); ++trial) {
    const Subject& subject = subjects_[trial->subject];
    SquareMatrix& collision = collisions[trial->subject];
    if (collision.size() == 0)
      collision = update_.collision(*subject.laws, stepping, subject.widths);
    const double growth = growth_per_step(streamed(collision, trial->phase, *problem_->model));
    // The lattice's own modes feel a growing source too, and not quite as the true waves do.
    largest = std::max(largest, growth - 2 * subject.physical_growth * stepping.step);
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
