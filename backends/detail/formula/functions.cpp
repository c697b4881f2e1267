#include <fluxlb/backends/detail/formula/functions.hpp>

#include <array>
#include <numbers>

#include <fluxlb/dsl/detail/graph/algebra.hpp>

namespace fluxlb::detail {
namespace {

Value less(Value a, Value b) { return apply(Op::less, a, b); }
/// 0 for a NaN, and otherwise 1.
Value is_number(Value a) {
  return select(less(a, a.graph->one()), a.graph->one(), less(a.graph->zero(), a));
}
Value signum(Value a) {
  return select(is_number(a), less(a.graph->zero(), a) - less(a, a.graph->zero()), a);
}
Value cosh_of(Value a) { return 0.5 * (apply(Op::exp, a) + apply(Op::exp, -a)); }
Value other_leg(Value a) { return apply(Op::sqrt, (1 - a) * (1 + a)); }

// Dividing by the larger coordinate keeps the derivative finite on both axes.
Value angle(Value y, Value x) {
  constexpr double pi = std::numbers::pi;
  Graph& graph = *x.graph;
  const Value turn = select(less(y, graph.zero()), graph.constant(-pi), graph.constant(pi));
  const Value flat = apply(Op::atan, y / x) + less(x, graph.zero()) * turn;
  const Value steep = 0.5 * turn - apply(Op::atan, x / y);
  const Value at_origin = select(is_number(y), graph.zero(), y);
  return select(less(apply(Op::abs, x), apply(Op::abs, y)), steep, select(x, flat, at_origin));
}

template <Op op>
Value unary(const Values& a) {
  return apply(op, a[0]);
}

template <Op op>
Value folded(const Values& a) {
  Value result = a[0];
  for (std::size_t k = 1; k < a.size(); ++k) result = apply(op, result, a[k]);
  return result;
}

Value random_number(const Values& a) { return apply(Op::hash, folded<Op::hash>(a), a[0]); }

constexpr auto function_table = std::to_array<FormulaFunction>({
    {"sin", 1, unary<Op::sin>},
    {"cos", 1, unary<Op::cos>},
    {"tan", 1, [](const Values& a) { return apply(Op::sin, a[0]) / apply(Op::cos, a[0]); }},
    {"asin", 1, [](const Values& a) { return angle(a[0], other_leg(a[0])); }},
    {"acos", 1, [](const Values& a) { return angle(other_leg(a[0]), a[0]); }},
    {"atan", 1, unary<Op::atan>},
    {"atan2", 2, [](const Values& a) { return angle(a[0], a[1]); }},
    {"sinh", 1, [](const Values& a) { return apply(Op::tanh, a[0]) * cosh_of(a[0]); }},
    {"cosh", 1, [](const Values& a) { return cosh_of(a[0]); }},
    {"tanh", 1, unary<Op::tanh>},
    {"erf", 1, unary<Op::erf>},
    {"exp", 1, unary<Op::exp>},
    {"log", 1, unary<Op::log>},
    {"log10", 1, [](const Values& a) { return std::numbers::log10e * apply(Op::log, a[0]); }},
    {"sqrt", 1, unary<Op::sqrt>},
    {"abs", 1, unary<Op::abs>},
    {"sign", 1, [](const Values& a) { return signum(a[0]); }},
    {"floor", 1, unary<Op::floor>},
    {"ceil", 1, [](const Values& a) { return -apply(Op::floor, -a[0]); }},
    {"min", 0, folded<Op::min>},
    {"max", 0, folded<Op::max>},
    {"pow", 2, folded<Op::pow>},
    {"random", 0, random_number},
    {"where", 3, [](const Values& a) { return select(a[0], a[1], a[2]); }},
});

}  // namespace

std::span<const FormulaFunction> formula_functions() { return function_table; }

Value compared(std::string_view sign, Value a, Value b) {
  if (sign == "<") return less(a, b);
  if (sign == ">") return less(b, a);
  const Value ordered = is_number(apply(Op::max, a, b));
  if (sign == "<=") return ordered - less(b, a);
  if (sign == ">=") return ordered - less(a, b);
  const Value equal = ordered - less(a, b) - less(b, a);
  return sign == "==" ? equal : 1 - equal;
}

}  // namespace fluxlb::detail
