// The states that a run will meet, and the extremes among them.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/time_step/linear_laws.hpp>

namespace fluxlb::detail {

struct Survey {
  std::vector<LinearLaws> given;    // the samples that are physical
  std::vector<LinearLaws> implied;  // states between them
  double wave_speed = 0;
  double diffusivity = 0;
  double typical_diffusivity = 0;  // for a fluid, its kinematic viscosity
  double mach = 0;    // the largest speed of the waves' mean, over that of the fastest wave
  double growth = 0;  // the source's fastest
};

/// The problem's samples, without those that are not physical.
std::vector<LinearLaws> linearise_samples(const SteppingProblem& problem,
                                          const Linearizer& linearise);

/// Throws InputError if no sample is physical.
Survey survey_states(const SteppingProblem& problem, const Linearizer& linearise);

/// At most `count` states on which a scheme is likeliest to fail, the likeliest first.
std::vector<const LinearLaws*> hardest_states(const Survey& survey, int count);

}  // namespace fluxlb::detail
