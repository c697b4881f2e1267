// From given fields and quantities to the conserved state. Each condition is matched with a
// conserved scalar, and the blocks of the Jacobian are solved in turn: exactly where they are
// linear, and by Newton's method where they are not.
#pragma once

#include <fluxlb/dsl/detail/graph/blocks.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>
#include <iterator>

namespace fluxlb::detail {

/// `target`, a function of Op::state, shall equal `value`, which may be one too.
struct Condition {
  Value target;
  Value value;
};

/// target - value, with the other conditions put in and a denominator cleared. That makes the usual
/// sets triangular and linear: given p, `p / rho == T` becomes `p - T rho == 0`.
constexpr Value residual_of(const std::vector<Condition>& conditions, std::size_t which) {
  const auto [target, value] = conditions[which];
  Substitution known;
  for (const Condition& other : conditions) {
    if (other.target.id != target.id && !other.value.uses(kinds(Op::state)))
      known.set(other.target, other.value);
  }
  Value denominator = target.graph->one();
  const auto numerator = [&](const auto& self, Value x) -> Value {
    if (!x.uses(kinds(Op::state))) return x;
    const Op op = x.node().op;
    if (op == Op::multiply) {
      const Value first = self(self, x.operand(0));
      return first * self(self, x.operand(1));
    }
    if (op != Op::reciprocal) return x;
    denominator = denominator * x.operand(0);
    return x.graph->one();
  };
  const Value cleared = numerator(numerator, known(target));
  return cleared - value * denominator;
}

/// For each row a column of its own, or -1, by augmenting paths. `choices` come best first.
constexpr std::vector<int> match(const std::vector<std::vector<int>>& choices) {
  std::vector<int> column(choices.size(), -1);
  Table holder;  // row + 1
  const auto place = [&](const auto& self, int row, Table& tried) -> bool {
    for (const bool displace : {false, true}) {
      for (const int j : choices[row]) {
        if (holder[j] != 0 && !(displace && tried[j]++ == 0 && self(self, holder[j] - 1, tried))) {
          continue;
        }
        holder[j] = row + 1;
        column[row] = j;
        return true;
      }
    }
    return false;
  };
  for (std::size_t row = 0; row < choices.size(); ++row) {
    Table tried;
    place(place, static_cast<int>(row), tried);
  }
  return column;
}

struct StateSolution {
  Values state;             // empty if a condition has no scalar left to determine
  std::vector<int> scalar;  // that each condition determines, or -1
  bool exact = true;        // no block was left to Newton's method
};

/// x - step, but within a factor of four of x: far from the root, Newton's method may leap across
/// a pole, or up a steep power.
constexpr Value warily_moved(Value x, Value step) {
  const Value low = apply(Op::min, 0.25 * x, 4 * x);
  const Value high = apply(Op::max, 0.25 * x, 4 * x);
  return apply(Op::min, apply(Op::max, x - step, low), high);
}

/// How the blocks that are not linear are solved.
struct Newton {
  int iterations = 0;
  int wary = 0;  // the first so many
  /// With this, a single unknown whose condition holds no other scalar is searched for from here,
  /// in so many `trials`. That is safe from far away, and the same for every cell.
  Values reference{};
  int trials = 0;
  Values defined{};  // what must stay finite during such a search
};

constexpr Values reference_state(Graph& graph, const Model& model) {
  Values state;
  for (int i = 0; i < model.declared_scalars(); ++i) {
    const Value per_scalar =
        Tangent().seed(graph.leaf(Op::state, i), graph.one())(graph[model.meaning[i]]);
    state.push_back(model.fields.scalars[i] / per_scalar);
  }
  return state;
}

/// The roots and logarithms of the laws, and those of the quantities that must keep their sign.
constexpr Values partial_functions(Graph& graph, const Model& model) {
  Values laws = values_of(graph, model.flux);
  for (const int id : model.source) laws.push_back(graph[id]);
  for (const int id : model.reconstructed.scalars) laws.push_back(graph[id]);
  for (const Watched& watched : model.watched) {
    if (watched.sign != Sign::any) laws.push_back(apply(Op::sqrt, graph[watched.node]));
  }
  Values found;
  const Values nodes = nodes_under(laws);
  for (const Value x : nodes) {
    const Op op = x.node().op;
    if ((op == Op::sqrt || op == Op::log || op == Op::pow) && !x.uses(gradient_kinds))
      found.push_back(x);
  }
  return found;
}

/// A root of `residual` in `unknown`. A step is taken only if it leaves everything in `defined`
/// finite and the residual no larger, and is otherwise cut. Steps double across a flat part.
constexpr Value searched_root(Value residual, Value unknown, Value start, const Values& defined,
                              int trials) {
  Graph& graph = *unknown.graph;
  const auto is_finite = [&](Value x) {
    return apply(Op::less, apply(Op::abs, x), graph.constant(1e300));
  };
  Value valid = is_finite(residual);
  for (const Value x : defined) valid = valid * is_finite(x);
  const Value miss = select(valid, apply(Op::abs, residual), graph.constant(1e308));
  const Value newton = residual / Tangent().seed(unknown, graph.one())(residual);

  const auto at = [&](Value x) { return Substitution().set(unknown, x)({miss, newton, residual}); };
  Value best = start;
  Values found = at(best);
  Value least = found[0];
  const Value stride = select(start, apply(Op::abs, start), graph.one());
  Value step = select(is_finite(found[1]), found[1],
                      select(apply(Op::less, found[2], graph.zero()), -stride, stride));
  for (int k = 0; k < trials; ++k) {
    found = at(best - step);
    const Value worse = apply(Op::less, least, found[0]);
    best = select(worse, best, best - step);
    least = select(worse, least, found[0]);
    step = select(worse, 0.4 * step,
                  select(is_finite(found[1]), found[1], select(least, 2 * step, least)));
  }
  return best;
}

/// Scalars that no condition determines keep their `guess`; the `reserved` ones always do.
constexpr StateSolution solve_for_state(const std::vector<Condition>& conditions, Values guess,
                                        const std::vector<int>& reserved, const Newton& newton) {
  Graph& graph = *guess[0].graph;
  const int n = static_cast<int>(guess.size());
  const Values state = leaves(graph, Op::state, n);
  Values residuals;
  for (std::size_t c = 0; c < conditions.size(); ++c)
    residuals.push_back(residual_of(conditions, c));
  const Matrix slopes = jacobian(residuals, state);

  // A quantity goes to the scalar that it is linear in, and then to the latest declared: velocity
  // to momentum and pressure to energy, rather than either to density.
  std::vector<std::vector<int>> choices(conditions.size());
  for (std::size_t c = 0; c < conditions.size(); ++c) {
    for (const bool want_linear : {true, false}) {
      for (int i = n - 1; i >= 0; --i) {
        if (slopes[c][i].is_zero() || std::ranges::count(reserved, i) != 0) continue;
        Tangent by_scalar;
        by_scalar.seed(state[i], graph.one());
        const Value slope = by_scalar(conditions[c].target);
        if (!slope.is_zero() && by_scalar(slope).is_zero() == want_linear) choices[c].push_back(i);
      }
    }
  }
  StateSolution solution{{}, match(choices)};
  if (std::ranges::count(solution.scalar, -1) != 0) return solution;

  Matrix square;
  for (const Values& row : slopes) square.push_back(entries_of(row, {solution.scalar}));
  const std::vector<Block> blocks = blocks_of(square);
  for (const Block& block : blocks) {
    const Matrix slope = entries_of(square, block);
    bool linear = true;
    for (const Values& row : slope) {
      // A slope that merely switches has no derivative either.
      const Values scalars = leaves_of(row, kinds(Op::state));
      for (const int c : block.unknowns)
        linear =
            linear && std::ranges::count(scalars, state[solution.scalar[c]].id, &Value::id) == 0;
    }
    solution.exact = solution.exact && linear;
    if (linear) {
      for (const int c : block.unknowns) guess[solution.scalar[c]] = graph.zero();
    }
    const int first = solution.scalar[block.unknowns[0]];
    const auto holds_first_alone = [&](Value x) {
      const Values scalars = leaves_of({x}, kinds(Op::state));
      return scalars.size() == 1 && scalars[0].id == state[first].id;
    };
    if (!linear && newton.trials > 0 && holds_first_alone(residuals[block.unknowns[0]])) {
      Values defined;
      std::ranges::copy_if(newton.defined, std::back_inserter(defined), holds_first_alone);
      guess[first] = searched_root(residuals[block.unknowns[0]], state[first],
                                   newton.reference[first], defined, newton.trials);
      continue;
    }
    for (int left = linear ? 1 : newton.iterations; left > 0; --left) {
      Substitution at_guess;
      at_guess.set(Op::state, guess);
      Matrix here;
      for (const Values& row : slope) here.push_back(at_guess(row));
      const Values step = solve_block(here, at_guess(entries_of(residuals, block)));
      int k = 0;
      for (const int c : block.unknowns) {
        Value& x = guess[solution.scalar[c]];
        x = !linear && left > newton.iterations - newton.wary ? warily_moved(x, step[k])
                                                              : x - step[k];
        ++k;
      }
    }
  }
  solution.state = guess;
  return solution;
}

}  // namespace fluxlb::detail
