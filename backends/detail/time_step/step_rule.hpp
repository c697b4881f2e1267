// The step that waves, diffusion and the source allow, before any stability analysis.
#pragma once

#include <limits>
#include <string>

#include <fluxlb/backends/detail/time_step/survey.hpp>

namespace fluxlb::detail {

/// The shortest of the steps that it has been offered, and the reason for it.
struct StepLimit {
  double step = std::numeric_limits<double>::infinity();
  std::string reason;

  void tighten(double other, const std::string& why) {
    if (other < step) *this = {other, why};
  }
};

inline constexpr double default_diffusion = 0.1;  // D dt / dx^2
double default_courant(const SteppingProblem& problem, const Survey& survey);

/// A problem that has no time scale at all keeps its `present` step, or else throws InputError.
StepLimit default_step(const SteppingProblem& problem, const Linearizer& linearise,
                       const Survey& survey, double present = 0);

/// The longest step, up to `step`, at which the source's one Newton step is sound.
StepLimit source_limit(const Linearizer& linearise, const std::vector<LinearLaws>& states,
                       double step);

}  // namespace fluxlb::detail
