// Which of a graph's products the interpreter takes in one step with the sum that uses them.
#pragma once

#include <fluxlb/backends/detail/interpreter/interpreter.hpp>
#include <fluxlb/dsl/detail/graph/substitute.hpp>

namespace fluxlb::detail {

/// Whether a routine folds it into a number.
inline bool is_constant(Value x) { return !x.uses(~kinds(Op::parameter, Op::setting)); }

/// How a step finds a node's value.
struct Recipe {
  Fusion fusion = Fusion::none;
  Values operands{};
  Value number{};  // for a constant and for the fusions that scale; otherwise it has no graph
};

class Fuser {
 public:
  explicit Fuser(const Values& results) {
    for (const Value x : results) count_use(x);
  }

  Recipe operator()(Value x) {
    if (is_constant(x)) return {.number = x};
    const Op op = x.node().op;
    if (op == Op::multiply) return of_product(x);
    Values operands;
    for (int k = 0; k < arity(op); ++k) operands.push_back(x.operand(k));
    for (int k = 0; k < 2 && (op == Op::add || op == Op::subtract); ++k) {
      if (!can_join(operands[k])) continue;
      Recipe recipe = of_product(operands[k]);
      recipe.operands.push_back(operands[1 - k]);
      const bool is_subtracted = op == Op::subtract && k == 1;
      if (recipe.fusion == Fusion::scale) {
        if (is_subtracted) recipe.number = -recipe.number;
        recipe.fusion = op == Op::add || is_subtracted ? Fusion::scale_add : Fusion::scale_subtract;
      } else {
        recipe.fusion = is_subtracted   ? Fusion::subtract_product
                        : op == Op::add ? Fusion::multiply_add
                                        : Fusion::multiply_subtract;
      }
      return recipe;
    }
    return {Fusion::none, operands};
  }

 private:
  void count_use(Value x) {
    if (is_constant(x) || uses_[x.id]++ > 0) return;
    for (int k = 0; k < arity(x.node().op); ++k) count_use(x.operand(k));
  }

  /// A product that many cells may share keeps a step of its own.
  bool can_join(Value x) {
    return x.node().op == Op::multiply && uses_[x.id] == 1 &&
           x.uses(~(uniform_kinds | place_kinds));
  }

  static Recipe of_product(Value x) {
    if (is_constant(x.operand(0))) return {Fusion::scale, {x.operand(1)}, x.operand(0)};
    return {Fusion::none, {x.operand(0), x.operand(1)}};
  }

  Table uses_;
};

}  // namespace fluxlb::detail
