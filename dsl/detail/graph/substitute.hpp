// Rebuilding expressions with their leaves replaced, in the same graph or in another.
#pragma once

#include <span>

#include <fluxlb/dsl/detail/graph/algebra.hpp>

namespace fluxlb::detail {

/// Replaces the leaves that have been `set`, and shares its work between the expressions that it
/// is applied to. Set all leaves first.
class Substitution {
 public:
  constexpr Substitution& set(Value leaf, Value replacement) {
    replaced_ |= leaf.node().uses;
    done_[leaf.id] = replacement.id + 1;
    return *this;
  }
  /// Sets leaf `op` with label i to `replacements[i]`.
  constexpr Substitution& set(Op op, const Values& replacements) {
    int i = 0;
    for (const Value x : replacements) set(x.graph->leaf(op, i++), x);
    return *this;
  }

  constexpr Value operator()(Value x) {
    const Node n = x.node();
    if ((n.uses & replaced_) == 0) return x;
    if (const int known = done_[x.id]; known != 0) return {x.graph, known - 1};
    const int count = arity(n.op);
    if (count == 0) return x;
    const Value a = (*this)({x.graph, n.a});
    const Value b = count > 1 ? (*this)({x.graph, n.b}) : Value{};
    const Value c = count > 2 ? (*this)({x.graph, n.c}) : Value{};
    const Value result = apply(n.op, a, b, c);
    done_[x.id] = result.id + 1;
    return result;
  }
  constexpr Values operator()(Values xs) {
    for (Value& x : xs) x = (*this)(x);
    return xs;
  }

 private:
  Kinds replaced_ = 0;
  Table done_;
};

/// Copies `nodes` into `graph`, and returns where each one went.
constexpr Values import_nodes(Graph& graph, std::span<const Node> nodes) {
  Values copies;
  for (const Node& n : nodes) {
    const int count = arity(n.op);
    if (count == 0) {
      copies.push_back(n.op == Op::constant ? graph.constant(n.number)
                                            : graph.leaf(n.op, n.a, n.b));
    } else {
      copies.push_back(apply(n.op, copies[n.a], copies[count > 1 ? n.b : 0], copies[n.c]));
    }
  }
  return copies;
}

/// The nodes under `roots`, each once and after its operands, in depth-first order.
constexpr Values nodes_under(const Values& roots) {
  Values order;
  Table seen;
  const auto visit = [&](const auto& self, Value x) -> void {
    if (seen[x.id]++ != 0) return;
    const int count = arity(x.node().op);
    for (int k = 0; k < count; ++k) self(self, x.operand(k));
    order.push_back(x);
  };
  for (const Value root : roots) visit(visit, root);
  return order;
}

/// The same expressions in another graph.
constexpr Values copy_into(Graph& graph, Values xs) {
  Table copies;
  const Values nodes = nodes_under(xs);
  for (const Value x : nodes) {
    const Node n = x.node();
    const int count = arity(n.op);
    const Value copy = n.op == Op::constant ? graph.constant(n.number)
                       : count == 0         ? graph.leaf(n.op, n.a, n.b)
                                    : graph.raw(n.op, copies[n.a], copies[n.b], copies[n.c]);
    copies[x.id] = copy.id;
  }
  for (Value& x : xs) x = graph[copies[x.id]];
  return xs;
}

/// The leaves of the given kinds that `roots` depend on.
constexpr Values leaves_of(const Values& roots, Kinds wanted) {
  Values leaves;
  const Values nodes = nodes_under(roots);
  for (const Value x : nodes) {
    if (arity(x.node().op) == 0 && x.uses(wanted)) leaves.push_back(x);
  }
  return leaves;
}

}  // namespace fluxlb::detail
