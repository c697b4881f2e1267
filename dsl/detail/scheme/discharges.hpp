// Where a scalar may vanish, as a depth does, the scalar that is its flux must vanish with it.
// Otherwise a dry cell would have any speed.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/graph/same_function.hpp>
#include <fluxlb/dsl/detail/scheme/flux_split.hpp>

namespace fluxlb::detail {

struct Discharge {
  Value depth;
  Value scalar;
  /// The depth's flux over this scalar. It is 1, but for a guard such as max(depth, least).
  Value carried;
};

constexpr std::vector<Discharge> discharges(const Model& model, const FluxSplit& split) {
  Graph& graph = *split.flux[0].graph;
  std::vector<Discharge> found;
  for (const Watched& watched : model.watched) {
    const Value depth = graph[watched.node];
    if (watched.sign != Sign::non_negative || depth.node().op != Op::state) continue;
    for (int a = 0; a < model.dimensions; ++a) {
      const Value flux = split.advective[depth.node().a * model.dimensions + a];
      const Values nodes = nodes_under({flux});
      Substitution unguarded;
      Value carried = graph.one();
      for (const Value x : nodes) {
        const Node n = x.node();
        if (n.op != Op::max || (n.a != depth.id && n.b != depth.id)) continue;
        unguarded.set(x, depth);
        carried = select(apply(Op::less, depth, x), apply(Op::abs, depth) / x, graph.one());
      }
      for (const Value x : nodes) {
        if (x.node().op == Op::state && x.id != depth.id && is_same_function(unguarded(flux), x))
          found.push_back({depth, x, carried});
      }
    }
  }
  return found;
}

}  // namespace fluxlb::detail
