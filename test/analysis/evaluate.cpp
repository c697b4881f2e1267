#include <fluxlb/dsl/detail/graph/evaluate.hpp>

#include <cmath>

#include <gtest/gtest.h>

#include <fluxlb/dsl/detail/graph/algebra.hpp>

namespace fluxlb::detail {
namespace {

TEST(Evaluate, ATapeOutlivesItsGraphAndCanBeRunAgain) {
  Tape tape;
  {
    Graph graph;
    const Value x = graph.leaf(Op::state, 0);
    const Value y = graph.leaf(Op::state, 1);
    tape = Tape({apply(Op::exp, x) / y - 3, select(apply(Op::less, x, y), x * x, -y), y});
  }
  for (const double x : {0.5, 4.0}) {
    const auto values = tape([&](const Node& leaf) { return leaf.a == 0 ? x : 2.0; });
    EXPECT_DOUBLE_EQ(values[0], std::exp(x) / 2 - 3);
    EXPECT_EQ(values[1], x < 2 ? x * x : -2);
    EXPECT_EQ(values[2], 2);
  }
}

TEST(Evaluate, ExtremesDoNotHideANaN) {
  for (const Op op : {Op::min, Op::max}) {
    EXPECT_TRUE(std::isnan(evaluate(op, NAN, 1, 0)));
    EXPECT_TRUE(std::isnan(evaluate(op, 1, NAN, 0)));
  }
}

}  // namespace
}  // namespace fluxlb::detail
