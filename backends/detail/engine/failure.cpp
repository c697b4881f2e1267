// Checking a run, and finding where it went wrong.
#include <algorithm>

#include <fmt/format.h>

#include <fluxlb/backends/detail/engine/engine.hpp>
#include <fluxlb/backends/detail/storage/places.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {

Findings Engine::check() {
  if (!failure_.empty()) throw RunError(failure_);
  Findings findings = health_->look();
  require_sound(findings);
  return findings;
}

void Engine::require_sound(const Findings& findings) {
  if (findings.fault) fail(traced(*findings.fault));
  const auto growth = check_growth(domain_, *observables_, findings, pacing_.clearance.growth,
                                   !forecast_.empty(), pacing_.growth);
  if (growth) fail(*growth);
}

// Takes the steps since the backup again, in strides and then one by one, and stops before the
// first that makes something unsound.
std::string Engine::traced(const Fault& noticed) {
  if (backup_is_stale_) return health_->explained(noticed);
  if (!backup_->is_kept()) {
    return health_->explained(noticed) +
           fmt::format(
               ". It may have begun elsewhere, in the last {} steps; on so large a grid, "
               "only a run with --trace finds out where",
               check_period);
  }
  const std::int64_t last = state_.steps;
  const HealthCheck thorough(domain_, problem_.cell.state, rules_,
                             {.closures = problem_.cell.closures, .coming_step = true});
  for (const std::int64_t stride : {16, 1}) {
    backup_->restore();
    state_.steps = backup_->steps();
    domain_.frame.time = time_at(state_.steps);
    landed_.reset();
    stepper_.emplace(domain_, rules_);
    while (state_.steps < last && !thorough.look().fault) {
      if (stride > 1) backup_->take(state_.steps);
      march(std::min(stride, last - state_.steps));
    }
  }
  const std::optional<Fault> first = thorough.look().fault;
  return first ? thorough.explained(*first) : noticed.cause;
}

std::string Engine::largest_value(const Findings& findings) const {
  const Model& model = problem_.declared;
  const auto size = [](const Extremes& range) { return std::max(-range.low, range.high); };
  const Extremes& range = *std::ranges::max_element(findings.states, {}, size);
  const bool is_high = range.high == size(range);
  const Cell cell = problem_.grid.box().cell(is_high ? range.high_cell : range.low_cell);
  return fmt::format("{} has reached {:.4g} in {}",
                     scalar_names(model.fields, model.components)[&range - findings.states.data()],
                     is_high ? range.high : range.low, describe_cell(problem_.grid, cell));
}

void Engine::fail(const std::string& cause) {
  failure_ = fmt::format("at t = {:.6g}, step {}: {}", time(), state_.steps, cause);
  if (problem_.setup.time.accelerated) failure_ += ". The run is accelerated; try it without";
  throw RunError(failure_);
}

}  // namespace fluxlb::detail
