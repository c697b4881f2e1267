// Bounds on functions of time over an interval, by interval arithmetic. Sampling could miss a pulse
// between two samples; these bounds cannot.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/graph/graph.hpp>

namespace fluxlb::detail {

struct Interval {
  double low = 0;
  double high = 0;

  double width() const { return high - low; }
  double middle() const { return 0.5 * (low + high); }
};

/// It does not refer to the graph.
class Enclosure {
 public:
  /// `f` has no leaves but Op::time and constants.
  explicit Enclosure(Value f);

  /// Holds every value that f takes. It is NaN where f is undefined throughout.
  Interval over(const Interval& times) const { return of_nodes(times).back(); }
  double at(double time) const { return over({time, time}).low; }
  /// Whether f may jump or have a kink in the interval.
  bool may_switch(const Interval& times) const;
  /// Whether f has other branches at the two ends.
  bool switches(const Interval& times) const;

 private:
  std::vector<Interval> of_nodes(const Interval& times) const;
  /// For each node, the branch that it takes throughout, or NaN.
  std::vector<double> branches(const Interval& times) const;

  std::vector<Node> nodes_;  // operands are indices into this list
};

}  // namespace fluxlb::detail
