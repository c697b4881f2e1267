// Finding a step and relaxation times that pass the stability test.
#pragma once

#include <optional>

#include <fluxlb/backends/detail/time_step/relaxation_times.hpp>
#include <fluxlb/backends/detail/time_step/stability.hpp>
#include <fluxlb/backends/detail/time_step/step_rule.hpp>

namespace fluxlb::detail {

class SteppingSearch {
 public:
  /// `figures` holds the wave speed and the diffusivities.
  SteppingSearch(const SteppingProblem& problem, const Survey& survey, Stepping figures);

  /// A stable, fully damped step that is at most a little shorter than the rule's, and above
  /// `least`.
  std::optional<Stepping> near(const StepLimit& rule, double least);
  /// `excess` is that of tau over 1/2, and `least_even` a share of the rule's tau_even - tau.
  std::optional<Stepping> stable(double step, double excess, double least_even = 0);

  /// The longest stable step up to the rule's. Throws InputError if there is none.
  Stepping within(const StepLimit& rule);

  /// A stable choice for a step that is given, if there is one. Numerical diffusion does not buy a
  /// long step: past the rule's, no more is added than the automatic choice may.
  std::optional<Stepping> exactly(double step, const StepLimit& rule);

  /// About the longest step below `unstable` that `exactly` accepts.
  double longest_below(double unstable, const StepLimit& rule);

 private:
  /// With the least excess of tau that will do, up to `most`.
  std::optional<Stepping> least_damped(double step, double most);

  const SteppingProblem* problem_;
  StabilityTest test_;
  Stepping figures_;
  std::optional<Stepping> automatic_;
  double most_excess_ = 0;  // that the automatic choice was allowed
};

}  // namespace fluxlb::detail
