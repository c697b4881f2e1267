#include <fluxlb/backends/detail/problem/grid_slopes.hpp>

#include <cmath>

#include <fluxlb/dsl/detail/graph/evaluate.hpp>
#include <fluxlb/dsl/detail/scheme/manufactured.hpp>

namespace fluxlb::detail {
namespace {

/// Whether its slope is periodic, and it is not: a channel's tilt, or a uniform field's potential.
/// Such a formula goes on past a periodic face, and any other starts over.
bool is_tilted(Value formula, int axis, const Grid& grid, const std::vector<double>& parameters) {
  const Tape tape({formula, along_axis(*formula.graph, axis, {})(formula)});
  const double length = grid.length(axis);
  bool rises = false;
  for (const double share : {0.131, 0.377, 0.619, 0.863}) {
    const auto at = [&](double along) {
      return tape([&](const Node& leaf) {
        if (leaf.op == Op::parameter) return parameters[leaf.a];
        if (leaf.op == Op::time) return share;
        return grid.origin[leaf.a] + (leaf.a == axis ? along : share * grid.length(leaf.a));
      });
    };
    const std::vector<double> low = at(0);
    const std::vector<double> high = at(length);
    if (!(std::abs(high[1] - low[1]) <= 1e-2 * std::abs(low[1]))) return false;
    rises = rises || (low[1] != 0 && std::abs(high[0] - low[0]) > 1e-6 * std::abs(low[1]) * length);
  }
  return rises;
}

/// Of first or second order.
Value difference(Value f, int axis, int order, const Grid& grid, bool wraps) {
  Graph& graph = *f.graph;
  const Value x = graph.leaf(Op::position, axis);
  Value width[2];
  Value quotient[2];
  for (const int side : {0, 1}) {
    const int sign = 2 * side - 1;
    // A formula need not be defined past a face, or even on it.
    const double face = grid.face(axis, side * grid.cells[axis]);
    const auto cell_width = [&](int offset) {
      return grid.has_cubes() ? graph.constant(grid.spacing) : graph.leaf(Op::width, axis, offset);
    };
    const Value link = 0.5 * (cell_width(0) + cell_width(sign));
    const Value is_last = grid.periodic[axis]
                              ? graph.zero()
                              : apply(Op::less, sign * (face - x), 0.75 * cell_width(0));
    width[side] = select(is_last, 0.25 * cell_width(0), link);
    Substitution moved;
    for (const Value leaf : leaves_of({f}, place_kinds)) {
      const Node node = leaf.node();
      if (node.a != axis) continue;
      const bool is_position = node.op == Op::position;
      const Value next =
          wraps || !is_position ? graph.leaf(node.op, axis, node.b + sign) : leaf + sign * link;
      moved.set(leaf, select(is_last, is_position ? leaf + sign * width[side] : leaf, next));
    }
    quotient[side] = sign * (moved(f) - f) / width[side];
  }
  const Value span = width[0] + width[1];
  if (order == 2) return 2 * (quotient[1] - quotient[0]) / span;
  return (width[0] * quotient[1] + width[1] * quotient[0]) / span;
}

}  // namespace

Value derivative_on_grid(Value formula, int label, const Grid& grid,
                         const std::vector<double>& parameters) {
  if (!formula.uses(kinds(Op::position))) return derivative_by_label(formula, label);
  const int in_time_alone = order_along(label, time_axis) * raised(0, time_axis);
  Value result = derivative_by_label(formula, in_time_alone);
  for (int a = 0; a < grid.dimensions; ++a) {
    for (int left = order_along(label, a); left > 0; left -= 2) {
      const bool wraps = !grid.periodic[a] || !is_tilted(formula, a, grid, parameters);
      result = difference(result, a, std::min(left, 2), grid, wraps);
    }
  }
  return result;
}

}  // namespace fluxlb::detail
