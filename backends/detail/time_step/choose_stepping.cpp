#include <fluxlb/backends/detail/time_step/choose_stepping.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <fluxlb/backends/detail/time_step/relaxation_times.hpp>
#include <fluxlb/backends/detail/time_step/search.hpp>
#include <fluxlb/backends/detail/time_step/weights.hpp>
#include <fluxlb/backends/detail/time_step/well_posed.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {
namespace {

/// Closures are found by iterating from the gradient without diffusion, and a lag goes with the
/// step.
void check_acceleration(const SteppingProblem& problem) {
  if (!problem.time.accelerated) return;
  const auto refuse = [](const char* why) { throw InputError("time.steady.accelerate", why); };
  if (problem.time.step || problem.time.courant)
    refuse("chooses the step; give no `step` or `courant`");
  if (problem.scheme != Scheme::corrected) refuse("needs the scheme 'corrected'");
  if (problem.model->lag != 0 || !problem.samples.front().closures.empty())
    refuse("needs fluxes that are linear in the gradients, and no fourth derivative");
}

void check_time(const TimeStep& time) {
  if (time.step && time.courant) throw InputError("time.courant", "give this or `step`, not both");
  for (const auto& [key, value] :
       {std::pair("time.step", time.step), {"time.courant", time.courant}}) {
    if (value && !(std::isfinite(*value) && *value > 0)) {
      throw InputError(key, fmt::format("must be a positive number, not {}", *value));
    }
  }
}

void check_settings(const SteppingProblem& problem) {
  check_acceleration(problem);
  check_time(problem.time);
  check_relaxation(problem);
}

/// The step that the user asks for, directly or by its Courant number.
double given_step(const SteppingProblem& problem, double wave_speed) {
  if (problem.time.step) return *problem.time.step;
  if (wave_speed == 0) {
    throw InputError("time.courant", "no wave moves in this problem; give `step`, or neither");
  }
  return *problem.time.courant * problem.grid.spacing / wave_speed;
}

const char* given_reason(const TimeStep& time) {
  return time.step ? "the given step" : "the given Courant number";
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

bool is_given(const TimeStep& time) { return time.step || time.courant; }

Stepping figures_of(const Survey& survey, Stepping stepping = {}) {
  stepping.wave_speed = survey.wave_speed;
  stepping.diffusivity = survey.diffusivity;
  stepping.typical_diffusivity = survey.typical_diffusivity;
  return stepping;
}

Clearance numbers_of(const SteppingProblem& problem, const Survey& survey, double step) {
  const double dx = problem.grid.spacing;
  return {1, survey.wave_speed * step / dx, survey.diffusivity / dx * step / dx, survey.mach,
          survey.growth};
}

Choice cleared(const SteppingProblem& problem, const Survey& survey, Stepping stepping,
               double share) {
  stepping.longest_step = stepping.step;
  Clearance clearance = numbers_of(problem, survey, stepping.step);
  clearance.share = share;
  return {stepping, clearance};
}

/// With chosen weights, if they allow a step that is worth it, or a given one that needs them.
std::optional<Choice> weighted(SteppingProblem problem, const Linearizer& linearise,
                               const Survey& survey) {
  const double plain_limit =
      courant_limit(problem, survey) * problem.grid.spacing / survey.wave_speed;
  const double given = is_given(problem.time) ? given_step(problem, survey.wave_speed) : HUGE_VAL;
  if (given <= plain_limit) return {};
  problem.weights = chosen_weights(problem, survey);
  if (problem.weights.empty()) return {};
  const StepLimit rule = default_step(problem, linearise, survey);
  if (rule.step <= 1.1 * plain_limit) return {};

  Stepping figures = figures_of(survey);
  figures.weights = problem.weights;
  SteppingSearch search(problem, survey, figures);
  if (given <= 1.001 * rule.step) {
    if (auto stable = search.stable(given, 0, 1)) {
      stable->reason = given_reason(problem.time);
      return cleared(problem, survey, *stable, 1);
    }
  }
  const std::optional<Stepping> longest = search.near(rule, 1.1 * plain_limit);
  if (!longest) return {};
  if (!is_given(problem.time)) return cleared(problem, survey, *longest, longest->step / rule.step);
  if (given > longest->step) refuse_step(problem, given, longest->step, "of stability");
  return {};
}

Choice analysed(SteppingProblem problem, const Linearizer& linearise, const Survey& survey) {
  for (const LinearLaws& laws : survey.given) require_well_posed(problem, laws);
  problem.weights.clear();
  if (std::optional<Choice> choice = weighted(problem, linearise, survey)) return *choice;
  Stepping stepping = figures_of(survey);
  if (!is_given(problem.time)) {
    const StepLimit rule = default_step(problem, linearise, survey);
    stepping = SteppingSearch(problem, survey, stepping).within(rule);
    return cleared(problem, survey, stepping, stepping.step / rule.step);
  }
  stepping.step = given_step(problem, survey.wave_speed);
  stepping.reason = given_reason(problem.time);
  set_relaxation_times(problem, {}, stepping);
  if (!problem.trust_step) stepping = checked_step(problem, linearise, survey, stepping);
  return cleared(problem, survey, stepping, 1);
}

/// A given step that has become unstable gives way to the automatic one.
Choice analysed_again(SteppingProblem problem, const Linearizer& linearise, const Survey& survey) {
  if (!is_given(problem.time)) return analysed(problem, linearise, survey);
  try {
    return analysed(problem, linearise, survey);
  } catch (const InputError&) {
    const double given = problem.time.step.value_or(HUGE_VAL);
    problem.time.step = problem.time.courant = std::nullopt;
    Choice choice = analysed(problem, linearise, survey);
    choice.stepping.step = choice.stepping.longest_step = std::min(choice.stepping.step, given);
    return choice;
  }
}

/// A given step is kept as long as the run is not markedly harder than the rule, or than what the
/// step was cleared for.
StepLimit kept_step(const SteppingProblem& problem, const Linearizer& linearise,
                    const Survey& survey, const Choice& choice) {
  const double dx = problem.grid.spacing;
  const Clearance& cleared = choice.clearance;
  const double courant =
      problem.weights.empty()
          ? std::max(cleared.share * default_courant(problem, survey), 1.05 * cleared.courant)
          : courant_limit(problem, survey);
  // A baseline's epsilon goes with the diffusivity, and leaves it little room.
  const double diffusion = problem.model->carried.empty()
                               ? 2 * std::max(default_diffusion, cleared.diffusion)
                               : 1.2 * cleared.diffusion;
  const bool has_meaning = problem.time.step || survey.wave_speed > 0;
  StepLimit limit{has_meaning ? given_step(problem, survey.wave_speed) : choice.stepping.step,
                  given_reason(problem.time)};
  limit.tighten(courant * dx / survey.wave_speed, "the wave speed");
  if (diffusion > 0) limit.tighten(diffusion * dx / survey.diffusivity * dx, "diffusion");
  const StepLimit source = source_limit(linearise, survey.given, limit.step);
  if (source.step < 0.95 * limit.step) limit.tighten(0.5 * source.step, source.reason);
  return limit;
}

bool covers(const Clearance& cleared, const Clearance& now) {
  const bool has_eased = cleared.share < 1 && now.mach < cleared.mach - 0.3;
  return !has_eased && now.mach <= cleared.mach + 0.15 &&
         now.courant <= std::max(1.25 * cleared.courant, 0.05) &&
         now.diffusion <= 1.5 * cleared.diffusion + 0.005;
}

}  // namespace

Choice choose_step(const SteppingProblem& problem) {
  check_settings(problem);
  const Linearizer linearise(*problem.declared, problem.parameters);
  Choice choice = analysed(problem, linearise, survey_states(problem, linearise));
  if (const double interval = problem.time.interval; interval > 0) {
    const double steps = interval / choice.stepping.step;
    const bool divides = std::abs(steps - std::round(steps)) <= 1e-12 * steps;
    if (!divides) choice.stepping.step = interval / std::ceil(steps);
  }
  return choice;
}

Choice choose_again(const SteppingProblem& problem) {
  check_settings(problem);
  const Linearizer linearise(*problem.declared, problem.parameters);
  return analysed_again(problem, linearise, survey_states(problem, linearise));
}

Choice followed(SteppingProblem problem, const Choice& choice) {
  problem.weights = choice.stepping.weights;
  const Linearizer linearise(*problem.declared, problem.parameters);
  const Survey survey = survey_states(problem, linearise);
  StepLimit limit;
  if (is_given(problem.time)) {
    limit = kept_step(problem, linearise, survey, choice);
  } else {
    limit = default_step(problem, linearise, survey, choice.stepping.longest_step);
    limit.step *= choice.clearance.share;
    if (choice.clearance.share < 1) limit.reason = "linear stability";
  }

  Choice next{figures_of(survey, choice.stepping), choice.clearance};
  next.stepping.step = next.stepping.longest_step = limit.step;
  next.stepping.reason = limit.reason;
  const Clearance now = numbers_of(problem, survey, limit.step);
  // A wave that the weights were not chosen for has come to limit the step.
  const bool is_held_back =
      limit.reason == "the wave speed" && now.courant < 0.85 * choice.clearance.courant;
  const bool has_outgrown_weights =
      !problem.weights.empty() && (is_held_back || !is_gentle(problem, survey));
  if (has_outgrown_weights || !covers(choice.clearance, now))
    next = analysed_again(problem, linearise, survey);
  next.clearance.growth = std::max(survey.growth, choice.clearance.growth);
  return next;
}

}  // namespace fluxlb::detail
