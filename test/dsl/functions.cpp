// Each function of a listing against its value worked out on paper.
#include <cmath>

#include <gmock/gmock.h>

#include "listings.hpp"

namespace fluxlb::test {
namespace {

/// Of an expression in the scalar 2 and the vector (3, 5) or (3, 5, 7).
template <int D>
void expect(auto expression, const std::vector<double>& expected) {
  const auto model = compiled<D>([&](auto& eqs) {
    auto s = eqs.state("s", 2.0);
    auto u = D == 2 ? eqs.vector("u", {3, 5}) : eqs.vector("u", {3, 5, 7});
    eqs.add(dt(s) == 0, dt(u) == 0);
    eqs.quantity("result", expression(s, u));
  });
  ASSERT_EQ(model->error.view(), "");
  EXPECT_THAT(values(*model, model->quantities.scalars),
              testing::Pointwise(testing::DoubleNear(1e-13), expected));
}

constexpr double ds(int axis) { return state_gradient(0, axis); }
constexpr double du(int i, int axis) { return state_gradient(1 + i, axis); }

TEST(Functions, OfScalars) {
  expect<3>([](auto s, auto) { return vec(sqrt(s), exp(s), log(s)); },
            {std::sqrt(2), std::exp(2), std::log(2)});
  expect<3>([](auto s, auto) { return vec(sin(s), cos(s), tanh(s)); },
            {std::sin(2), std::cos(2), std::tanh(2)});
  expect<3>([](auto s, auto u) { return vec(abs(-s), min(s, u[0]), max(1, s)); }, {2, 2, 2});
  expect<2>([](auto s, auto) { return vec(pow(s, -1.5), pow(3, s)); }, {std::pow(2, -1.5), 9});
}

TEST(Functions, Conditions) {
  expect<2>([](auto s, auto) { return vec(vec(s < 2, s <= 2), vec(s > 1, s >= 3)); }, {0, 1, 1, 0});
  expect<3>([](auto s, auto) { return vec(s > 1 && s > 3, s > 3 || s > 1, !(s > 3)); }, {0, 1, 1});
  expect<2>([](auto s, auto u) { return where(s > 1, u, 0) + where(s < 1, u, -2 * u); }, {-3, -5});
}

TEST(Functions, ProductsContractNeighbouringIndices) {
  const auto T = vec(vec(1, 2), vec(0, 4));
  expect<2>([&](auto, auto u) { return T * u; }, {13, 20});
  expect<2>([&](auto, auto u) { return dot(u, T); }, {3, 26});
  expect<2>([&](auto, auto) { return T * transpose(T); }, {5, 8, 8, 16});
  expect<2>([&](auto, auto) { return vec(dot(T, T), trace(T + eye<2>())); }, {21, 7});
  expect<2>([&](auto s, auto u) { return outer(u, T[0]) / s * T(0, 1); }, {3, 6, 5, 10});
}

TEST(Functions, CrossProducts) {
  expect<2>([](auto s, auto u) { return cross(s, u); }, {-10, 6});
  expect<2>([](auto s, auto u) { return cross(u, s); }, {10, -6});
  expect<2>([](auto, auto u) { return cross(u, vec(1, 4)); }, {7});
  expect<3>([](auto, auto u) { return cross(u, vec(1, 4, 2)); }, {-18, 1, 7});
}

TEST(Functions, Derivatives) {
  expect<2>([](auto, auto u) { return grad(u); }, {du(0, 0), du(0, 1), du(1, 0), du(1, 1)});
  expect<2>([](auto, auto u) { return curl(u); }, {du(1, 0) - du(0, 1)});
  expect<2>([](auto s, auto) { return curl(s); }, {ds(1), -ds(0)});
  expect<3>([](auto, auto u) { return curl(u); },
            {du(2, 1) - du(1, 2), du(0, 2) - du(2, 0), du(1, 0) - du(0, 1)});
  expect<3>([](auto s, auto) { return div(s * eye<3>()); }, {ds(0), ds(1), ds(2)});
}

}  // namespace
}  // namespace fluxlb::test
