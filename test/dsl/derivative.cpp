// Simplification, regrouping and differentiation against dual numbers, on seeded random
// expressions.
#include <array>
#include <cmath>
#include <random>
#include <set>
#include <vector>

#include <gtest/gtest.h>

#include <fluxlb/dsl/detail/graph/derivative.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>
#include <fluxlb/dsl/detail/program/regroup.hpp>

namespace fluxlb::detail {
namespace {

struct Dual {
  double x = 0;
  double dx = 0;
};

Dual dual(Op op, Dual a, Dual b, Dual c) {
  switch (op) {
    case Op::negate: return {-a.x, -a.dx};
    case Op::reciprocal: return {1 / a.x, -a.dx / (a.x * a.x)};
    case Op::sqrt: return {std::sqrt(a.x), a.dx / (2 * std::sqrt(a.x))};
    case Op::exp: return {std::exp(a.x), a.dx * std::exp(a.x)};
    case Op::log: return {std::log(a.x), a.dx / a.x};
    case Op::sin: return {std::sin(a.x), a.dx * std::cos(a.x)};
    case Op::cos: return {std::cos(a.x), -a.dx * std::sin(a.x)};
    case Op::tanh: return {std::tanh(a.x), a.dx / std::pow(std::cosh(a.x), 2)};
    case Op::erf: return {std::erf(a.x), a.dx * std::exp(-a.x * a.x) * M_2_SQRTPI};
    case Op::atan: return {std::atan(a.x), a.dx * std::pow(std::cos(std::atan(a.x)), 2)};
    case Op::abs: return {std::abs(a.x), std::copysign(1, a.x) * a.dx};
    case Op::floor: return {std::floor(a.x), 0};
    case Op::add: return {a.x + b.x, a.dx + b.dx};
    case Op::subtract: return {a.x - b.x, a.dx - b.dx};
    case Op::multiply: return {a.x * b.x, a.dx * b.x + a.x * b.dx};
    case Op::pow: {
      const double y = std::pow(a.x, b.x);
      return {y, y * (b.x * a.dx / a.x + (b.dx == 0 ? 0 : b.dx * std::log(a.x)))};
    }
    case Op::min:
    case Op::quick_min: return a.x < b.x ? a : b;
    case Op::max:
    case Op::quick_max: return a.x > b.x ? a : b;
    case Op::less: return {a.x < b.x ? 1.0 : 0.0, 0};
    default: return a.x != 0 ? b : c;
  }
}

/// Round-off must not decide a branch.
bool is_at_a_kink(Op op, double a, double b) {
  switch (op) {
    case Op::floor: return std::abs(a - std::round(a)) < 1e-6;
    case Op::min:
    case Op::max:
    case Op::quick_min:
    case Op::quick_max:
    case Op::less: return std::abs(a - b) < 1e-6;
    case Op::pow: return a < 1e-2 && std::abs(b - std::round(b)) > 0;
    default: return false;
  }
}

constexpr std::array operations{
    Op::negate,   Op::reciprocal, Op::sqrt,     Op::exp,       Op::log,      Op::sin,
    Op::cos,      Op::tanh,       Op::atan,     Op::abs,       Op::floor,    Op::pow,
    Op::min,      Op::max,        Op::less,     Op::select,    Op::add,      Op::add,
    Op::subtract, Op::negate,     Op::subtract, Op::multiply,  Op::multiply, Op::multiply,
    Op::multiply, Op::reciprocal, Op::erf,      Op::quick_min, Op::quick_max};

/// Simplified expressions, each beside the dual number of the operations as they were drawn.
struct RandomExpressions {
  Graph graph;
  Values expressions;
  std::vector<Dual> duals;
  Tangent tangent;
  std::set<Op> drawn;

  explicit RandomExpressions(unsigned seed) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> number(-2, 2);
    for (int i = 0; i < 5; ++i) {
      add(graph.leaf(i < 3 ? Op::state : Op::parameter, i),
          {number(random), i < 3 ? number(random) : 0});
      if (i < 3) tangent.seed(expressions[i], graph.constant(duals[i].dx));
    }
    for (const double x : {0.0, 1.0, -1.0, 2.0, 2.5, -3.0}) add(graph.constant(x), {x, 0});
    while (expressions.size() < 80) {
      const Op op = operations[random() % operations.size()];
      std::size_t i = random() % duals.size();
      const std::size_t j = random() % duals.size();
      const std::size_t k = random() % duals.size();
      if (op == Op::select) i = compare(i, k);
      const Dual y = dual(op, duals[i], duals[j], duals[k]);
      const bool tame = std::abs(y.x) < 30 && std::abs(y.dx) < 300 &&
                        (std::abs(y.x) > 1e-2 || op >= Op::add) && (op != Op::abs || y.x > 0);
      const bool real_power = op != Op::pow || duals[i].x > 1e-2 || (j > 4 && j < 11);
      if (!tame || !real_power || is_at_a_kink(op, duals[i].x, duals[j].x)) continue;
      add(apply(op, expressions[i], expressions[j], expressions[k]), y);
      drawn.insert(op);
    }
  }

  void add(Value x, Dual y) {
    expressions.push_back(x);
    duals.push_back(y);
  }
  std::size_t compare(std::size_t i, std::size_t k) {
    if (is_at_a_kink(Op::less, duals[i].x, duals[k].x)) return 5;  // the constant 0
    add(apply(Op::less, expressions[i], expressions[k]), dual(Op::less, duals[i], duals[k], {}));
    return duals.size() - 1;
  }
  std::vector<double> evaluated(const Values& xs) const {
    return evaluate(xs, [&](const Node& leaf) { return duals[leaf.a].x; });
  }
};

constexpr unsigned seeds = 300;

TEST(Algebra, SimplificationKeepsValues) {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    const RandomExpressions random(seed);
    for (int i = 0; const double x : random.evaluated(random.expressions)) {
      ASSERT_NEAR(x, random.duals[i].x, 1e-9) << "seed " << seed << ", expression " << i;
      ++i;
    }
  }
}

TEST(Derivative, EveryRuleAgreesWithDualNumbers) {
  std::set<Op> drawn;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    RandomExpressions random(seed);
    for (int i = 0; const double dx : random.evaluated(random.tangent(random.expressions))) {
      ASSERT_NEAR(dx, random.duals[i].dx, 1e-8) << "seed " << seed << ", expression " << i;
      ++i;
    }
    drawn.merge(random.drawn);
  }
  const int without_rule = 4;  // the pending derivatives, and the hash
  EXPECT_EQ(drawn.size(),
            static_cast<int>(Op::select) - static_cast<int>(Op::negate) + 1 - without_rule);
}

// With derivatives, for long sums; and again with two of the variables as coordinates.
TEST(Regrouping, KeepsValues) {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    RandomExpressions random(seed);
    Values roots(random.expressions.end() - 1 - seed % 8, random.expressions.end());
    for (const Value slope : random.tangent(roots)) roots.push_back(slope);
    const std::vector<double> expected = random.evaluated(roots);
    Substitution on_grid;
    for (int a = 0; a < 2; ++a)
      on_grid.set(random.expressions[a], random.graph.leaf(Op::position, a));
    for (const Values& xs : {roots, on_grid(roots)}) {
      for (int i = 0; const double x : random.evaluated(regrouped(xs, Positions::separated)))
        ASSERT_NEAR(x, expected[i++], 1e-8) << "seed " << seed;
    }
  }
}

TEST(Regrouping, KeepsProductsOfAnyLength) {
  Graph graph;
  Value product = graph.one();
  for (int i = 0; i < 40; ++i)
    product = product * graph.leaf(Op::state, i % 17) * graph.leaf(Op::parameter, i % 19);
  const auto leaf = [](const Node& node) { return 0.6 + 0.05 * node.a; };
  const Values sum{product + graph.leaf(Op::state, 3)};
  EXPECT_NEAR(evaluate(regrouped(sum), leaf)[0], evaluate(sum, leaf)[0], 1e-14);
}

TEST(Regrouping, KeepsWhatIsUnderARootOrAComparison) {
  Graph graph;
  const Value x = graph.leaf(Op::state, 0);
  const Value least = graph.leaf(Op::parameter, 0);
  const Value excess = (apply(Op::max, x, least) - least) / (1 - least);
  const Value offset = graph.leaf(Op::position, 0) - graph.leaf(Op::position, 1);
  for (const Value root :
       {apply(Op::sqrt, excess), apply(Op::log, excess), apply(Op::floor, excess),
        apply(Op::pow, excess, least), apply(Op::less, graph.zero(), excess),
        apply(Op::select, excess, x, least), apply(Op::sqrt, offset * offset)}) {
    EXPECT_EQ(regrouped({root}, Positions::separated)[0].id, root.id);
  }
}

TEST(Regrouping, KeepsFunctionsOfPositionWhole) {
  Graph graph;
  const Value offset = graph.leaf(Op::position, 0) - graph.leaf(Op::parameter, 0);
  const Value slip = graph.leaf(Op::state, 0) - graph.leaf(Op::parameter, 1) * offset;
  EXPECT_EQ(regrouped({slip})[0].id, slip.id);
}

TEST(Regrouping, DropsTermsThatCancelLate) {
  Graph graph;
  const Values v = leaves(graph, Op::state, 4);
  const Value sum = v[2] + v[3];
  const Value nothing =
      v[0] * v[2] + v[0] * v[3] - v[0] * sum + v[1] * v[2] + v[1] * v[3] - v[1] * sum;
  const auto leaf = [](const Node& node) { return 1.0 + node.a; };
  EXPECT_EQ(evaluate(regrouped({nothing}), leaf)[0], 0);
}

TEST(Regrouping, TakesOutFactorsAndCancels) {
  Graph graph;
  const Value x = graph.leaf(Op::state, 0);
  const Value y = graph.leaf(Op::state, 1);
  const Value z = graph.leaf(Op::state, 2);
  EXPECT_EQ(regrouped({x * y + z * x})[0].id, (x * (y + z)).id);
  EXPECT_EQ(regrouped({(0.5 * x) * (2 * y / x + z) - y - z * x / 2})[0].id, graph.zero().id);
}

TEST(Substitution, AgreesWithEvaluationAtTheNewValue) {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    RandomExpressions random(seed);
    Substitution fixed;
    fixed.set(random.expressions[0], random.graph.constant(random.duals[0].x));
    const Values substituted = fixed(random.expressions);
    random.duals[0].x = NAN;
    const std::vector<double> values = random.evaluated(substituted);
    for (std::size_t i = 1; i < values.size(); ++i) {
      ASSERT_NEAR(values[i], random.duals[i].x, 1e-9) << "seed " << seed << ", expression " << i;
    }
  }
}

}  // namespace
}  // namespace fluxlb::detail
