// A flux that is not linear in the gradients is made so by freezing a few of its factors, such as a
// shear rate. These are the closures. A cell solves for them by Newton's method.
#pragma once

#include <algorithm>

#include <fluxlb/dsl/detail/model/continuous.hpp>
#include <fluxlb/dsl/detail/scheme/lattice.hpp>

namespace fluxlb::detail {

/// What an Op::closure stands for, in terms of Op::gradient.
struct Closure {
  Value value;
  /// It is a whole term that holds only a gradient's direction. The gradient is then parallel to
  /// any estimate of it, so iterating is exact, while Newton's matrix may be singular.
  bool is_direction = false;
};

class Freezer {
 public:
  constexpr Freezer(Graph& graph, const Model& model) : graph_(graph), model_(model) {}

  /// Linear in Op::gradient, for given values of Op::closure. `k` is by scalar and axis.
  constexpr Value linear(Value flux, int k) {
    if (degree(flux) < 2) return flux;
    flux = frozen(flux);
    const Values used = leaves_of({flux}, kinds(Op::closure));
    for (const Value leaf : used) {
      const Value factor = Tangent().seed(leaf, graph_.one())(flux);
      if (!is_direction(closures[leaf.node().a].value, factor, k / model_.dimensions)) continue;
      flux = Substitution().set(leaf, graph_.zero())(flux) + closure(values()(leaf * factor), true);
    }
    return flux;
  }

  std::vector<Closure> closures;

 private:
  /// As a polynomial in the gradients; 2 stands for all that is not linear.
  constexpr int degree(Value x) {
    if (!x.uses(gradient_kinds)) return 0;
    if (const int known = degrees_[x.id]; known != 0) return known;
    const auto of = [&](int k) { return degree(x.operand(k)); };
    int own = 2;
    switch (x.node().op) {
      case Op::gradient: own = 1; break;
      case Op::negate: own = of(0); break;
      case Op::add:
      case Op::subtract: own = std::max(of(0), of(1)); break;
      case Op::multiply: own = std::min(of(0) + of(1), 2); break;
      case Op::select: own = of(0) > 0 ? 2 : std::max(of(1), of(2)); break;
      default: break;
    }
    return degrees_[x.id] = own;
  }

  /// Whether every term is a product with a gradient.
  constexpr bool has_gradient_factor(Value x) {
    const auto of = [&](int k) { return has_gradient_factor(x.operand(k)); };
    switch (x.uses(gradient_kinds) ? x.node().op : Op::constant) {
      case Op::gradient: return true;
      case Op::negate: return of(0);
      case Op::add:
      case Op::subtract: return of(0) && of(1);
      case Op::multiply: return of(0) || of(1);
      default: return false;
    }
  }

  constexpr Value frozen(Value x) {
    if (degree(x) < 2) return x;
    const Op op = x.node().op;
    const Value a = x.operand(0);
    const Value b = x.operand(1);
    if (op == Op::negate) return -frozen(a);
    if (op == Op::add || op == Op::subtract) {
      const Value first = frozen(a);
      return apply(op, first, frozen(b));
    }
    if (op == Op::select && degree(a) == 0) {
      const Value yes = frozen(b);
      return select(a, yes, frozen(x.operand(2)));
    }
    if (op == Op::multiply) {
      const auto rank = [&](Value y) {
        return degree(y) == 0 ? 0 : !has_gradient_factor(y) ? 1 : 4 - degree(y);
      };
      const Value kept = rank(a) > rank(b) ? a : b;
      const Value other = rank(a) > rank(b) ? b : a;
      if (degree(other) == 0 || degree(kept) == 1 || has_gradient_factor(kept)) {
        const Value factor = coefficient(other);
        return factor * frozen(kept);
      }
    }
    return as_tangent(x);
  }

  /// Whatever merely scales or shifts a closure stays outside it.
  constexpr Value coefficient(Value x) {
    if (degree(x) == 0) return x;
    const Op op = x.node().op;
    if (op == Op::negate) return -coefficient(x.operand(0));
    if (op >= Op::add && op <= Op::multiply && degree(x.operand(0)) * degree(x.operand(1)) == 0)
      return apply(op, coefficient(x.operand(0)), coefficient(x.operand(1)));
    return closure(guarded(x));
  }

  /// For a term such as tanh(grad c), which has no gradient for a factor.
  constexpr Value as_tangent(Value x) {
    Value rest = x = guarded(x);
    Value sum = graph_.zero();
    const Values gradients = leaves_of({x}, gradient_kinds);
    for (const Value h : gradients) {
      const Value slope = Tangent().seed(h, graph_.one())(x);
      rest -= slope * h;
      sum += (slope.uses(gradient_kinds) ? closure(slope) : slope) * h;
    }
    return sum + closure(rest);
  }

  /// So that |h|^p and h / |h| have values where the gradient vanishes.
  constexpr Value guarded(Value x) {
    if (!x.uses(gradient_kinds) || arity(x.node().op) == 0) return x;
    if (const int known = guarded_[x.id]; known != 0) return graph_[known - 1];
    const Op op = x.node().op;
    Value operands[3];
    for (int k = 0; k < arity(op); ++k) operands[k] = guarded(x.operand(k));
    if (op == Op::reciprocal || op == Op::pow) operands[0] = operands[0] + negligible;
    const Value result = apply(op, operands[0], operands[1], operands[2]);
    guarded_[x.id] = result.id + 1;
    return result;
  }

  constexpr Value closure(Value x, bool direction = false) {
    int m = 0;
    while (m < std::ssize(closures) && closures[m].value.id != x.id) ++m;
    if (m == std::ssize(closures)) closures.push_back({x, direction});
    return graph_.leaf(Op::closure, m);
  }

  constexpr Substitution values() {
    Substitution all;
    int m = 0;
    for (const Closure& each : closures) all.set(graph_.leaf(Op::closure, m++), each.value);
    return all;
  }

  /// As in f(c) grad(c) / |grad(c)|, which carries c along its normal, and does not diffuse it.
  constexpr bool is_direction(Value x, Value factor, int scalar) {
    if (x.node().op != Op::reciprocal || x.uses(kinds(Op::state))) return false;
    const Value own = graph_.leaf(Op::state, scalar);
    return !Tangent().seed(own, graph_.one())(factor).is_zero() && growth(x) == -1;
  }

  /// The power of a steep gradient that `x` goes with.
  constexpr double growth(Value x) {
    const auto of = [&](int k) { return growth(x.operand(k)); };
    switch (x.uses(gradient_kinds) ? x.node().op : Op::constant) {
      case Op::constant: return 0;
      case Op::gradient: return 1;
      case Op::reciprocal: return -of(0);
      case Op::sqrt: return 0.5 * of(0);
      case Op::multiply: return of(0) + of(1);
      case Op::add:
      case Op::max: return std::max(of(0), of(1));
      case Op::negate:
      case Op::abs: return of(0);
      default: return 1e6;
    }
  }

  Graph& graph_;
  const Model& model_;
  Table degrees_;
  Table guarded_;
};

}  // namespace fluxlb::detail
