// Stepping a run, looking at it, and letting its step follow it.
#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <fluxlb/backends/detail/engine/engine.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/time_step/chosen_parameters.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/scheme/rates.hpp>

namespace fluxlb::detail {
namespace {

/// The step is left alone while what the run allows is within these multiples of it.
constexpr double shortens_below = 0.975;
constexpr double grows_above = 1.06;
constexpr double most_growth = 2;

/// Whether the rough rates are not those that the step was last chosen for. A glance may miss the
/// largest, so they must have fallen further than they must have risen.
bool have_moved(const std::vector<double>& rates, const std::vector<double>& known) {
  if (known.size() != rates.size()) return true;
  for (std::size_t k = 0; k < rates.size(); ++k) {
    if (k == rate::drift) continue;
    if (rates[k] > 1.015 * known[k] || rates[k] < 0.95 * known[k]) return true;
  }
  return rates[rate::drift] > known[rate::drift] + 0.1 * known[rate::wave];
}

std::vector<double> larger_rates(const Findings& now, const std::optional<Findings>& ahead) {
  std::vector<double> rates = now.rates;
  if (ahead) std::ranges::transform(rates, ahead->rates, rates.begin(), std::ranges::max);
  return rates;
}

}  // namespace

double Engine::time_at(std::int64_t step) const {
  return state_.epoch_time + static_cast<double>(step - state_.epoch_steps) * state_.stepping.step;
}

double Engine::steps_until(double time) const {
  return (time - time_at(state_.steps)) / state_.stepping.step;
}

double Engine::slack(double time) const {
  return 1e-7 + (std::isfinite(time) ? 1e-14 * std::abs(time) / state_.stepping.step : 0);
}

double Engine::end_of_interval() const {
  const double interval = problem_.setup.time.interval;
  if (!(interval > 0)) return HUGE_VAL;
  const double now = time_at(state_.steps);
  return (std::floor((now + 2 * slack(now) * state_.stepping.step) / interval) + 1) * interval;
}

void Engine::march(std::int64_t count) {
  if (!failure_.empty()) throw RunError(failure_);
  if (std::exchange(backup_is_stale_, false)) backup_->take(state_.steps);
  std::vector<double> times;
  for (std::int64_t k = 0; k < count; ++k) times.push_back(time_at(state_.steps++));
  if (!balance_) stepper_->take(times);
  for (std::size_t k = 0; balance_ && k < times.size(); ++k) {
    stepper_->take({&times[k], 1});
    balance_->apply();
  }
  domain_.frame.time = time_at(state_.steps);
  if (count > 0) landed_.reset();
}

void Engine::march_to_look(double most) {
  const auto until_look = static_cast<double>(pacing_.next_look - state_.steps);
  march(std::llround(std::max(1.0, std::min({most, until_look, steps_until(pacing_.jump)}))));
  const bool at_jump = steps_until(pacing_.jump) <= slack(pacing_.jump);
  if (at_jump) cross_jump();
  if (at_jump || state_.steps >= pacing_.next_look) look();
}

// What it decides stays true on the way to the target, so it does not matter how often it is asked.
void Engine::fit_step(double end) {
  const Stepping& now = state_.stepping;
  const bool jump_is_first = steps_until(pacing_.jump) < steps_until(end) - slack(end);
  const double target = jump_is_first ? pacing_.jump : end;
  const double left = steps_until(target);
  const double fewest =
      std::max(1.0, std::ceil(left * now.step / now.longest_step - slack(target)));
  const bool is_far = !(fewest < 1e12);
  const bool lands = is_far || std::abs(left - std::round(left)) <= slack(target);
  const bool too_long = now.step > (1 + 2 * slack(target)) * now.longest_step;
  const bool too_short =
      grows_above * now.step < now.longest_step && (is_far || std::round(left) > fewest);
  if (lands && !too_long && !too_short) return;
  Stepping next = now;
  next.step = is_far ? now.longest_step : left * now.step / fewest;
  retime(next, {});
}

void Engine::step(std::int64_t count) {
  for (const std::int64_t last = state_.steps + count;;) {
    const double end = end_of_interval();
    fit_step(end);
    if (state_.steps >= last) return;
    march_to_look(std::min(static_cast<double>(last - state_.steps), steps_until(end)));
  }
}

bool Engine::advance_to(double end, const std::function<bool()>& proceed, double pause) {
  if (!std::isfinite(end) || (end < time() && steps_until(end) < -slack(end)))
    throw InputError(fmt::format("advance_to: cannot go from t = {} to {}", time(), end));
  // Few enough for `proceed` to be heard soon, and enough for passes of several steps.
  const double work = static_cast<double>(problem_.grid.box().size()) * problem_.model.scalars();
  const double burst = std::max(8.0, 8 * std::floor(2e6 / work));

  while (steps_until(end) > slack(end)) {
    fit_step(end);
    march_to_look(std::min({steps_until(end), steps_until(pause), burst}));
    const bool stops = (proceed && on_any_rank(!proceed())) || steps_until(pause) <= 0.5;
    if (stops && steps_until(end) > slack(end)) return false;
  }
  landed_ = end;
  check();
  return true;
}

// A NaN spreads by a cell in each step, and a front runs through many rows. So on a large grid a
// few rows in turn tell nearly as much as all.
Findings Engine::glance() const {
  const Grid& grid = problem_.grid;
  const bool large = grid.cells[1] >= 32 && grid.box().size() >= 1 << 14;
  // 3 has no factor in common with 8, so eight looks see every row.
  return health_->look(large ? 8 : 1, 3 * pacing_.looks);
}

Outlook Engine::outlook() const {
  const double now = time_at(state_.steps);
  const double past = now + 2 * slack(now) * state_.stepping.step;
  Outlook outlook = forecast_.outlook(past, pacing_.free_step, check_period);
  if (!problem_.setup.time.step) return outlook;
  return {pacing_.free_step, std::min(outlook.until, outlook.jump)};
}

// The step that has ended saw the laws as they were before the jump, and the next sees those after.
void Engine::cross_jump() {
  const double before = pacing_.jump - 1e-6 * state_.stepping.step - 1e-14 * std::abs(pacing_.jump);
  state_.epoch_steps = pacing_.calm_since = pacing_.next_linearisation = state_.steps;
  domain_.frame.time = state_.epoch_time = pacing_.jump;
  backup_is_stale_ = true;
  // The boundaries are seen half a step ahead, which must not be past the next jump.
  Stepping next = state_.stepping;
  next.step = std::min(next.step, outlook().jump - pacing_.jump);
  if (!laws_vary_ && next.step == state_.stepping.step) return;
  set_aside_settings(before);
  const Moments moments = carried_over(problem_, held_moments(problem_, state_.format), {});
  rebuild(next, laws_vary_ ? under_present_laws(problem_, moments) : moments, true);
}

void Engine::look() {
  if (far_fields_.vary() && state_.steps >= pacing_.next_linearisation) linearise_far_fields();
  Outlook data = outlook();
  const double now = time_at(state_.steps);
  const auto look_ahead = [&]() -> std::optional<Findings> {
    if (!(data.until < HUGE_VAL) && !laws_vary_) return {};
    const double planned = std::min(data.until, now + check_period * data.step);
    domain_.frame.time = planned + most_growth * data.step;
    Findings findings = health_->look();
    if (!findings.fault) findings.samples = health_->samples(findings);
    domain_.frame.time = now;
    return findings.fault ? std::nullopt : std::optional(findings);
  };

  Findings findings = glance();
  if (findings.fault) findings = health_->look();
  require_sound(findings);
  if (!problem_.setup.manufactured) {
    const std::optional<Findings> ahead = forecast_.empty() ? std::nullopt : look_ahead();
    if (have_moved(larger_rates(findings, ahead), state_.envelope)) {
      findings = check();
      const double before = pacing_.free_step;
      if (have_moved(larger_rates(findings, ahead), state_.envelope)) follow(findings, ahead);
      if (pacing_.free_step != before) data = outlook();
    }
  }

  state_.stepping.longest_step = data.step;
  pacing_.jump = data.jump;
  const double lattice_speed = domain_.settings[setting::c2] * problem_.grid.spacing / data.step;
  const std::int64_t by_state =
      steps_until_look(state_.stepping.wave_speed / lattice_speed,
                       findings.pace * (data.step / state_.stepping.step) / lattice_speed,
                       state_.steps - pacing_.calm_since);
  const double by_data = std::max(1.0, (data.until - now) / data.step);
  ++pacing_.looks;
  pacing_.next_look =
      state_.steps + static_cast<std::int64_t>(std::min(static_cast<double>(by_state), by_data));
  if (state_.steps - backup_->steps() >= check_period) backup_is_stale_ = true;
}

void Engine::follow(const Findings& now, const std::optional<Findings>& ahead) {
  std::vector<Sample> samples = health_->samples(now);
  if (ahead) samples.insert(samples.end(), ahead->samples.begin(), ahead->samples.end());
  SteppingProblem problem = stepping_problem(std::move(samples));
  Choice choice{state_.stepping, pacing_.clearance};
  choice.stepping.step = choice.stepping.longest_step = pacing_.free_step;
  try {
    problem.parameters = with_followed_parameters(problem);
    if (problem.parameters != problem_.parameters)
      choice.clearance = {.growth = choice.clearance.growth};
    choice = followed(problem, choice);
  } catch (const InputError& error) {
    fail(error.what());
  }
  pacing_.clearance = choice.clearance;
  state_.envelope = larger_rates(now, ahead);

  Stepping next = choice.stepping;
  const double factor = next.longest_step / pacing_.free_step;
  if (!(next.longest_step > 1e-13 * std::abs(time())))
    fail(fmt::format("{} has shortened the step to {:.3g}, which is as good as a halt; {}",
                     next.reason, next.longest_step, largest_value(now)));
  if (factor < 0.9) pacing_.calm_since = state_.steps;
  if (factor > most_growth) state_.envelope.clear();  // so that the next look goes on from here
  if (factor < shortens_below || factor > grows_above || next.longest_step == problem.time.step)
    pacing_.free_step = std::min(next.longest_step, most_growth * pacing_.free_step);

  // The step itself is fitted once it is known where it must land.
  next.step = state_.stepping.step;
  if (problem.parameters != problem_.parameters) state_.envelope.clear();
  if (problem.parameters == problem_.parameters &&
      setting_values(problem, next) == setting_values(problem, state_.stepping)) {
    state_.stepping = next;
  } else {
    retime(next, std::exchange(problem_.parameters, problem.parameters));
  }
}

void Engine::linearise_far_fields() {
  far_fields_.linearise(problem_.cell.state);
  pacing_.linearised_at = domain_.frame.time;
  pacing_.next_linearisation =
      state_.steps + std::clamp<std::int64_t>(state_.steps / 4, 32, 4 * check_period);
  if (balance_) balance_->fit();
  backup_is_stale_ = true;
}

}  // namespace fluxlb::detail
