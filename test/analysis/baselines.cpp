#include <fluxlb/dsl/detail/scheme/baselines.hpp>

#include <cmath>

#include <gtest/gtest.h>

#include <fluxlb/dsl/detail/graph/evaluate.hpp>
#include <fluxlb/dsl/detail/scheme/flux_split.hpp>

#include "models.hpp"

namespace fluxlb::test {
namespace {

using namespace detail;

TEST(Baselines, CarryOnlyWhatTheLawsNeed) {
  const auto counts = [](const Model& model) {
    return std::pair(baseline_of(model, Scheme::tracking).scalars(),
                     baseline_of(model, Scheme::relaxed_flux).scalars());
  };
  EXPECT_EQ(counts(scalar_model()), std::pair(1 + 2, 1 + 2));
  EXPECT_EQ(counts(gas_model(2)), std::pair(4 + 4 + 2, 4 + 3 + 2));
  EXPECT_EQ(counts(gas_model(3)), std::pair(5 + 9 + 3, 5 + 5 + 3));  // the stress has no trace
  EXPECT_EQ(counts(mhd_model(2)), std::pair(6 + 4 + 2 + 4, 6 + 3 + 2 + 4));
  EXPECT_EQ(baseline_of(gas_model(2), Scheme::bgk).scalars(), 4);
}

/// A number of its own for every leaf.
double some_value(const Node& leaf) {
  return 1.5 + std::sin(static_cast<int>(leaf.op) + 3.1 * leaf.a + 7.3 * leaf.b);
}

TEST(Baselines, AreTheDeclaredLawsOnceTheCarriedFieldsHaveRelaxed) {
  for (const Model* declared : {&gas_model(3), &mhd_model(2), &mhd_model(3), &odd_model()}) {
    const int n = declared->scalars();
    const int d = declared->dimensions;
    Graph graph(declared->nodes.view());
    const FluxSplit split = split_flux(graph, *declared);
    Substitution by_state = split.with(split.chain_rule(leaves(graph, Op::state_gradient, n, d)));
    const auto flux = evaluate(by_state(split.flux), some_value);
    const auto source = evaluate(by_state(values_of(graph, declared->gradient_source)), some_value);

    for (const Scheme scheme : {Scheme::tracking, Scheme::relaxed_flux}) {
      const Model model = baseline_of(*declared, scheme);
      Graph rewritten(model.nodes.view());
      const auto meaning = evaluate(values_of(rewritten, model.carried), some_value);
      const auto relaxed = [&](Value x) {
        EXPECT_FALSE(x.uses(kinds(Op::gradient)));
        return evaluate({x}, [&](const Node& leaf) {
          return leaf.op == Op::state && leaf.a >= n ? meaning[leaf.a - n] : some_value(leaf);
        })[0];
      };
      for (int k = 0; k < n * d; ++k)
        EXPECT_NEAR(relaxed(rewritten[model.flux[k]]), flux[k], 1e-10);
      for (int i = 0; i < n; ++i) {
        EXPECT_NEAR(relaxed(rewritten[model.gradient_source[i]]), source[i], 1e-10);
      }

      // There, a carried field's source balances its flux.
      for (int i = n; i < model.scalars(); ++i) {
        Value imbalance = rewritten[model.source[i]];
        for (int a = 0; a < d; ++a) {
          const Value along = rewritten[model.flux[i * d + a]];
          Tangent total =
              continuous_of(rewritten, model)
                  .along(a, {along}, leaves(rewritten, Op::state_gradient, model.scalars(), d));
          imbalance -= total(along);
        }
        EXPECT_NEAR(relaxed(imbalance), 0, 1e-10);
      }
    }
  }
}

}  // namespace
}  // namespace fluxlb::test
