// The message for each mistake in a listing. test/fail shows that a message is a compile error.
#include <string>

#include <gmock/gmock.h>

#include "listings.hpp"

namespace fluxlb::test {
namespace {

using Laws = ConservationLaws<2>;
using V = const Variable&;

/// After the scalar c, an amount, and the velocity u have been declared and given laws.
std::string message_of(void (*rest)(Laws&, V, V)) {
  const auto model = compiled<2>([&](Laws& eqs) {
    auto c = eqs.state("c", dim::amount);
    auto u = eqs.vector("u", dim::velocity);
    eqs.add(dt(c) == 0, dt(u) == 0);
    rest(eqs, c, u);
  });
  return std::string(model->error.view());
}

#define EXPECT_MISTAKE(text, ...)                                                             \
  EXPECT_THAT(                                                                                \
      message_of([](Laws& eqs, [[maybe_unused]] V c, [[maybe_unused]] V u) { __VA_ARGS__; }), \
      testing::HasSubstr(text))

TEST(Mistakes, Dimensions) {
  EXPECT_MISTAKE("in a sum: `(c - c) * 0.25` is amount, but `sqrt(u[1])` is length^0.5 time^-0.5",
                 eqs.let((c - c) * 0.25 + sqrt(u[1])));
  EXPECT_MISTAKE("exp needs a dimensionless argument, but `t` is time", eqs.let(exp(eqs.t())));
  EXPECT_MISTAKE("pow needs a dimensionless argument", eqs.let(pow(c, c / c)));
  EXPECT_MISTAKE("in a comparison: `c` is amount, but `1e-9` is dimensionless", eqs.let(c < 1e-9));
  EXPECT_MISTAKE("but `-3.1416` is dimensionless", eqs.let(c + -pi));
  EXPECT_MISTAKE("unlike dimensions in vec", eqs.let(vec(c, u[0])));
  EXPECT_MISTAKE("unlike dimensions in a boundary condition", eqs.boundary("b", c == eqs.t()));
  EXPECT_MISTAKE("unlike dimensions in a sum", eqs.let(eqs.state("rho", dim::density) - 1));
}

TEST(Mistakes, WhatDimensionsAllow) {
  EXPECT_EQ(message_of([](Laws& eqs, V c, V u) {
              eqs.let(c + 0 + eqs.parameter("unstated") * u[0]);
              eqs.let(pow(pow(c, 1.0 / 3), 3) + c);
              eqs.let(eqs.parameter("b", sqrt(dim::pressure)) / sqrt(eqs.field("r", dim::density)) -
                      u[0]);
              eqs.boundary("inlet", c == 2);
              eqs.manufactured(c == sin(eqs.t()), u == eqs.x());
              eqs.unit_density();
              eqs.let(eqs.parameter("p", dim::pressure) + dot(u, u));
            }),
            "");
  const auto undimensioned =
      compiled<1>([](auto& eqs) { eqs.add(dt(eqs.state("c")) == sin(eqs.x() - eqs.t())); });
  EXPECT_EQ(undimensioned->error.view(), "");
}

TEST(Mistakes, Shapes) {
  EXPECT_MISTAKE("`u` and `u` are both vectors", eqs.let(u * u));
  EXPECT_MISTAKE("/ needs a scalar, but `u` is a vector", eqs.let(c / u));
  EXPECT_MISTAKE("div needs a vector or a tensor, but `c` is a scalar", eqs.let(div(c)));
  EXPECT_MISTAKE("is a tensor of rank 3", eqs.let(grad(grad(grad(u)))));
  EXPECT_MISTAKE("abs needs a scalar", eqs.let(abs(u)));
  EXPECT_MISTAKE("trace needs a tensor", eqs.let(trace(u)));
  EXPECT_MISTAKE("cross needs a vector", eqs.let(cross(c, c)));
  EXPECT_MISTAKE("`u` has no component 2", eqs.let(u[2]));
  EXPECT_MISTAKE("`u` has no component -1", eqs.let(u[-1]));
  EXPECT_MISTAKE("eye has size 3, but the laws are in 2D", eqs.let(eye<3>()));
  EXPECT_MISTAKE("vec has size 3", eqs.let(vec(c, c, c)));
  EXPECT_MISTAKE("the vector `v` has 3 values", eqs.parameter("v", {1, 2, 3}));
  EXPECT_MISTAKE("unlike shapes in an equation", eqs.add(dt(u) == c));
  EXPECT_MISTAKE("cannot stand inside `where(c == 0, c, 0)`", eqs.let(where(c == 0, c, 0)));
}

TEST(Mistakes, Names) {
  EXPECT_MISTAKE("`2k` is not a valid name", eqs.parameter("2k"));
  EXPECT_MISTAKE("`` is not a valid name", eqs.parameter(""));
  EXPECT_MISTAKE("is not a valid name", eqs.parameter(std::string(48, 'k')));
  EXPECT_MISTAKE("the name `pi` is reserved", eqs.field("pi"));
  EXPECT_MISTAKE("the name `u` is declared twice", eqs.quantity("u", c));
  EXPECT_MISTAKE("the names `u` and `u_y` clash", eqs.parameter("u_y"));
  EXPECT_MISTAKE("the names `v_x` and `v` clash", eqs.parameter("v_x"), eqs.vector("v"));
  EXPECT_MISTAKE("too many conserved fields at `v30`",
                 for (int i = 0; i < 40; ++i) eqs.vector(detail::message("v", i).view()));
}

TEST(Mistakes, Laws) {
  EXPECT_MISTAKE("add takes equations, but `dt(c)` has no ==", eqs.add(dt(c)));
  EXPECT_MISTAKE("the equation `div(u) == 0` has no dt", eqs.add(div(u) == 0));
  EXPECT_MISTAKE("dt needs a conserved field, but `c * u` is none", eqs.add(dt(c * u) == 0));
  EXPECT_MISTAKE("must be a whole term", eqs.add(c * dt(c) == 0));
  EXPECT_MISTAKE("dt of both `c` and `s`", eqs.add(dt(c) == dt(eqs.state("s"))));
  EXPECT_MISTAKE("the field `u_y` has two equations", eqs.add(dt(u[1]) == 0));
  EXPECT_MISTAKE("the gradient of `u` is used but not declared, in the source of `s`",
                 eqs.add(dt(eqs.state("s")) == c * div(u)));
  EXPECT_MISTAKE("a second derivative inside the source of `s`", eqs.reconstruct_gradients(c),
                 eqs.add(dt(eqs.state("s")) == c * div(grad(c))));
  EXPECT_MISTAKE("must hold one conserved scalar", eqs.continuous(c * u[0]));
  EXPECT_MISTAKE("`grad(c)` holds a derivative, and so needs a name",
                 eqs.reconstruct_gradients(grad(c)));
  EXPECT_MISTAKE("too many operations", auto sum = c;
                 for (int i = 2; i < 3000; ++i) sum = eqs.let(sum + i * c); eqs.quantity("q", sum));
}

TEST(Mistakes, NameTheirLine) {
  EXPECT_MISTAKE("mistakes.cpp:" + std::to_string(__LINE__) + ": ", eqs.let(c + u));
}

TEST(Mistakes, Conditions) {
  EXPECT_MISTAKE("`2 * c` is no conserved field or named", eqs.boundary("wall", 2 * c == 0));
  EXPECT_MISTAKE("which no_flux needs", eqs.boundary("wall", no_flux(2 * c)));
  EXPECT_MISTAKE("may not depend on the state", eqs.boundary("wall", c == 2 * c));
  EXPECT_MISTAKE("gives 1 scalars, but the state has 3", eqs.manufactured(c == 1));
  EXPECT_MISTAKE("`c` is given twice", eqs.manufactured(c == 1, c == 2));
  EXPECT_MISTAKE("the value of `c` may use only", eqs.manufactured(c == u[0], u == 0));
  EXPECT_MISTAKE("positive: `u` must be a positive scalar", eqs.positive(u));
  EXPECT_MISTAKE("watch: `t` is no function of the state", eqs.watch(eqs.t(), 1));
}

}  // namespace
}  // namespace fluxlb::test
