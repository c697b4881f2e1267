#include <fluxlb/backends/detail/time_step/stepping_problem.hpp>

#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {

double knob_value(int k) {
  static const std::vector<double> knobs = [] {
    std::vector<double> all{6, 10, 6, 1e-9, 0.95, 0.8, 0.2, 0.5, 0.04, 4, 1, 1, 1, 1, 1, 1};
    for (int i = 0; i < 16; ++i)
      if (const char* text = std::getenv(("K" + std::to_string(i)).c_str())) all[i] = std::atof(text);
    return all;
  }();
  return knobs[k];
}

std::vector<double> setting_values(const SteppingProblem& problem, const Stepping& stepping) {
  const double dx = problem.grid.spacing;
  const double ratio = stepping.step / dx;
  std::vector<double> values(setting::count);
  for (int k = 0; k < 16; ++k) values[setting::knob0 + k] = knob_value(k);
  values[setting::step] = stepping.step;
  values[setting::spacing] = dx;
  values[setting::corrected] = problem.scheme == Scheme::corrected ? 1 : 0;
  values[setting::c2] = lattice_c2(problem.scheme, problem.model->dimensions);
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
