// What a time step is chosen for.
#pragma once

#include <vector>

#include <fluxlb/backends/setup.hpp>
#include <fluxlb/backends/stepping.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

/// The state and the coefficient fields at one place.
struct Sample {
  Point position{};
  double time = 0;
  std::vector<double> state;  // the declared scalars
  std::vector<double> coefficients;
  std::vector<double> closures{};  // if there are none, they are those of a uniform state
};

struct SteppingProblem {
  const Model* declared = nullptr;
  const Model* model = nullptr;  // the one that the scheme runs: a baseline's is rewritten
  Scheme scheme = Scheme::corrected;
  std::vector<double> parameters;
  Grid grid;
  TimeStep time;
  Relaxation relaxation;
  std::vector<Sample> samples;    // extremes of the field and of its boundaries; a few dozen
  bool trust_step = false;        // take a given step without analysis
  bool has_borders = false;       // faces or solids
  std::vector<double> weights{};  // that the step is for, as in `Stepping`
};

double mean_weight(Scheme scheme, int dimensions, const Stepping& stepping);

/// By the labels in settings.hpp, with both shifts zero.
std::vector<double> setting_values(const SteppingProblem& problem, const Stepping& stepping);

}  // namespace fluxlb::detail
