#include <fluxlb/dsl/detail/graph/evaluate.hpp>

#include <cmath>

#include <gtest/gtest.h>

#include <fluxlb/dsl/detail/graph/algebra.hpp>
#include <fluxlb/dsl/detail/graph/operations.hpp>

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
  Graph graph;
  const Value nan = apply(Op::log, -graph.one());
  for (const Op op : {Op::min, Op::max}) {
    for (const double value :
         evaluate({apply(op, nan, graph.one()), apply(op, graph.one(), nan)}, {}))
      EXPECT_TRUE(std::isnan(value));
  }
}

#ifndef __CUDACC__  // a GPU has no packs
TEST(Evaluate, NorDoThoseOfTheKernelsPacks) {
  using Pack [[gnu::vector_size(16)]] = float;
  const Pack a{NAN, 1, 1, 2};
  const Pack b{1, NAN, 2, 1};
  const Pack least = compute<Op::min>(a, b, Pack{});
  const Pack most = compute<Op::max>(a, b, Pack{});
  for (const int lane : {0, 1}) EXPECT_TRUE(std::isnan(least[lane]) && std::isnan(most[lane]));
  for (const int lane : {2, 3}) EXPECT_TRUE(least[lane] == 1 && most[lane] == 2);
}
#endif

}  // namespace
}  // namespace fluxlb::detail
