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

/// Expressions apart from their graph. Operands and roots are indices into `nodes`.
struct Detached {
  std::vector<Node> nodes;
  std::vector<int> roots;
};

constexpr Detached detached(const Values& xs) {
  Detached result;
  Table place;
  const Values nodes = nodes_under(xs);
  for (const Value x : nodes) {
    Node node = x.node();
    if (arity(node.op) > 0) node.a = place[node.a];
    if (arity(node.op) > 1) node.b = place[node.b];
    if (arity(node.op) > 2) node.c = place[node.c];
    place[x.id] = static_cast<int>(result.nodes.size());
    result.nodes.push_back(node);
  }
  for (const Value x : xs) result.roots.push_back(place[x.id]);
  return result;
}

/// Copies nodes whose operands are indices among them, and returns where each one went.
constexpr Values copy_into(Graph& graph, std::span<const Node> nodes) {
  Values copies;
  for (const Node& n : nodes) {
    const int count = arity(n.op);
    copies.push_back(n.op == Op::constant ? graph.constant(n.number)
                     : count == 0
                         ? graph.leaf(n.op, n.a, n.b)
                         : graph.raw(n.op, copies[n.a].id, count > 1 ? copies[n.b].id : n.b,
                                     count > 2 ? copies[n.c].id : 0));
  }
  return copies;
}

/// The same expressions in another graph.
constexpr Values copy_into(Graph& graph, const Values& xs) {
  const Detached apart = detached(xs);
  const Values copies = copy_into(graph, apart.nodes);
  Values roots;
  for (const int root : apart.roots) roots.push_back(copies[root]);
  return roots;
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
