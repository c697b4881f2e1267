// Evaluating a few expressions at one point, on the host.
#pragma once

#include <functional>
#include <vector>

#include <fluxlb/dsl/detail/graph.hpp>

namespace fluxlb::detail {

/// One operation on numbers. Operands past its arity are ignored.
double evaluate(Op op, double a, double b, double c);

/// The values of `xs`, given those of the leaves other than constants.
std::vector<double> evaluate(const Values& xs, const std::function<double(const Node&)>& leaf);

}  // namespace fluxlb::detail
