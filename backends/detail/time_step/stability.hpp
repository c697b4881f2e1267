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
  struct Trial {
    int state;
    Point phase;  // the wave vector times the spacing
  };

  const SteppingProblem* problem_;
  LinearUpdate update_;
  std::vector<const LinearLaws*> states_;
  std::vector<double> physical_growth_;  // by state, per unit time
  std::vector<Trial> trials_;            // those that failed lately come first
};

}  // namespace fluxlb::detail
