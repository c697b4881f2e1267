// Evaluating a few expressions at one point, on the host.
#pragma once

#include <functional>
#include <vector>

#include <fluxlb/dsl/detail/graph/substitute.hpp>

namespace fluxlb::detail {

/// Gives the value of a leaf other than a constant.
using LeafValues = std::function<double(const Node&)>;

/// Expressions laid out to be evaluated many times. It does not refer to their graph.
class Tape {
 public:
  Tape() = default;
  explicit Tape(const Values& xs) : code_(detached(xs)) {}

  std::vector<double> operator()(const LeafValues& leaf) const;
  /// The first expression alone. With `scratch` kept between calls, nothing is allocated.
  double first(const LeafValues& leaf, std::vector<double>& scratch) const;

 private:
  void run(const LeafValues& leaf, std::vector<double>& values) const;

  Detached code_;
};

inline std::vector<double> evaluate(const Values& xs, const LeafValues& leaf) {
  return Tape(xs)(leaf);
}

}  // namespace fluxlb::detail
