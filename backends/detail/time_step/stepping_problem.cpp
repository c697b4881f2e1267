#include <fluxlb/backends/detail/time_step/stepping_problem.hpp>

#include <numeric>

#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {

double mean_weight(Scheme scheme, int dimensions, const Stepping& stepping) {
  const std::vector<double>& weights = stepping.weights;
  if (weights.empty()) return lattice_c2(scheme, dimensions);
  return std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(weights.size());
}

std::vector<double> setting_values(const SteppingProblem& problem, const Stepping& stepping) {
  const double dx = problem.grid.spacing;
  const double ratio = stepping.step / dx;
  std::vector<double> values(setting::count);
  values[setting::step] = stepping.step;
  values[setting::spacing] = dx;
  values[setting::corrected] = problem.scheme == Scheme::corrected ? 1 : 0;
  const int d = problem.model->dimensions;
  values[setting::c2] = mean_weight(problem.scheme, d, stepping);
  for (int k = 0; k < problem.model->flux.size(); ++k)
    values[setting::weight(k / d, k % d)] =
        stepping.weights.empty() ? values[setting::c2] : stepping.weights[k];
  values[setting::capturing] = problem.relaxation.capturing;
  // The carried fields' own waves then cross half a cell in a step.
  values[setting::epsilon] =
      stepping.diffusivity > 0 ? 4 * stepping.diffusivity * ratio * ratio : stepping.step;
  for (int field = 0; field < std::ssize(stepping.tau); ++field) {
    values[setting::tau(field)] = stepping.tau[field];
    values[setting::tau_even(field)] = stepping.tau_even[field];
  }
  return values;
}

}  // namespace fluxlb::detail
