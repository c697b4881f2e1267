// The functions and comparisons of formulas, in terms of the graph's operations.
#pragma once

#include <span>
#include <string_view>

#include <fluxlb/dsl/detail/graph/graph.hpp>

namespace fluxlb::detail {

struct FormulaFunction {
  std::string_view name;
  int arguments;  // 0: one or more
  Value (*lower)(const Values&);
};

std::span<const FormulaFunction> formula_functions();

/// 1 or 0. As in C, only "!=" holds for a NaN.
Value compared(std::string_view sign, Value a, Value b);

}  // namespace fluxlb::detail
