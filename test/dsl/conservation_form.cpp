// Laws are split into flux and source, and gradients follow the chain rule.
#include <cmath>

#include <gmock/gmock.h>

#include "listings.hpp"

namespace fluxlb::test {
namespace {

auto near(const std::vector<double>& expected) {
  return testing::Pointwise(testing::DoubleNear(1e-13), expected);
}

TEST(ConservationForm, TermsMayStandOnEitherSideWithConstantFactors) {
  const auto model = compiled<2>([](auto& eqs) {
    auto c = eqs.state("c", 3.0);
    auto v = eqs.parameter("v", {0.5, 0.25});
    auto m = eqs.parameter("m", 4.0);
    eqs.add(m * dt(c) - 7 == -(div(v * c) - 2 * (div(grad(c)) - c)) / 5);
    eqs.reconstruct_gradients(c);
  });
  EXPECT_THAT(values(*model, model->flux),
              near({(1.5 - 2 * gradient(0, 0)) / 20, (0.75 - 2 * gradient(0, 1)) / 20}));
  EXPECT_THAT(values(*model, model->source), near({(7 - 6.0 / 5) / 4}));
  EXPECT_EQ(model->gradient_source[0], 0);
}

TEST(ConservationForm, AConstantMayStandInsideDt) {
  const auto model = compiled<1>([](auto& eqs) {
    auto c = eqs.state("c", 3.0);
    eqs.add(dt(eqs.parameter("m", 4.0) * c) + div(c * c) == 1);
  });
  EXPECT_THAT(values(*model, model->flux), near({9.0 / 4}));
  EXPECT_THAT(values(*model, model->source), near({0.25}));
}

TEST(ConservationForm, ADivWithAVaryingFactorIsSource) {
  const auto model = compiled<2>([](auto& eqs) {
    auto B = eqs.vector("B", {2, 3});
    eqs.add(dt(B) == B * (1 - div(B)));
    eqs.reconstruct_gradients(B);
  });
  const double divergence = gradient(0, 0) + gradient(1, 1);
  EXPECT_THAT(values(*model, model->flux), near({0, 0, 0, 0}));
  EXPECT_THAT(values(*model, model->source), near({2, 3}));
  EXPECT_THAT(values(*model, model->gradient_source), near({-2 * divergence, -3 * divergence}));
}

TEST(ConservationForm, DivContractsTheLastIndexAndLawsComeInAnyOrder) {
  const auto model = compiled<2>([](auto& eqs) {
    auto c = eqs.state("c", 5.0);
    auto u = eqs.vector("u", {2, 3});
    eqs.add(dt(u) + div(outer(u, vec(c, 1)) + grad(u)) == 0, dt(c) == 0);
    eqs.reconstruct_gradients(u);
  });
  EXPECT_THAT(values(*model, model->flux), near({0, 0, 10 + gradient(0, 0), 2 + gradient(0, 1),
                                                 15 + gradient(1, 0), 3 + gradient(1, 1)}));
}

TEST(ConservationForm, TheChainRuleStopsAtDeclaredQuantities) {
  // Simplified first, rho * u would be rhou, whose gradient is not declared.
  const auto model = compiled<1>([](auto& eqs) {
    auto rho = eqs.state("rho", 2.0);
    auto rhou = eqs.state("rhou", 6.0);
    auto u = rhou / rho;
    eqs.add(dt(rho) + div(grad(rho * u)) == 0, dt(rhou) + div(grad(2 * pow(u, 3))) == 0);
    eqs.reconstruct_gradients(u, rho);
  });
  EXPECT_THAT(values(*model, model->flux),
              near({2 * gradient(0, 0) + 3 * gradient(1, 0), 54 * gradient(0, 0)}));
}

TEST(ConservationForm, CoefficientsAndPositionAreDifferentiatedExplicitly) {
  const auto model = compiled<1>([](auto& eqs) {
    auto c = eqs.state("c", 3.0);
    auto eps = eqs.field("eps", 0.5);
    auto v = c * eps * eqs.x();
    eqs.add(dt(c) + div(grad(v) + grad(grad(eps))) == c * dt(eps));
    eqs.reconstruct_gradients(v);
    eqs.continuous(c);
  });
  const int along_x = detail::raised(0, 0);
  const double at_fixed_state = 3 * (coefficient_derivative(along_x) * position(0) + 0.5);
  EXPECT_THAT(
      values(*model, model->flux),
      near({gradient(0, 0) + at_fixed_state + coefficient_derivative(detail::raised(along_x, 0))}));
  EXPECT_THAT(values(*model, model->source),
              near({3 * coefficient_derivative(detail::raised(0, detail::time_axis))}));
}

TEST(ConservationForm, AQuantityWithGradientsServesInOutputAndInAFlux) {
  const auto model = compiled<1>([](auto& eqs) {
    auto c = eqs.state("c", 3.0);
    auto q = eqs.quantity("q", -grad(c * c));
    eqs.add(dt(c) + div(q) == 0);
    eqs.reconstruct_gradients(c * c);
  });
  EXPECT_THAT(values(*model, model->flux), near({-gradient(0, 0)}));
  EXPECT_THAT(values(*model, model->quantities.scalars), near({-6 * state_gradient(0, 0)}));
  EXPECT_EQ(model->reconstructed.symbols[0].name.view(), "c * c");
}

TEST(ConservationForm, ConditionsTargetTheNodesOfTheirNames) {
  const auto model = compiled<2>([](auto& eqs) {
    auto rho = eqs.state("rho");
    auto rhou = eqs.vector("rhou");
    auto u = eqs.quantity("u", rhou / rho);
    eqs.add(dt(rho) == 0, dt(rhou) == 0);
    eqs.boundary("lid", no_flux(rho), u == vec(eqs.t(), 0));
    eqs.manufactured(rho == 2 + eqs.t(), rhou == rho * eqs.x());
    eqs.positive(rho);
    eqs.watch(u, 4);
  });
  ASSERT_EQ(model->error.view(), "");
  const auto& rules = model->boundary_rules;
  ASSERT_EQ(rules.size(), 3);
  EXPECT_TRUE(rules[0].closed);
  EXPECT_EQ(rules[2].held.target, model->quantities.scalars[1]);
  EXPECT_EQ(value(*model, rules[1].held.value), now);
  EXPECT_DOUBLE_EQ(value(*model, model->manufactured[2].value), (2 + now) * position(1));

  const auto& watched = model->watched;
  EXPECT_TRUE(watched[0].sign == detail::Sign::positive && watched[0].sensed &&
              watched[0].scale == watched[0].node);
  EXPECT_EQ(watched[2].name.view(), "u_y");
  EXPECT_EQ(value(*model, watched[2].scale), 4);

  const detail::Graph rebuilt(model->nodes.view());
  EXPECT_TRUE(std::ranges::equal(rebuilt.nodes(), model->nodes));
}

// The closure outlives its operands, which a constant evaluation would refuse if it referred to
// them.
constexpr auto closure(auto c) {
  auto square = c * c;
  auto sum = square + c;
  return -grad(sum);
}

constexpr detail::Model with_closure = [] {
  ConservationLaws<3> eqs("closure");
  auto c = eqs.state("c");
  auto unused = eqs.let(exp(c));
  unused = eqs.let(unused + 1);
  eqs.add(dt(c) + div(closure(c)) == 0);
  eqs.reconstruct_gradients(c);
  return eqs.compile();
}();
static_assert(with_closure.error.empty() && with_closure.flux.size() == 3);
static_assert(std::ranges::count(with_closure.nodes, detail::Op::exp, &detail::Node::op) == 0);

}  // namespace
}  // namespace fluxlb::test
