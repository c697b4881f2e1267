// Carries out a listing's pending derivatives by the chain rule, and then simplifies.
#pragma once

#include <span>
#include <vector>

#include <fluxlb/dsl/detail/graph/derivative.hpp>
#include <fluxlb/dsl/detail/listing/messages.hpp>
#include <fluxlb/dsl/detail/model/continuous.hpp>

namespace fluxlb::detail {

class DerivativeExpander {
 public:
  /// The chain rule stops at the nodes `reconstructed`, with Op::gradient for their whole gradient.
  /// Whatever reaches the state past them becomes Op::state_gradient of the field itself.
  constexpr DerivativeExpander(Listing& listing, std::span<const int> reconstructed)
      : listing_(listing), graph_(listing.graph) {
    tangents_[time_axis].seed(graph_.leaf(Op::time), graph_.one());
    for (int axis = 0; axis < listing.dimensions(); ++axis) {
      Tangent& tangent = tangents_[axis];
      tangent.seed(graph_.leaf(Op::position, axis), graph_.one());
      for (int i = 0; i < listing.model.scalars(); ++i) {
        tangent.seed(graph_.leaf(Op::state, i),
                     graph_.leaf(Op::state_gradient, field_itself(i), axis));
      }
      int k = 0;
      for (const int node : reconstructed)
        tangent.seed(graph_[node], graph_.leaf(Op::gradient, k++, axis));
    }
  }

  /// For quantities, whose chain rule stops at the continuous scalars.
  constexpr explicit DerivativeExpander(Listing& listing) : DerivativeExpander(listing, {}) {
    simplifies_first_ = true;
    for (int axis = 0; axis < listing.dimensions(); ++axis) {
      int i = 0;
      for (const int node : listing.model.continuous)
        tangents_[axis].seed(graph_[node], graph_.leaf(Op::state_gradient, i++, axis));
    }
  }

  /// `place` completes "a second derivative inside ...".
  constexpr Value operator()(int node, const Phrase& place) {
    place_ = &place;
    return simplified(differentiated(graph_[node]));
  }

  /// The first node whose gradient reached the state past the reconstructed ones, or 0.
  constexpr int undeclared() const { return undeclared_; }

 private:
  /// Leaves all else as it was written, so that an outer derivative still finds its stops.
  constexpr Value differentiated(Value x) {
    if (!x.uses(pending_kinds)) return x;
    if (const int field = listing_.lagging[x.id]; field != 0) return graph_[field];
    if (const int known = differentiated_[x.id]; known != 0) return graph_[known - 1];
    const Node n = x.node();
    const Value a = differentiated(graph_[n.a]);
    const int b = arity(n.op) > 1 ? differentiated(graph_[n.b]).id : 0;
    const int c = arity(n.op) > 2 ? differentiated(graph_[n.c]).id : 0;
    const bool pending = n.op >= Op::partial && n.op <= Op::rate;
    const Value result = pending ? derivative(simplifies_first_ ? simplified(a) : a, n)
                                 : graph_.raw(n.op, a.id, b, c);
    differentiated_[x.id] = result.id + 1;
    return result;
  }

  constexpr Value derivative(Value x, const Node& written) {
    const int axis = written.b;
    if (axis >= listing_.model.dimensions && axis != time_axis)
      return graph_.raw(Op::multiply, x.id, curvature_of(graph_, listing_.model).id);
    if (axis == time_axis && x.uses(kinds(Op::state) | gradient_kinds)) {
      listing_.fail("dt of ", spell_node(listing_, written.a), " inside ", *place_,
                    ": dt of the state must be a whole term of a law, times given coefficients at "
                    "most. Where a field multiplies it, declare the product as the field");
    } else if (x.uses(gradient_kinds)) {
      listing_.fail("a second derivative inside ", *place_, ": ", spell_node(listing_, written.a),
                    " already holds a gradient. Write div(k * grad(c)) as a whole term, or name "
                    "the inner div(grad(...)) with quantity and add that to reconstruct_gradients");
    }
    Tangent& tangent = tangents_[axis];
    if (x.uses(kinds(Op::coefficient))) {
      const Values coefficients = leaves_of({x}, kinds(Op::coefficient));
      for (const Value leaf : coefficients) {
        const Node n = leaf.node();
        if (order_along(n.b, axis) == 2) {
          listing_.fail("a third derivative of a coefficient field inside ", *place_,
                        ": declare that derivative as a field of its own");
        }
        tangent.seed(leaf, graph_.leaf(Op::coefficient, n.a, raised(n.b, axis)));
      }
    }
    const Value result = tangent(x);
    if (undeclared_ == 0 && result.uses(kinds(Op::state_gradient))) undeclared_ = written.a;
    return result;
  }

  constexpr Value simplified(Value x) {
    const Node n = x.node();
    const int count = arity(n.op);
    if (count == 0) return x;
    if (const int known = simplified_[x.id]; known != 0) return graph_[known - 1];
    const Value a = simplified(graph_[n.a]);
    const Value b = count > 1 ? simplified(graph_[n.b]) : Value{};
    const Value c = count > 2 ? simplified(graph_[n.c]) : Value{};
    const Value result = apply(n.op, a, b, c);
    simplified_[x.id] = result.id + 1;
    return result;
  }

  Listing& listing_;
  Graph& graph_;
  std::vector<Tangent> tangents_{time_axis + 1};  // by axis; nvcc would leak an array of them
  Table differentiated_;
  Table simplified_;
  const Phrase* place_ = nullptr;
  int undeclared_ = 0;
  bool simplifies_first_ = false;
};

}  // namespace fluxlb::detail
