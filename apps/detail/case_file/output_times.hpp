// The times at which something is due.
#pragma once

#include <span>
#include <vector>

namespace fluxlb::detail {

struct Schedule {
  double every = 0;           // never, if zero
  std::vector<double> times;  // ascending

  /// The first one after `time`, or infinity.
  double after(double time) const;
};

/// A long interval of which the times of all schedules up to `end` are multiples, so that one step
/// lands on all of them. Times that would make it much shorter than their own gaps are left out.
double common_interval(std::span<const Schedule> schedules, double end);

}  // namespace fluxlb::detail
