// Shock capturing: a cell relaxes more slowly where a watched quantity changes much across it.
#pragma once

#include <fluxlb/dsl/detail/derivative.hpp>
#include <fluxlb/dsl/detail/settings.hpp>

namespace fluxlb::detail {

/// By scalar.
struct RelaxationTimes {
  Values odd;
  Values even;
};

/// `excess` is lambda Phi_adv - J by scalar and axis, which is about c^2 tau g. Without a sensed
/// quantity, `times` comes back as it is.
constexpr RelaxationTimes capture_shocks(Graph& graph, const Model& model, Value c2,
                                         const Values& excess, RelaxationTimes times) {
  const int d = model.dimensions;
  Value change = graph.zero();
  for (int a = 0; a < d; ++a) {
    Tangent across;
    for (int i = 0; i < model.scalars(); ++i) {
      across.seed(graph.leaf(Op::state, i), excess[i * d + a]);
    }
    for (const Watched& watched : model.watched) {
      if (!watched.sensed) continue;
      const Value relative = apply(Op::abs, across(graph[watched.node]) / graph[watched.scale]);
      change = change.is_zero() ? relative : apply(Op::max, change, relative);
    }
  }
  if (change.is_zero()) return times;

  const Value gain = 4 * graph.leaf(Op::setting, setting::capturing) / c2;
  const Value extra = apply(Op::min, gain * change, graph.constant(0.5));
  for (Value& tau : times.odd) tau += extra;
  for (Value& tau : times.even) tau += extra;
  return times;
}

}  // namespace fluxlb::detail
