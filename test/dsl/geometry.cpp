// The metric terms that a listing's derivatives get, against the same fields in Cartesian space.
#include <cmath>

#include <gmock/gmock.h>

#include <fluxlb/dsl/detail/graph/evaluate.hpp>
#include <fluxlb/dsl/detail/scheme/manufactured.hpp>

#include "listings.hpp"

namespace fluxlb::test {
namespace {

using detail::Op;
using detail::Value;
using detail::Values;

/// A scalar, a vector and a tensor, under every kind of derivative.
auto in_geometry(Geometry geometry) {
  return compiled<3>([&](ConservationLaws<3>& eqs) {
    eqs.geometry(geometry);
    auto c = eqs.state("c");
    auto u = eqs.vector("u");
    auto T = eqs.tensor("T");
    eqs.add(dt(c) + div(c * u - grad(c) + T * u) == c * div(u) + dot(u, curl(u)),
            dt(u) + div(outer(u, u) - T - c * transpose(grad(u))) + grad(c * c) + curl(c * u) ==
                grad(u) * u,
            dt(T) + div(outer(T, u) - grad(T)) == grad(u) * T);
    eqs.reconstruct_gradients(c, u, T);
  });
}

/// Fields that a geometry allows. Where y = z = 0 or z = 0, as it may be, their Cartesian
/// components are the geometry's own.
Values symmetric_state(detail::Graph& graph, Geometry geometry, int axes) {
  Values x(3, graph.zero());
  const int varying = detail::is_curved(geometry) ? axes : detail::grid_axes(geometry, 3);
  for (int a = 0; a < varying; ++a) x[a] = graph.leaf(Op::position, a);
  const Value across = x[1] * x[1] + x[2] * x[2];
  const Value c =
      apply(Op::sin, geometry == Geometry::spherical ? x[0] * x[0] + across : x[0] + across);
  Values u{c * x[0], c * x[1], c * x[2]};
  Values v = x;
  if (geometry != Geometry::spherical) {
    u = {c * c + 1, c * x[1] - x[0] * x[2], c * x[2] + x[0] * x[1]};
    v = {x[0], x[1] + x[2], x[2] - x[1]};
  }
  if (!detail::is_curved(geometry)) u[2] += c * x[0];
  Values state{c, u[0], u[1], u[2]};
  for (int n = 0; n < 9; ++n)
    state.push_back(u[n / 3] * v[n % 3] + (n % 4 == 0 ? c : graph.zero()));
  return state;
}

std::vector<double> residuals(Geometry of_laws, Geometry of_fields) {
  const auto model = in_geometry(of_laws);
  EXPECT_EQ(model->error.view(), "");
  detail::Graph graph(model->nodes.view());
  const Values residual =
      detail::steady_residual(*model, symmetric_state(graph, of_fields, model->dimensions));
  const int axes = detail::grid_axes(of_fields, 3);
  return detail::evaluate(
      residual, [&](const detail::Node& leaf) { return leaf.a < axes ? 0.7 - 0.3 * leaf.a : 0; });
}

TEST(Geometry, TheLawsAreThoseOfSpace) {
  for (const Geometry geometry :
       {Geometry::planar, Geometry::line, Geometry::axisymmetric, Geometry::spherical}) {
    const std::vector<double> in_space = residuals(Geometry::cartesian, geometry);
    EXPECT_GT(std::abs(in_space[1]), 0.01);
    EXPECT_THAT(residuals(geometry, geometry),
                testing::Pointwise(testing::DoubleNear(1e-12), in_space))
        << detail::name_of(geometry);
  }
}

TEST(Geometry, OnlyWhatTurnsHasAHoop) {
  const auto model = in_geometry(Geometry::axisymmetric);
  EXPECT_EQ(model->dimensions, 2);
  EXPECT_THAT(std::vector(model->hoop.begin(), model->hoop.begin() + 5),
              testing::ElementsAre(0, 0, testing::Ne(0), testing::Ne(0), 0));
}

TEST(Geometry, IsStatedFirstAndForLawsInSpace) {
  const auto flat = compiled<2>([](auto& eqs) { eqs.geometry(Geometry::axisymmetric); });
  EXPECT_THAT(std::string(flat->error.view()), testing::HasSubstr("declare ConservationLaws<3>"));
  const auto late = compiled<3>([](auto& eqs) {
    eqs.let(grad(eqs.state("c")));
    eqs.geometry(Geometry::line);
  });
  EXPECT_THAT(std::string(late->error.view()), testing::HasSubstr("state it first"));
}

}  // namespace
}  // namespace fluxlb::test
