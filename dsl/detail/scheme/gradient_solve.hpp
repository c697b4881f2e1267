// The gradient inside a cell. The method's (c^2 tau - M) g = b is z = b + W N T z, once g is scaled
// to z and the rest is gathered in a weight W for each scalar. It is solved for h = T z, in which
// the blocks are smaller and only the gradients that the listing uses are unknown:
//
//   (I - T W N) h = T b.
#pragma once

#include <fluxlb/dsl/detail/graph/blocks.hpp>
#include <fluxlb/dsl/detail/scheme/flux_split.hpp>

namespace fluxlb::detail {

constexpr Values scaled(const Values& factors, Values values) {
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = factors[k] * values[k];
  return values;
}

/// T W N: how each unknown responds to the others. Its blocks are those of R.
constexpr Matrix gradient_coupling(const FluxSplit& split, const Values& weights) {
  Matrix coupling(split.unknowns.size());
  for (const Value leaf : split.unknowns) {
    const Values response = Tangent().seed(leaf, leaf.graph->one())(split.linear);
    const Values column = split.chain_rule(scaled(weights, response));
    for (std::size_t u = 0; u < column.size(); ++u) coupling[u].push_back(column[u]);
  }
  return coupling;
}

/// Whether the laws use two unknowns only as their sum, as a shear stress does.
constexpr bool act_as_sum(const FluxSplit& split, int u, int v) {
  const Value one = split.unknowns[u].graph->one();
  Tangent by_u;
  Tangent by_v;
  by_u.seed(split.unknowns[u], one);
  by_v.seed(split.unknowns[v], one);
  const auto same = [&](Value x) {
    return by_u(x).id == by_v(x).id && !by_u(x).uses(gradient_kinds);
  };
  return std::ranges::all_of(split.linear, same) &&
         std::ranges::all_of(split.gradient_source, same) && std::ranges::all_of(split.hoop, same);
}

/// Folds such unknowns of a block into the first of them, which then stands for the sum.
constexpr Block merge_sums(const FluxSplit& split, const Block& block, Matrix& coupling,
                           Values& known) {
  Block merged;
  for (const int v : block.unknowns) {
    const auto first =
        std::ranges::find_if(merged.unknowns, [&](int u) { return act_as_sum(split, u, v); });
    if (first == merged.unknowns.end()) {
      merged.unknowns.push_back(v);
      continue;
    }
    known[*first] += known[v];
    for (const int w : block.unknowns) coupling[*first][w] += coupling[v][w];
  }
  return merged;
}

/// x / factor, if that factor stands in each of x's terms; otherwise a Value with no graph.
constexpr Value without_factor(Value x, Value factor, int depth = 4) {
  const Node n = x.node();
  if (x.is_zero()) return x;
  if (x.id == factor.id) return x.graph->one();
  if (depth == 0 || (n.op != Op::negate && (n.op < Op::add || n.op > Op::multiply))) return {};
  if (n.op == Op::multiply && n.b == factor.id) return x.operand(0);
  const Value a = without_factor(x.operand(0), factor, depth - 1);
  if (n.op == Op::negate) return a.graph != nullptr ? -a : a;
  if (n.op == Op::multiply && a.graph != nullptr) return a * x.operand(1);
  const Value b = without_factor(x.operand(1), factor, depth - 1);
  if (n.op == Op::multiply) return b.graph != nullptr ? x.operand(0) * b : b;
  return a.graph != nullptr && b.graph != nullptr ? apply(n.op, a, b) : Value{};
}

/// Solves (I - coupling) h = known. An equation whose terms are all divided by one number, such as
/// a density, is multiplied by it first: that is shorter, and does not wait for the division.
constexpr Values solve_coupled(Matrix coupling, Values known) {
  for (std::size_t u = 0; u < known.size(); ++u) {
    Values row = coupling[u];
    row.push_back(known[u]);
    Value diagonal = known[u].graph->one();
    const Values factors = nodes_under({row[u]});
    for (const Value factor : factors) {
      if (factor.node().op != Op::reciprocal || factor.is_uniform()) continue;
      Values cleared = row;
      for (Value& x : cleared) x = without_factor(x, factor);
      if (std::ranges::count(cleared, nullptr, &Value::graph) != 0) continue;
      row = cleared;
      diagonal = diagonal * factor.operand(0);
    }
    for (std::size_t v = 0; v < known.size(); ++v)
      coupling[u][v] = u == v ? diagonal - row[v] : -row[v];
    known[u] = row.back();
  }
  return solve_block(coupling, known);
}

struct Gradients {
  Values h;  // by unknown; of those that act as a sum, the first holds it and the others are zero
  Values z;  // by scalar and axis
  Values closures{};
};

/// `weights` and `b` are by scalar and axis. Without `coupled`, R is left out.
constexpr Gradients solve_gradients(const FluxSplit& split, const Values& weights, const Values& b,
                                    bool coupled = true) {
  const Values none(split.unknowns.size(), b[0].graph->zero());
  Matrix coupling(none.size(), none);
  if (coupled) coupling = gradient_coupling(split, weights);
  const std::vector<Block> blocks = blocks_of(coupling);

  Gradients result{none, b};
  for (auto block = blocks.begin(); block != blocks.end();) {
    // z holds the flux of the levels below, so this is the right-hand side of the next level.
    Values known = split.chain_rule(result.z);
    Values found = none;
    for (const int level = block->level; block != blocks.end() && block->level == level; ++block) {
      const Block merged = merge_sums(split, *block, coupling, known);
      const Values h = solve_coupled(entries_of(coupling, merged), entries_of(known, merged));
      for (std::size_t k = 0; k < h.size(); ++k)
        found[merged.unknowns[k]] = result.h[merged.unknowns[k]] = h[k];
    }
    const Values flux = scaled(weights, split.diffusive(found));
    for (std::size_t k = 0; k < flux.size(); ++k) result.z[k] += flux[k];
  }
  return result;
}

/// One step of Newton's method for the closures, which shall equal `found`, a function of them.
constexpr Values improved_closures(const FluxSplit& split, const Values& found) {
  Graph& graph = *found[0].graph;
  const int count = static_cast<int>(found.size());
  Values closures = leaves(graph, Op::closure, count);
  Matrix slopes(count, Values(count, graph.zero()));
  Values residual;
  for (int m = 0; m < count; ++m) {
    Tangent by_closure;
    by_closure.seed(closures[m], graph.one());
    for (int row = 0; row < count; ++row) {
      Value slope = graph.zero();
      if (!split.closures[m].is_direction && !split.closures[row].is_direction)
        slope = by_closure(found[row]);
      // Where a gradient vanishes, a power of it may have no slope.
      if (!slope.is_zero())
        slope = select(apply(Op::less, apply(Op::abs, slope), graph.constant(1e30)), slope,
                       graph.zero());
      if (row == m && !slope.is_zero()) slope = apply(Op::quick_min, slope, graph.constant(0.8));
      slopes[row][m] = slope;
    }
    residual.push_back(found[m] - closures[m]);
  }
  const Values steps = solve_linear(identity_minus(slopes), residual);
  for (int m = 0; m < count; ++m)
    closures[m] = steps[m].id == residual[m].id ? found[m] : closures[m] + steps[m];
  return closures;
}

/// The same for any flux. The gradient of W is `slope_per_z` times z. Without `iterations`, the
/// closures stay as Op::closure.
constexpr Gradients solve_with_closures(const FluxSplit& split, const Values& weights, Values b,
                                        Value slope_per_z, int iterations, bool coupled) {
  if (!split.has_remainder()) return solve_gradients(split, weights, b, coupled);
  const auto closures_at = [&](const Values& z) {
    return split.closures_at(scaled(Values(z.size(), slope_per_z), z));
  };
  Values closures = closures_at(b);
  const Values frozen = split.without_gradients();
  for (std::size_t k = 0; k < b.size(); ++k)
    b[k] += weights[k] / slope_per_z * (frozen[k] - split.advective[k]);

  Gradients solved = solve_gradients(split, weights, b, coupled);
  solved.closures = leaves(*b[0].graph, Op::closure, static_cast<int>(closures.size()));
  if (iterations == 0 || closures.empty()) return solved;
  const Values improved = improved_closures(split, closures_at(solved.z));
  for (int k = 0; k < iterations; ++k)
    closures = Substitution().set(Op::closure, closures)(improved);
  Substitution at_root;
  at_root.set(Op::closure, closures);
  return {at_root(solved.h), at_root(solved.z), closures};
}

}  // namespace fluxlb::detail
