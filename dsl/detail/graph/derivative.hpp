// Symbolic differentiation in forward mode.
#pragma once

#include <algorithm>
#include <numbers>
#include <vector>

#include <fluxlb/dsl/detail/graph/substitute.hpp>

namespace fluxlb::detail {

/// The derivative of `y = op(a, b, c)`, given those of its operands.
constexpr Value chain_rule(Value y, Value da, Value db, Value dc) {
  const Node n = y.node();
  const Value a{y.graph, n.a};
  const Value b{y.graph, n.b};
  const Value zero = y.graph->zero();
  if (da.id == 0 && db.id == 0 && dc.id == 0) return zero;
  switch (n.op) {
    case Op::add: return da + db;
    case Op::subtract: return da - db;
    case Op::multiply: return da * b + a * db;
    case Op::negate: return -da;
    case Op::reciprocal: return -(y * y) * da;
    case Op::sqrt:
      // At zero, as for a drag |u| u in a fluid at rest, this must not be 0 / 0.
      return select(y, 0.5 / y * da, zero);
    case Op::exp: return y * da;
    case Op::log: return da / a;
    case Op::sin: return apply(Op::cos, a) * da;
    case Op::cos: return -apply(Op::sin, a) * da;
    case Op::tanh: return (1 - y * y) * da;
    case Op::erf: return 2 * std::numbers::inv_sqrtpi * apply(Op::exp, -(a * a)) * da;
    case Op::atan: return da / (1 + a * a);
    case Op::abs: return select(apply(Op::less, a, zero), -da, da);
    case Op::pow: return b * power(a, b - 1) * da + y * apply(Op::log, a) * db;
    case Op::min:
    case Op::quick_min: return select(apply(Op::less, b, a), db, da);
    case Op::max:
    case Op::quick_max: return select(apply(Op::less, a, b), db, da);
    case Op::select: return select(a, db, dc);
    default: return zero;
  }
}

/// A directional derivative: `seed` some nodes with their rates of change, then apply it. Leaves
/// without a seed are held fixed.
class Tangent {
 public:
  constexpr Tangent& seed(Value x, Value rate) {
    seeded_ |= x.node().uses;
    done_[x.id] = rate.id + 1;
    if (x.node().op == Op::reciprocal) given_.push_back(x.id);
    return *this;
  }
  /// Seeds leaf `op` with label i with `rates[i]`.
  constexpr Tangent& seed(Op op, const Values& rates) {
    int i = 0;
    for (const Value rate : rates) seed(rate.graph->leaf(op, i++), rate);
    return *this;
  }

  constexpr Value operator()(Value x) {
    const Node n = x.node();
    const Value zero{x.graph, 0};
    if ((n.uses & seeded_) == 0) return zero;
    if (const int known = done_[x.id]; known != 0) return {x.graph, known - 1};
    const int count = arity(n.op);
    if (count == 0) return zero;
    const int divisor = n.op == Op::multiply ? divisor_of(x) : -1;
    Value result;
    if (divisor >= 0) {
      // (a / b)' = (a' - (a / b) b') / b reuses the quotient.
      const Value inverse = x.operand(divisor);
      const Value da = (*this)(x.operand(1 - divisor));
      result = (da - x * (*this)(inverse.operand(0))) * inverse;
    } else {
      const Value da = (*this)({x.graph, n.a});
      const Value db = count > 1 ? (*this)({x.graph, n.b}) : zero;
      const Value dc = count > 2 ? (*this)({x.graph, n.c}) : zero;
      result = chain_rule(x, da, db, dc);
    }
    done_[x.id] = result.id + 1;
    return result;
  }
  constexpr Values operator()(Values xs) {
    for (Value& x : xs) x = (*this)(x);
    return xs;
  }

 private:
  /// Which operand of a product is a reciprocal with no seed of its own, or -1.
  constexpr int divisor_of(Value product) {
    for (int k = 0; k < 2; ++k) {
      const Value factor = product.operand(k);
      if (factor.node().op == Op::reciprocal && std::ranges::count(given_, factor.id) == 0)
        return k;
    }
    return -1;
  }

  Kinds seeded_ = 0;
  Table done_;
  std::vector<int> given_;  // the seeded reciprocals
};

/// The derivative of `xs` along a space axis or `time_axis`, with the state held fixed.
constexpr Tangent along_axis(Graph& graph, int axis, const Values& xs) {
  Tangent tangent;
  tangent.seed(axis == time_axis ? graph.leaf(Op::time) : graph.leaf(Op::position, axis),
               graph.one());
  Values with_coefficients;
  for (const Value x : xs) {
    if (x.uses(kinds(Op::coefficient))) with_coefficients.push_back(x);
  }
  const Values coefficients = leaves_of(with_coefficients, kinds(Op::coefficient));
  for (const Value leaf : coefficients) {
    const Node n = leaf.node();
    tangent.seed(leaf, graph.leaf(Op::coefficient, n.a, raised(n.b, axis)));
  }
  return tangent;
}

using Matrix = std::vector<Values>;

/// Entry [i][j] is the derivative of `xs[i]` by `leaves[j]`.
constexpr Matrix jacobian(const Values& xs, const Values& leaves) {
  Matrix result(xs.size());
  for (const Value leaf : leaves) {
    Tangent tangent;
    tangent.seed(leaf, leaf.graph->one());
    int i = 0;
    for (const Value x : xs) result[i++].push_back(tangent(x));
  }
  return result;
}

}  // namespace fluxlb::detail
