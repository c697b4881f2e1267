#include <fluxlb/apps/detail/case_file/output_times.hpp>

#include <algorithm>
#include <cmath>

#include <fluxlb/apps/detail/support/in_words.hpp>

namespace fluxlb::detail {

double Schedule::after(double time) const {
  const auto listed = std::ranges::upper_bound(times, time);
  const double next = listed != times.end() ? *listed : HUGE_VAL;
  if (every == 0) return next;
  const double count = std::floor(time / every) + 1;
  const double multiple = tidy_time(count * every);
  return std::min(next, multiple > time ? multiple : tidy_time((count + 1) * every));
}

double common_interval(std::span<const Schedule> schedules, double end) {
  constexpr int max_parts = 20;
  std::vector<double> spans;
  for (const Schedule& schedule : schedules) {
    spans.push_back(schedule.every);
    spans.insert(spans.end(), schedule.times.begin(), schedule.times.end());
  }
  std::erase_if(spans, [end](double span) { return span <= 0 || span > end; });
  if (spans.empty()) return end;

  const double shortest = std::ranges::min(spans);
  int parts = 1;
  for (const double span : spans) {
    for (int finer = parts; finer <= max_parts; finer += parts) {
      const double count = span / shortest * finer;
      if (std::abs(count - std::round(count)) > 1e-12 * count) continue;
      parts = finer;
      break;
    }
  }
  return shortest / parts;
}

}  // namespace fluxlb::detail
