// Laws that end somewhere: at a root of a scalar, or at a diffusivity that vanishes with it.
#pragma once

#include <algorithm>

#include <fluxlb/dsl/detail/listing/messages.hpp>
#include <fluxlb/dsl/detail/model/continuous.hpp>
#include <fluxlb/dsl/detail/model/reachable_nodes.hpp>

namespace fluxlb::detail {

/// Whether `x` is zero by its form where `scalar` is.
constexpr bool vanishes_with(Value x, Value scalar) {
  const auto of = [&](int k) { return vanishes_with(x.operand(k), scalar); };
  switch (x.uses(kinds(Op::state)) ? x.node().op : Op::constant) {
    case Op::state: return x.id == scalar.id;
    case Op::negate:
    case Op::sqrt:
    case Op::pow: return of(0);
    case Op::multiply: return of(0) || of(1);
    case Op::add:
    case Op::subtract: return of(0) && of(1);
    default: return false;
  }
}

constexpr bool is_root(Value x) { return x.node().op == Op::sqrt || x.node().op == Op::pow; }

/// A scalar's own diffusivity along x.
constexpr Value diffusivity_of(Graph& graph, const Model& model, int i) {
  const Value flux = graph[model.flux[i * model.dimensions]];
  Tangent by_own_slope;
  for (int k = 0; k < model.reconstructed.scalars.size() && flux.uses(gradient_kinds); ++k) {
    const Value v = graph[model.reconstructed.scalars[k]];
    const Value slope = Tangent().seed(graph.leaf(Op::state, i), graph.one())(v);
    if (!slope.is_zero()) by_own_slope.seed(graph.leaf(Op::gradient, k, 0), slope);
  }
  return -by_own_slope(flux);
}

/// `value` may not be negative if `applies` is 1. That may depend on the parameters, as an exponent
/// does.
struct ImpliedBound {
  Value value;
  Value applies;
};

/// Where a scalar's own flux ends: below, it takes a root of a negative number, or diffuses
/// backwards.
constexpr std::vector<ImpliedBound> edges_of(Graph& graph, const Model& model, int i) {
  const Value scalar = graph.leaf(Op::state, i);
  const Value diffusivity = diffusivity_of(graph, model, i);
  std::vector<ImpliedBound> edges;
  const auto add = [&](Value x, Value applies) {
    for (ImpliedBound& edge : edges) {
      if (edge.value.id != x.id) continue;
      edge.applies = edge.applies.is_one() ? edge.applies : larger(edge.applies, applies);
      return;
    }
    edges.push_back({x, applies});
  };

  if (vanishes_with(diffusivity, scalar)) {
    Substitution below;
    const Values others = leaves_of({diffusivity}, ~kinds(Op::parameter));
    for (const Value leaf : others) {
      const double usual = leaf.node().op == Op::state ? model.fields.scalars[leaf.node().a] : 1;
      below.set(leaf, graph.constant(leaf.id == scalar.id ? -1 : usual));
    }
    add(scalar, apply(Op::less, below(diffusivity), graph.zero()));
  }

  const Values nodes = nodes_under({graph[model.flux[i * model.dimensions]], diffusivity});
  for (const Value x : nodes) {
    if (!is_root(x) || !x.operand(1).is_uniform()) continue;
    const Value base = x.operand(0);
    const Values scalars = leaves_of({base}, kinds(Op::state) | gradient_kinds);
    if (scalars.size() != 1 || scalars[0].id != scalar.id) continue;
    if (Tangent().seed(scalar, graph.one())(base).uses(kinds(Op::state))) continue;
    const Value exponent = x.operand(1);
    add(base, x.node().op == Op::sqrt ? graph.one()
                                      : apply(Op::less, apply(Op::floor, exponent), exponent));
  }
  return edges;
}

/// Keeps scalars on the right side of their edges, as if the listing had asked for it. Round-off
/// still takes any bounded scalar past its bound, so roots see it as no further than that.
constexpr void guard_edges(Listing& listing) {
  Graph& graph = listing.graph;
  Model& model = listing.model;
  std::vector<ImpliedBound> edges;
  Values declared;
  for (const Watched& watched : model.watched) {
    if (watched.sign != Sign::any) declared.push_back(graph[watched.node]);
    if (watched.sign == Sign::non_negative) edges.push_back({graph[watched.node], graph.one()});
  }
  const Values bounded = leaves_of(declared, kinds(Op::state));
  for (int i = 0; i < model.scalars(); ++i) {
    if (std::ranges::count(bounded, graph.leaf(Op::state, i).id, &Value::id) != 0) continue;
    const std::vector<ImpliedBound> own = edges_of(graph, model, i);
    for (const ImpliedBound& edge : own) {
      const int kept = select(edge.applies, edge.value, graph.zero()).id;
      Name name(edge.value.node().op == Op::state ? "" : "a root's argument in the flux of ");
      model.watched.push_back({name.append(spell_field(model, i)), kept, kept, Sign::non_negative});
      edges.push_back(edge);
    }
  }
  if (edges.empty()) return;

  Substitution clamped;
  for (const auto& [x, applies] : edges)
    clamped.set(x, select(applies, apply(Op::max, x, graph.zero()), x));
  Values all;
  for_each_root(model, [&](int id) { all.push_back(graph[id]); });
  Substitution guarded;
  const Values nodes = nodes_under(all);
  for (const Value x : nodes) {
    if (is_root(x) && clamped(x).id != x.id) guarded.set(x, clamped(x));
  }
  for_each_root(model, [&](int& id) { id = guarded(graph[id]).id; });
}

}  // namespace fluxlb::detail
