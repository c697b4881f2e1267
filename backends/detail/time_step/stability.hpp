// Von Neumann analysis of the real cell update: whether any wave on the grid outgrows the physics.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/time_step/linear_update.hpp>
#include <fluxlb/backends/detail/time_step/survey.hpp>

namespace fluxlb::detail {

class StabilityTest {
 public:
  StabilityTest(const SteppingProblem& problem, const Survey& survey);

  /// The growth per step of the fastest wave, beyond what the laws themselves allow. The sweep ends
  /// at the first wave that exceeds `enough`.
  double excess_growth(const Stepping& stepping, double enough);
  bool passes(const Stepping& stepping);

 private:
  /// A state in cells of one shape.
  struct Subject {
    const LinearLaws* laws;
    Point widths;
    double physical_growth = 0;  // per unit time
  };

  struct Trial {
    int subject;
    Point phase;  // the wave vector times the widths
  };

  const SteppingProblem* problem_;
  LinearUpdate update_;
  std::vector<Subject> subjects_;
  std::vector<Trial> trials_;  // those that failed lately come first
};

}  // namespace fluxlb::detail
