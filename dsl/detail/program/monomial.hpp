// Products in a normal form, in which like ones can be recognised and reciprocals cancel.
#pragma once

#include <fluxlb/dsl/detail/graph/algebra.hpp>

namespace fluxlb::detail {

/// Nodes in ascending order, each as often as its power.
struct FactorList {
  static constexpr int capacity = 12;

  int count = 0;
  int ids[capacity]{};

  constexpr bool operator==(const FactorList& other) const {
    if (count != other.count) return false;
    for (int k = 0; k < count; ++k) {
      if (ids[k] != other.ids[k]) return false;
    }
    return true;
  }
  constexpr bool holds(int id) const {
    for (int k = 0; k < count; ++k) {
      if (ids[k] == id) return true;
    }
    return false;
  }
  constexpr Value product(Graph& graph) const {
    Value all = graph.one();
    for (int k = 0; k < count; ++k) all = all * graph[ids[k]];
    return all;
  }

  /// `id` is one of the factors.
  constexpr void remove(int id) {
    int k = 0;
    while (ids[k] != id) ++k;
    for (--count; k < count; ++k) ids[k] = ids[k + 1];
  }
  constexpr void multiply(Value x) {
    for (int k = 0; k < count; ++k) {
      const Value own{x.graph, ids[k]};
      if (inverts(own, x) || inverts(x, own)) return remove(own.id);
    }
    if (count == capacity) {
      x = x * product(*x.graph);
      count = 0;
    }
    int k = count++;
    for (; k > 0 && ids[k - 1] > x.id; --k) ids[k] = ids[k - 1];
    ids[k] = x.id;
  }

 private:
  static constexpr bool inverts(Value x, Value y) {
    return x.id > y.id && x.node().op == Op::reciprocal && x.node().a == y.id;
  }
};

/// Its scale is the number times the `hoisted` factors, which cost a cell nothing to combine.
struct Monomial {
  double number = 1;
  FactorList hoisted;
  FactorList varying;

  constexpr Value scale(Graph& graph) const { return number * hoisted.product(graph); }
  constexpr bool is_scaled() const { return hoisted.count > 0 || (number != 1 && number != -1); }
  /// Up to the sign.
  constexpr bool has_scale_of(const Monomial& other) const {
    return (number == other.number || number == -other.number) && hoisted == other.hoisted;
  }

  /// A product that joins the scale is taken apart; any other node is one factor.
  constexpr void multiply(Value x, bool joins_scale) {
    const Node node = x.node();
    if (node.op == Op::constant) {
      number *= node.number;
    } else if (node.op == Op::negate) {
      number = -number;
      multiply(x.operand(0), joins_scale);
    } else if (joins_scale && node.op == Op::multiply) {
      multiply(x.operand(0), true);
      multiply(x.operand(1), true);
    } else {
      (joins_scale ? hoisted : varying).multiply(x);
    }
  }
  constexpr void multiply(Graph& graph, const Monomial& other) {
    number *= other.number;
    for (int k = 0; k < other.hoisted.count; ++k) hoisted.multiply(graph[other.hoisted.ids[k]]);
    for (int k = 0; k < other.varying.count; ++k) varying.multiply(graph[other.varying.ids[k]]);
  }
};

}  // namespace fluxlb::detail
