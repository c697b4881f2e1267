// The gradient inside a cell: (c^2 tau - M) g = b. It is solved for h = T grad Q, in which the
// blocks are smaller and only the gradients that the listing uses are unknowns:
//
//   h = T L (b + lambda N h),  L = 1 / (c^2 tau dx),  lambda = dt / dx.
#pragma once

#include <fluxlb/dsl/detail/blocks.hpp>
#include <fluxlb/dsl/detail/flux_split.hpp>

namespace fluxlb::detail {

constexpr Values scaled(const Values& factors, Values values) {
  int k = 0;
  for (Value& x : values) x = factors[k++] * x;
  return values;
}

/// T L lambda N: how each unknown responds to the others. Its blocks are those of R.
constexpr Matrix gradient_coupling(const FluxSplit& split, const Values& slope, Value lambda) {
  const std::size_t count = split.unknowns.size();
  Matrix coupling(count);
  for (const Value leaf : split.unknowns) {
    Values response = Tangent().seed(leaf, leaf.graph->one())(split.flux);
    int k = 0;
    for (Value& x : response) x = (lambda * slope[k++]) * x;
    int u = 0;
    for (const Value entry : split.chain_rule(response)) coupling[u++].push_back(entry);
  }
  return coupling;
}

struct Gradients {
  Values h;  // by unknown
  Values z;  // b + lambda N h = c^2 tau g, by scalar and axis
};

/// `slope` is L and `b` the right-hand side, by scalar and axis. Without `coupled`, R is left out.
constexpr Gradients solve_gradients(const FluxSplit& split, const Values& slope, Value lambda,
                                    const Values& b, bool coupled = true) {
  const Values none(split.unknowns.size(), lambda.graph->zero());
  Matrix coupling(none.size(), none);
  if (coupled) coupling = gradient_coupling(split, slope, lambda);
  const std::vector<Block> blocks = blocks_of(coupling);

  Gradients result{none, b};
  for (auto block = blocks.begin(); block != blocks.end();) {
    // z holds the flux of the levels below, so this is the right-hand side of the next level.
    const Values known = split.chain_rule(scaled(slope, result.z));
    Values found = none;
    for (const int level = block->level; block != blocks.end() && block->level == level; ++block) {
      const Values h =
          solve_block(identity_minus(entries_of(coupling, *block)), entries_of(known, *block));
      int k = 0;
      for (const int u : block->unknowns) found[u] = result.h[u] = h[k++];
    }
    const Values flux = split.diffusive(found);
    for (std::size_t k = 0; k < flux.size(); ++k) result.z[k] += lambda * flux[k];
  }
  return result;
}

}  // namespace fluxlb::detail
