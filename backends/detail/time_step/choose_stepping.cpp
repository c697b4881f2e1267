#include <fluxlb/backends/detail/time_step/choose_stepping.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <fluxlb/backends/detail/time_step/relaxation_times.hpp>
#include <fluxlb/backends/detail/time_step/search.hpp>
#include <fluxlb/backends/detail/time_step/well_posed.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {
namespace {

void check_time(const TimeStep& time) {
  if (time.step && time.courant) throw InputError("time.courant", "give this or `step`, not both");
  for (const auto& [key, value] :
       {std::pair("time.step", time.step), {"time.courant", time.courant}}) {
    if (value && !(std::isfinite(*value) && *value > 0)) {
      throw InputError(key, fmt::format("must be a positive number, not {}", *value));
    }
  }
}

/// The step that the user asks for, directly or by its Courant number.
double given_step(const SteppingProblem& problem, double wave_speed) {
  if (problem.time.step) return *problem.time.step;
  if (wave_speed == 0) {
    throw InputError("time.courant", "no wave moves in this problem; give `step`, or neither");
  }
  return *problem.time.courant * problem.grid.spacing / wave_speed;
}

[[noreturn]] void refuse_step(const SteppingProblem& problem, double step, double allowed,
                              const std::string& limit) {
  const double given = problem.time.step ? step : *problem.time.courant;
  throw InputError(problem.time.step ? "time.step" : "time.courant",
                   fmt::format("{:.6g} is past the limit {}; at most {:.3g} is allowed. Leave it "
                               "out to have the step chosen",
                               given, limit, 0.99 * given * (allowed / step)));
}

Stepping checked_step(const SteppingProblem& problem, const Linearizer& linearise,
                      const Survey& survey, const Stepping& given) {
  const StepLimit source = source_limit(linearise, survey.given, given.step);
  const StepLimit rule = default_step(problem, linearise, survey);
  SteppingSearch search(problem, survey, given);
  const std::optional<Stepping> stable = search.exactly(source.step, rule);
  if (!stable) {
    refuse_step(problem, given.step, search.longest_below(source.step, rule), "of stability");
  }
  if (source.step < given.step) {
    refuse_step(problem, given.step, source.step, "that " + source.reason + " sets");
  }
  return *stable;
}

}  // namespace

Stepping choose_stepping(const SteppingProblem& problem) {
  check_time(problem.time);
  check_relaxation(problem);
  const Linearizer linearise(*problem.declared, problem.parameters);
  const Survey survey = survey_states(problem, linearise);
  for (const LinearLaws& laws : survey.given) require_well_posed(problem, laws);

  Stepping stepping;
  stepping.wave_speed = survey.wave_speed;
  stepping.diffusivity = survey.diffusivity;
  stepping.typical_diffusivity = survey.typical_diffusivity;
  if (problem.time.step || problem.time.courant) {
    stepping.step = given_step(problem, survey.wave_speed);
    stepping.reason = problem.time.step ? "the given step" : "the given Courant number";
    set_relaxation_times(problem, {}, stepping);
    if (!problem.trust_step) stepping = checked_step(problem, linearise, survey, stepping);
  } else {
    stepping.wave_speed = expected_wave_speed(survey);
    stepping =
        SteppingSearch(problem, survey, stepping).within(default_step(problem, linearise, survey));
  }

  stepping.longest_step = stepping.step;
  if (const double interval = problem.time.interval; interval > 0) {
    const double steps = interval / stepping.step;
    const bool divides = std::abs(steps - std::round(steps)) <= 1e-12 * steps;
    if (!divides) change_step(problem, interval / std::ceil(steps), stepping);
  }
  return stepping;
}

Stepping shortened(const SteppingProblem& problem, const Stepping& stepping, double factor) {
  Stepping result = stepping;
  change_step(problem, factor * stepping.step, result);
  return result;
}

// Each figure must have grown markedly since the choice, so that the next choice is a different
// one, and be large enough to matter.
bool outgrown(const SteppingProblem& problem, const Stepping& stepping) {
  const Linearizer linearise(*problem.declared, problem.parameters);
  const std::vector<LinearLaws> states = linearise_samples(problem, linearise);
  const double dx = problem.grid.spacing;
  const double step = std::max(stepping.step, stepping.longest_step);
  const double c2 = lattice_c2(problem.scheme, problem.declared->dimensions);
  for (const LinearLaws& laws : states) {
    const double courant = laws.wave_speed * step / dx;
    const double margin = courant > c2 ? 1.05 : 1.2;
    if (courant > 0.1 * c2 && laws.wave_speed > margin * stepping.wave_speed) return true;

    // A baseline's epsilon goes with the diffusivity, and leaves it little room.
    const bool baseline = !problem.model->carried.empty();
    const bool matters = baseline || laws.diffusivity() / dx * step / dx > 0.2;
    if (matters && laws.diffusivity() > (baseline ? 1.2 : 2) * stepping.diffusivity) return true;
  }
  return source_limit(linearise, states, step).step < 0.95 * step;
}

}  // namespace fluxlb::detail
