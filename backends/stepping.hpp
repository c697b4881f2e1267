// The time step and relaxation times of a run, and the figures that they were chosen from.
#pragma once

#include <string>
#include <vector>

namespace fluxlb {

struct Stepping {
  double step = 0;
  double longest_step = 0;       // `step` before it was shortened to land on a time
  std::vector<double> tau;       // by field, in steps
  std::vector<double> tau_even;  // by field, in steps
  double wave_speed = 0;         // the largest
  double diffusivity = 0;        // the largest
  double typical_diffusivity = 0;
  std::string reason;  // what limits the step, in a few words
  /// Of the moving populations, by scalar and axis. Empty if all are the scheme's plain c^2.
  std::vector<double> weights{};
};

}  // namespace fluxlb
