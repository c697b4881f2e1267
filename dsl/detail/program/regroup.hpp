// Shortens expressions by distributivity. Whatever is used only once is multiplied out, and then
// factorised afresh; what is shared stays one value.
//
// What is under a root or a comparison stays as it is written, since a listing may count on it to
// be exactly zero, or never negative.
#pragma once

#include <fluxlb/dsl/detail/program/factorize.hpp>

namespace fluxlb::detail {

enum class Positions : std::uint8_t {
  /// Functions of position stay whole: x - x0 must not be taken apart far from the origin.
  kept,
  /// They are multiplied out, even where they are shared. A manufactured source then tends to
  /// become a few products of a column's table and a row's.
  separated,
};

class Regrouper {
 public:
  constexpr Regrouper(const Values& roots, Positions positions)
      : graph_(*roots[0].graph), factorizer_(graph_), positions_(positions) {
    for (const Value root : roots) count_use(root);
  }

  constexpr Value operator()(Value x) {
    Polynomial sum;
    expand(x, sum);
    return factorizer_.value_of(factorizer_.contract(sum));
  }

 private:
  // Past these, multiplying out stops paying, and takes the compiler long.
  static constexpr std::size_t max_shared_terms = 4;
  static constexpr std::size_t max_cross_terms = 16;
  static constexpr std::size_t max_terms = 64;

  static constexpr bool is_polynomial(Op op) { return op >= Op::add && op <= Op::multiply; }
  constexpr bool separates(Value x) { return variations_.of(x) == Variation::position; }

  /// A sign is not a value of its own.
  constexpr void count_use(Value x) {
    if (x.is_uniform()) return;
    const Op op = x.node().op;
    if (op != Op::negate && uses_[x.id]++ > 0) return;
    for (int k = 0; k < arity(op); ++k) count_use(x.operand(k));
    if (op == Op::sqrt || op == Op::log || op == Op::floor || op == Op::pow || op == Op::select)
      protect(x.operand(0));
    if (op == Op::less) protect(x);
  }
  constexpr void protect(Value x) {
    if (x.is_uniform() || protected_[x.id]++ > 0) return;
    for (int k = 0; k < arity(x.node().op); ++k) protect(x.operand(k));
  }

  constexpr bool stays_whole(Value x) {
    return x.is_uniform() || arity(x.node().op) == 0 || protected_[x.id] > 0 ||
           (positions_ == Positions::kept && variations_.of(x) != Variation::contents);
  }

  /// Appends the terms of `sign` times `x`.
  constexpr void expand(Value x, Polynomial& sum, double sign = 1) {
    const Op op = x.node().op;
    if (op == Op::negate) return expand(x.operand(0), sum, -sign);
    if (stays_whole(x)) {
      sum.push_back(factorizer_.monomial_of(x));
      sum.back().number *= sign;
    } else if (is_polynomial(op) && uses_[x.id] == 1) {
      expand_operands(x, sum, sign);
    } else {
      for (const Monomial& term : shared(x)) {
        sum.push_back(term);
        sum.back().number *= sign;
      }
    }
  }

  constexpr void expand_operands(Value x, Polynomial& sum, double sign) {
    const Op op = x.node().op;
    if (op == Op::multiply) return expand_product(x, sum, sign);
    expand(x.operand(0), sum, sign);
    expand(x.operand(1), sum, op == Op::add ? sign : -sign);
    if (separates(x)) factorizer_.collect(sum);
    if (sum.size() > max_terms) sum.assign(1, factorizer_.contract(sum));
  }

  constexpr void expand_product(Value x, Polynomial& sum, double sign) {
    Polynomial few;
    Polynomial many;
    expand(x.operand(0), few, sign);
    expand(x.operand(1), many);
    if (few.size() > many.size()) few.swap(many);
    const bool both = separates(x) && few.size() * many.size() <= max_cross_terms;
    if (few.size() > 1 && !both) few.assign(1, factorizer_.contract(few));
    for (const Monomial& factor : few) {
      for (const Monomial& term : many) {
        sum.push_back(term);
        sum.back().multiply(graph_, factor);
      }
    }
  }

  /// What stands for a node in each of its users.
  constexpr const Polynomial& shared(Value x) {
    if (done_[x.id] == 0) {
      Polynomial sum;
      if (is_polynomial(x.node().op)) {
        expand_operands(x, sum, 1);
        if (!stays_open(x, sum))
          sum.assign(1, factorizer_.monomial_of(factorizer_.value_of(factorizer_.contract(sum))));
      } else {
        sum.push_back(factorizer_.monomial_of(function(x)));
      }
      found_.push_back(sum);
      done_[x.id] = static_cast<int>(found_.size());
    }
    return found_[done_[x.id] - 1];
  }

  /// Whether the users of a shared node see its terms. Those of a plain multiple do, since its
  /// number may cancel.
  constexpr bool stays_open(Value x, Polynomial& sum) {
    if (separates(x)) {
      factorizer_.collect(sum);
      return sum.size() <= max_shared_terms;
    }
    if (sum.size() != 1) return false;
    return variations_.of(x) != Variation::contents ||
           (sum[0].hoisted.count == 0 && sum[0].varying.count <= 1);
  }

  constexpr Value function(Value x) {
    const Op op = x.node().op;
    Value operands[3];
    for (int k = 0; k < arity(op); ++k) operands[k] = (*this)(x.operand(k));
    return apply(op, operands[0], operands[1], operands[2]);
  }

  Graph& graph_;
  Factorizer factorizer_;
  Positions positions_;
  Variations variations_;
  Table protected_;
  Table uses_;
  Table done_;  // index + 1 in `found_`
  std::vector<Polynomial> found_;
};

constexpr Values regrouped(Values xs, Positions positions = Positions::kept) {
  Regrouper regroup(xs, positions);
  for (Value& x : xs) x = regroup(x);
  return xs;
}

}  // namespace fluxlb::detail
