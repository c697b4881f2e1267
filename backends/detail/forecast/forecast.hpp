// What a problem's given data will do: its boundary values, its coefficients, and the terms of its
// laws that hold the time. The step must resolve them, and land where they jump.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include <fluxlb/backends/detail/forecast/enclosure.hpp>
#include <fluxlb/backends/detail/problem/problem.hpp>

namespace fluxlb::detail {

struct Outlook {
  double step = 0;          // that resolves the data for now
  double until = HUGE_VAL;  // by when that may end, or the data have changed notably
  double jump = HUGE_VAL;   // the next time at which they jump or have a kink
};

struct Change {
  std::string what;
  double time = 0;  // by which it has happened
};

class Forecast {
 public:
  /// Follows the laws and the coefficients.
  explicit Forecast(Problem& problem);
  /// Follows those parts of `xs` that hold the time but no state, at a few points of a `face`, or
  /// of the grid if that is 0. Comparisons, and what holds the time alone, are also followed on
  /// their own, and so are seen wherever they act.
  void add(const Values& xs, const std::string& what, int face);
  bool empty() const { return signals_.empty(); }

  /// For the next `count` steps, of at most `longest`. What comes before `time` is past.
  Outlook outlook(double time, double longest, int count) const;
  /// The first change within `times` by more than `share` of the largest magnitude so far.
  std::optional<Change> next_change(const Interval& times, double step, double share) const;

 private:
  struct Signal {
    Enclosure value;
    Enclosure curvature;
    std::string what;
    bool is_part = false;  // of another
  };

  Problem& problem_;
  std::vector<std::pair<std::string, Sampler>> samplers_;  // host code that varies in time
  std::vector<Signal> signals_;
  std::vector<int> known_;  // their nodes
};

}  // namespace fluxlb::detail
