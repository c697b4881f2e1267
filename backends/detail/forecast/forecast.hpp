// What a problem's given data will do: its boundary values, its coefficients, and the terms of its
// laws that hold the time. The step must resolve them, and land where they jump.
#pragma once

#include <cmath>
#include <vector>

#include <fluxlb/backends/detail/forecast/enclosure.hpp>
#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

struct Outlook {
  double step = 0;          // that resolves the data for now
  double until = HUGE_VAL;  // by when that may end, or the data have changed notably
  double jump = HUGE_VAL;   // the next time at which they jump or have a kink
};

class Forecast {
 public:
  /// Follows those parts of `xs` that hold the time but no state, at a few points of a box. What
  /// holds the time alone is followed on its own, and so is seen wherever it acts.
  void add(const Values& xs, const std::vector<double>& parameters, const Point& lower,
           const Point& upper);
  bool empty() const { return signals_.empty(); }

  /// For the next `count` steps, of at most `longest`. What comes before `time` is past.
  Outlook outlook(double time, double longest, int count) const;

 private:
  struct Signal {
    Enclosure value;
    Enclosure curvature;
  };

  std::vector<Signal> signals_;
  std::vector<int> known_;  // their nodes
};

}  // namespace fluxlb::detail
