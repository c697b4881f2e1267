// What stays continuous where a medium jumps: the listing names it, or its laws show it.
#pragma once

#include <algorithm>

#include <fluxlb/dsl/detail/listing/expand_derivatives.hpp>

namespace fluxlb::detail {

/// Works on laws whose gradients are whole.
class ContinuousFinder {
 public:
  constexpr explicit ContinuousFinder(Listing& listing)
      : listing_(listing), graph_(listing.graph), model_(listing.model) {
    Values laws = flux_ = values_of(graph_, model_.flux);
    for (const int id : model_.source) laws.push_back(graph_[id]);
    const Values gradients = leaves_of(laws, kinds(Op::gradient));
    for (const Value leaf : gradients) {
      const Value v = graph_[model_.reconstructed.scalars[leaf.node().a]];
      if (std::ranges::count(reconstructed_, v.id, &Value::id) == 0) reconstructed_.push_back(v);
    }
  }

  /// Fills in `Model::continuous`.
  constexpr void find(DerivativeExpander& simplified) {
    model_.continuous.count = model_.scalars();
    for (const int named : listing_.continuous) {
      const Form& form = listing_.forms[named];
      listing_.line = form.line;
      const std::vector<int> components = listing_.components(form);
      for (const int n : components) take(simplified(form.nodes[n], Phrase("continuous")), form);
    }
    for (int i = 0; i < model_.scalars(); ++i) {
      if (model_.continuous[i] == 0) model_.continuous[i] = implied(graph_.leaf(Op::state, i)).id;
    }
  }

 private:
  constexpr void take(Value quantity, const Form& form) {
    const Values scalars = leaves_of({quantity}, kinds(Op::state));
    if (scalars.size() != 1) {
      return listing_.fail(
          "continuous: ", in_backticks(listing_, form),
          " must hold one conserved scalar; write the others' part as a coefficient field");
    }
    int& known = model_.continuous[scalars[0].node().a];
    if (known != 0)
      listing_.fail("continuous: `", spell_field(model_, scalars[0].node().a),
                    "` is in two of them; keep one");
    known = quantity.id;
  }

  static constexpr bool holds(const Values& xs, Value leaf) {
    return std::ranges::count(leaves_of(xs, kinds(Op::state)), leaf.id, &Value::id) != 0;
  }
  static constexpr bool is_function_of(Value x, Value leaf) {
    const Values scalars = leaves_of({x}, kinds(Op::state) | gradient_kinds);
    return scalars.size() == 1 && scalars[0].id == leaf.id;
  }

  /// Whether it has a kink or a flat part in the given kinds.
  static constexpr bool switches(Value x, Kinds in) {
    return std::ranges::any_of(nodes_under({x}), [in](Value part) {
      const Op op = part.node().op;
      return part.uses(in) && (op == Op::less || op == Op::min || op == Op::max || op == Op::abs);
    });
  }
  static constexpr bool may_jump(Value x) {
    return x.uses(kinds(Op::coefficient)) ||
           (x.uses(kinds(Op::position)) && switches(x, kinds(Op::position)));
  }

  /// A scalar that diffuses has the one quantity that it diffuses by, if that holds a medium or may
  /// be flat. Any other has the one function by which it enters the other scalars' fluxes.
  constexpr Value implied(Value scalar) {
    Values diffused;
    for (const Value v : reconstructed_) {
      if (holds({v}, scalar)) diffused.push_back(v);
    }
    if (diffused.empty()) return only_multiple(scalar);
    const Value v = diffused[0];
    const bool is_needed = diffused.size() == 1 && is_function_of(v, scalar) &&
                           (may_jump(v) || switches(v, kinds(Op::state)));
    return is_needed ? v : scalar;
  }

  constexpr Value only_multiple(Value scalar) {
    const auto in_medium = [](Value x) { return x.uses(kinds(Op::coefficient, Op::position)); };
    if (std::ranges::none_of(flux_, in_medium)) return scalar;
    const auto own = flux_.begin() + scalar.node().a * model_.dimensions;
    if (holds(Values(own, own + model_.dimensions), scalar)) return scalar;

    // Only in a wave is a nonlinear function sure to keep rising, or falling.
    const bool is_wave =
        std::any_of(own, own + model_.dimensions, [](Value x) { return x.uses(kinds(Op::state)); });
    Value found = scalar;
    const Values nodes = nodes_under(flux_);
    for (const Value x : nodes) {
      if (!in_medium(x) || !is_function_of(x, scalar) || !may_jump(x)) continue;
      const Kinds media = kinds(Op::coefficient, Op::position);
      if (leaves_of({x}, media).size() <= leaves_of({found}, media).size()) continue;
      const Value slope = Tangent().seed(scalar, graph_.one())(x);
      if ((slope.uses(kinds(Op::state)) && !is_wave) || !in_medium(slope)) continue;
      if (!holds(Substitution().set(x, graph_.leaf(Op::input))(flux_), scalar)) found = x;
    }
    return found;
  }

  Listing& listing_;
  Graph& graph_;
  Model& model_;
  Values flux_;
  Values reconstructed_;  // those that the laws use
};

}  // namespace fluxlb::detail
