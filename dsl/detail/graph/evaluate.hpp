// Evaluating a few expressions at one point, on the host.
#pragma once

#include <functional>
#include <vector>

#include <fluxlb/dsl/detail/graph/graph.hpp>

namespace fluxlb::detail {

/// Gives the value of a leaf other than a constant.
using LeafValues = std::function<double(const Node&)>;

/// One operation on numbers. Operands past its arity are ignored.
double evaluate(Op op, double a, double b, double c);

/// The values of `xs`, given those of the leaves other than constants.
std::vector<double> evaluate(const Values& xs, const LeafValues& leaf);

/// Expressions laid out to be evaluated many times. It does not refer to their graph.
class Tape {
 public:
  Tape() = default;
  explicit Tape(const Values& xs);

  std::vector<double> operator()(const LeafValues& leaf) const;

 private:
  std::vector<Node> nodes_;  // operands are indices into this list
  std::vector<int> results_;
};

}  // namespace fluxlb::detail
