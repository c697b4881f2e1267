// When a run is next looked at, and what the clock remembers until then. Looks go by the count of
// steps and by the data's own times, so they are the same after a restart and on any ranks.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include <fluxlb/backends/detail/engine/growth_check.hpp>
#include <fluxlb/backends/detail/time_step/choose_stepping.hpp>

namespace fluxlb::detail {

/// The most steps between two looks.
inline constexpr std::int64_t check_period = 256;

struct Pacing {
  std::int64_t looks = 0;
  std::int64_t next_look = 0;  // these three count steps
  std::int64_t calm_since = 0;
  std::int64_t next_linearisation = 0;  // of the far fields
  double linearised_at = 0;
  double jump = HUGE_VAL;  // the next time at which the data jump
  double free_step = 0;    // that the state allows, whatever the data do
  Clearance clearance;
  double fingerprint = 0;  // of the set-up that all this was found for
  std::vector<Growth> growth;

  std::vector<double> flat() const;
  /// Empty unless `flat` gave the numbers, for as many scalars.
  static std::optional<Pacing> from(const std::vector<double>& numbers, int scalars);
};

/// Tells apart set-ups that a restart may change, and that the step depends on.
double fingerprint_of(const Setup& setup);

/// The steps until the next look, in which the waves cannot outgrow the step by much. Speeds are in
/// units of c^2 dx / dt, and `pace` is the fastest change of any in a step.
std::int64_t steps_until_look(double wave_speed, double pace, std::int64_t calm_steps);

}  // namespace fluxlb::detail
