// Arithmetic on graph values, simplified as it is built. The rules are local: they drop zeros and
// ones, move signs outwards, share reciprocals and gather uniform factors so that these can be
// hoisted out of the cell loop.
#pragma once

#include <fluxlb/dsl/detail/graph/graph.hpp>

namespace fluxlb::detail {

constexpr Value operator*(Value x, Value y);
constexpr Value operator-(Value x, Value y);

constexpr Value operator-(Value x) {
  const Node n = x.node();
  if (n.op == Op::constant) return x.graph->constant(-n.number);
  if (n.op == Op::negate) return {x.graph, n.a};
  return x.graph->raw(Op::negate, x.id);
}

constexpr Value operator+(Value x, Value y) {
  if (x.id == 0) return y;
  if (y.id == 0) return x;
  Graph& graph = *x.graph;
  const Node m = x.node();
  const Node n = y.node();
  if (m.op == Op::constant && n.op == Op::constant) return graph.constant(m.number + n.number);
  if (n.op == Op::negate) return x - graph[n.a];
  if (m.op == Op::negate) return y - graph[m.a];
  if (x.id == y.id) return graph.constant(2) * x;
  return x.id < y.id ? graph.raw(Op::add, x.id, y.id) : graph.raw(Op::add, y.id, x.id);
}

constexpr Value operator-(Value x, Value y) {
  if (y.id == 0) return x;
  if (x.id == 0) return -y;
  Graph& graph = *x.graph;
  if (x.id == y.id) return graph.zero();
  const Node m = x.node();
  const Node n = y.node();
  if (m.op == Op::constant && n.op == Op::constant) return graph.constant(m.number - n.number);
  if (n.op == Op::negate) return x + graph[n.a];
  if (m.op == Op::negate) return -(graph[m.a] + y);
  return graph.raw(Op::subtract, x.id, y.id);
}

/// Of a product with one uniform factor, that factor is operand `a`.
constexpr Value operator*(Value x, Value y) {
  if (x.id == 0 || y.id == 1) return x;
  if (y.id == 0 || x.id == 1) return y;
  Graph& graph = *x.graph;
  const Node m = x.node();
  const Node n = y.node();
  if (m.op == Op::constant && n.op == Op::constant) return graph.constant(m.number * n.number);
  if (m.op == Op::negate || m.number < 0) return -(-x * y);
  if (n.op == Op::negate || n.number < 0) return -(x * -y);

  const bool x_uniform = (m.uses & ~uniform_kinds) == 0;
  const bool y_uniform = (n.uses & ~uniform_kinds) == 0;
  if (y_uniform != x_uniform ? y_uniform : n.op == Op::constant) return y * x;
  if (m.op == Op::reciprocal && n.op != Op::reciprocal && !x_uniform) return y * x;
  if (n.op == Op::reciprocal) {
    if (n.a == x.id) return graph.one();
    if (m.op == Op::multiply && (m.a == n.a || m.b == n.a)) return graph[m.a == n.a ? m.b : m.a];
  }
  if (n.op == Op::multiply && x_uniform) {
    const Value factor = graph[n.a];
    const bool both_numbers = m.op == Op::constant && factor.node().op == Op::constant;
    if (both_numbers || (!y_uniform && factor.is_uniform())) return (x * factor) * graph[n.b];
  }
  const bool in_order = x_uniform != y_uniform || m.op == Op::constant || x.id < y.id;
  return in_order ? graph.raw(Op::multiply, x.id, y.id) : graph.raw(Op::multiply, y.id, x.id);
}

constexpr Value reciprocal(Value x) {
  const Node n = x.node();
  if (n.op == Op::constant && n.number != 0) return x.graph->constant(1 / n.number);
  if (n.op == Op::reciprocal) return {x.graph, n.a};
  if (n.op == Op::negate) return -reciprocal({x.graph, n.a});
  return x.graph->raw(Op::reciprocal, x.id);
}

constexpr Value operator/(Value x, Value y) { return x * reciprocal(y); }

constexpr Value operator+(Value x, double y) { return x + x.graph->constant(y); }
constexpr Value operator-(Value x, double y) { return x - x.graph->constant(y); }
constexpr Value operator/(Value x, double y) { return x / x.graph->constant(y); }
constexpr Value operator+(double x, Value y) { return y.graph->constant(x) + y; }
constexpr Value operator-(double x, Value y) { return y.graph->constant(x) - y; }
constexpr Value operator*(double x, Value y) { return y.graph->constant(x) * y; }
constexpr Value operator/(double x, Value y) { return y.graph->constant(x) / y; }
constexpr Value& operator+=(Value& x, Value y) { return x = x + y; }
constexpr Value& operator-=(Value& x, Value y) { return x = x - y; }

/// Small multiples of a half become products and a square root, which vectorise.
constexpr Value power(Value x, Value y) {
  const Node exponent = y.node();
  const double halves = 2 * exponent.number;
  if (exponent.op != Op::constant || halves < -32 || halves > 32 ||
      halves != static_cast<int>(halves)) {
    return x.graph->raw(Op::pow, x.id, y.id);
  }
  if (halves < 0) return reciprocal(power(x, -y));
  const int count = static_cast<int>(halves);
  Value result = count % 2 == 1 ? x.graph->raw(Op::sqrt, x.id) : x.graph->one();
  for (int bits = count / 2; bits > 0; bits /= 2, x = x * x) {
    if (bits % 2 == 1) result = result * x;
  }
  return result;
}

constexpr Value select(Value condition, Value yes, Value no) {
  if (yes.id == no.id) return yes;
  if (condition.node().op == Op::constant) return condition.is_zero() ? no : yes;
  return condition.graph->raw(Op::select, condition.id, yes.id, no.id);
}

/// Any operation, simplified. Operands past its arity are ignored.
constexpr Value apply(Op op, Value x, Value y = {}, Value z = {}) {
  switch (op) {
    case Op::add: return x + y;
    case Op::subtract: return x - y;
    case Op::multiply: return x * y;
    case Op::negate: return -x;
    case Op::reciprocal: return reciprocal(x);
    case Op::pow: return power(x, y);
    case Op::select: return select(x, y, z);
    case Op::quick_min: return x.id == y.id ? x : x.graph->raw(op, x.id, y.id);
    default: return x.graph->raw(op, x.id, arity(op) == 2 ? y.id : 0);
  }
}

/// For finding an extreme in a loop, where a literal zero stands for none so far.
constexpr Value larger(Value so_far, Value x) {
  return so_far.is_zero() || so_far.id == x.id ? x : apply(Op::quick_max, so_far, x);
}
constexpr Value smaller(Value so_far, Value x) {
  return so_far.is_zero() || so_far.id == x.id ? x : apply(Op::quick_min, so_far, x);
}

}  // namespace fluxlb::detail
