// A cell pays for damping only if its system can need it, and mostly only when it does.
#include <gtest/gtest.h>

#include <fluxlb/dsl/detail/scheme/collision.hpp>

#include "models.hpp"

namespace fluxlb::test {
namespace {

TEST(RareCode, ALinearLawIsNeverDamped) {
  detail::Graph graph(pair_model().nodes.view());
  const detail::Collision cell = detail::collide(graph, pair_model(), {});
  EXPECT_TRUE(cell.kept.is_one());
  EXPECT_TRUE(cell.rare_shares.empty());
}

TEST(RareCode, ACalmCellOfAViscousGasKeepsAll) {
  detail::Graph graph(gas_model(2).nodes.view());
  const detail::Collision cell = detail::collide(graph, gas_model(2), {});
  EXPECT_FALSE(cell.kept.is_one());
  detail::Substitution calm;
  for (const detail::Value share : cell.rare_shares) calm.set(share, graph.one());
  EXPECT_TRUE(calm(cell.kept).is_one());
}

}  // namespace
}  // namespace fluxlb::test
