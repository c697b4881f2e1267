// Whether two expressions are the same, however their terms are ordered.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/graph/substitute.hpp>

namespace fluxlb::detail {

/// They are compared at one point. A derivative is taken as a factor, and a function as a made-up
/// one that a constant evaluation can compute.
constexpr bool is_same_function(Value x, Value y) {
  std::vector<double> values(x.graph->nodes().size(), 0.0);
  const auto scattered = [](int index) { return 0.5 + (index * 7919 % 1009) / 1009.0; };
  const Values nodes = nodes_under({x, y});
  for (const Value each : nodes) {
    const Node n = each.node();
    const double a = arity(n.op) > 0 ? values[n.a] : 0;
    const double b = arity(n.op) > 1 ? values[n.b] : 0;
    const double c = arity(n.op) > 2 ? values[n.c] : 0;
    double& value = values[each.id];
    switch (n.op) {
      case Op::constant: value = n.number; break;
      case Op::add: value = a + b; break;
      case Op::subtract: value = a - b; break;
      case Op::multiply: value = a * b; break;
      case Op::negate: value = -a; break;
      case Op::reciprocal: value = a != 0 ? 1 / a : 0; break;
      case Op::partial:
      case Op::divergence:
      case Op::rate: value = scattered(n.b + 1) * a; break;
      default:
        value = arity(n.op) == 0
                    ? scattered(each.id + 5)
                    : scattered(static_cast<int>(n.op)) + a / (1 + a * a) + 0.3 * b + 0.7 * c;
    }
  }
  const double difference = values[x.id] - values[y.id];
  return difference * difference <= 1e-18 * (1 + values[x.id] * values[x.id]);
}

}  // namespace fluxlb::detail
