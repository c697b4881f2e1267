// Each function of a listing in index notation: one scalar of its result from those of its
// operands, whose shapes have been checked.
#pragma once

#include <fluxlb/dsl/detail/listing/listing.hpp>

namespace fluxlb::detail {

constexpr int raw_sum(Graph& graph, int count, auto summand) {
  int total = summand(0);
  for (int k = 1; k < count; ++k) total = graph.raw(Op::add, total, summand(k)).id;
  return total;
}

class ComponentRules {
 public:
  constexpr explicit ComponentRules(Listing& listing)
      : graph_(listing.graph), model_(listing.model), d_(listing.dimensions()) {}

  /// The node of scalar `n` of `form`.
  constexpr int node_of(const Form& form, int n, const Form& a, const Form& b, const Form& c) {
    using enum Function;
    const int i = n / d_;
    const int j = n % d_;
    const int x = a.nodes[n];
    const int y = b.nodes[n];
    switch (form.function) {
      case plus: return raw(Op::add, x, y);
      case equal:
      case minus: return raw(Op::subtract, x, y);
      case times: return product(a, b, n);
      case divide: return raw(Op::multiply, x, raw(Op::reciprocal, b.nodes[0]));
      case negate: return raw(Op::negate, x);
      case less: return raw(Op::less, x, y);
      case greater: return raw(Op::less, y, x);
      case less_equal: return raw(Op::subtract, one, raw(Op::less, y, x));
      case greater_equal: return raw(Op::subtract, one, raw(Op::less, x, y));
      case logical_or: return raw(Op::select, x, one, y);
      case logical_and: return raw(Op::select, x, y, zero);
      case logical_not: return raw(Op::select, x, zero, one);
      case where: return raw(Op::select, a.nodes[0], y, c.nodes[n]);
      case pow: return raw(Op::pow, x, y);
      case min: return raw(Op::min, x, y);
      case max: return raw(Op::max, x, y);
      case sqrt: return raw(Op::sqrt, x);
      case exp: return raw(Op::exp, x);
      case log: return raw(Op::log, x);
      case sin: return raw(Op::sin, x);
      case cos: return raw(Op::cos, x);
      case tanh: return raw(Op::tanh, x);
      case abs: return raw(Op::abs, x);
      case component: return a.nodes[static_cast<int>(b.number) * (a.rank == 2 ? d_ : 1) + n];
      case eye: return i == j ? one : zero;
      case vec: {
        const Form* rows[] = {&a, &b, &c};
        return form.rank == 2 ? rows[i]->nodes[j] : rows[n]->nodes[0];
      }
      case dot:
        if (a.rank != b.rank) return product(a, b, n);
        return raw_sum(graph_, a.rank == 2 ? d_ * d_ : d_,
                       [&](int k) { return times_of(a, k, b, k); });
      case outer: return times_of(a, i, b, j);
      case cross:
        return raw(Op::subtract, raw(Op::multiply, spatial(a, form, n, 1), spatial(b, form, n, 2)),
                   raw(Op::multiply, spatial(a, form, n, 2), spatial(b, form, n, 1)));
      case transpose: return a.nodes[j * d_ + i];
      case trace: return raw_sum(graph_, d_, [&](int k) { return a.nodes[k * d_ + k]; });
      case grad: return derivative(Op::partial, a, i, j);
      case div:
        return raw_sum(graph_, d_,
                       [&](int k) { return derivative(Op::divergence, a, n * d_ + k, k); });
      case curl: return raw(Op::subtract, curl_term(a, form, n, 2), curl_term(a, form, n, 1));
      case dt: return raw(Op::rate, x, time_axis);
      default: return x;
    }
  }

 private:
  static constexpr int zero = 0;
  static constexpr int one = 1;

  constexpr int raw(Op op, int a, int b = 0, int c = 0) { return graph_.raw(op, a, b, c).id; }
  /// Of component `n`. Along an axis that goes round, `op` stands for a division by the radius.
  constexpr int derivative(Op op, const Form& a, int n, int axis) {
    if (axis < model_.dimensions) return raw(op, a.nodes[n], axis);
    int turn = zero;
    for_each_turn(model_.geometry, a.rank, n, axis, [&](int other, int sign) {
      turn = raw(sign > 0 ? Op::add : Op::subtract, turn, a.nodes[other]);
    });
    return turn == zero ? zero : raw(op, turn, axis);
  }

  /// The derivative of the component that is `turns` after n, along the third axis.
  constexpr int curl_term(const Form& a, const Form& result, int n, int turns) {
    const int axis = axis_after(result, n, 3 - turns);
    if (a.rank == 1) return derivative(Op::partial, a, axis_after(result, n, turns), axis);
    return axis < d_ ? raw(Op::partial, spatial(a, result, n, turns), axis) : zero;
  }

  constexpr int times_of(const Form& a, int i, const Form& b, int j) {
    return raw(Op::multiply, a.nodes[i], b.nodes[j]);
  }

  /// Contracts the last index of `a` with the first of `b`, unless either is a scalar.
  constexpr int product(const Form& a, const Form& b, int n) {
    if (a.rank == 0) return times_of(a, 0, b, n);
    if (b.rank == 0) return times_of(a, n, b, 0);
    const int width = b.rank == 2 ? d_ : 1;
    return raw_sum(graph_, d_, [&](int k) {
      return times_of(a, n / width * d_ + k, b, k * width + n % width);
    });
  }

  // Cross products and curls are taken in space, where a plane's scalars point along z.
  static constexpr int axis_after(const Form& result, int n, int turns) {
    return ((result.rank == 0 ? 2 : n) + turns) % 3;
  }
  static constexpr int spatial(const Form& a, const Form& result, int n, int turns) {
    const int axis = axis_after(result, n, turns);
    return a.rank == 1 ? a.nodes[axis] : axis == 2 ? a.nodes[0] : zero;
  }

  Graph& graph_;
  const Model& model_;
  int d_;
};

}  // namespace fluxlb::detail
