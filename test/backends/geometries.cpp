// Laws in space on grids of fewer axes, and cells that are not cubes. These also run on the
// mock GPU; test/apps has the shipped solvers' cases.
#include <fluxlb/fluxlb.hpp>

#include "support/cases.hpp"
#include "support/compiled.hpp"

namespace fluxlb::test {
namespace {

template <Geometry geometry>
struct Light {
  static constexpr auto declare() {
    ConservationLaws<3> eqs("light");
    eqs.geometry(geometry);
    auto E = eqs.vector("E");
    auto B = eqs.vector("B");
    eqs.add(dt(E) == curl(B), dt(B) == -curl(E));
    eqs.axial(B);
    return eqs.compile();
  }
};

template <Geometry geometry>
struct Warmth {
  static constexpr auto declare() {
    ConservationLaws<3> eqs("warmth");
    eqs.geometry(geometry);
    auto c = eqs.state("c");
    eqs.add(dt(c) == div(grad(c)));
    eqs.reconstruct_gradients(c);
    // Of this, only the even part is smooth at radius 0.
    eqs.manufactured(c == 2 + cos(2 * pi * eqs.x()[0] + 1) * cos(eqs.t()));
    return eqs.compile();
  }
};

TEST(Geometries, VerifyTakesTheSmoothPartOfAnExactSolution) {
  VerifyOptions options;
  options.resolutions = {24, 48};
  options.end = 0.1;
  options.stretched = true;
  const Verification result = detail::verify(general<Warmth<Geometry::spherical>>(), options);
  EXPECT_GT(result["c"].l2_order, 1.9);
  EXPECT_GT(result["c"].linf_order, 1.8);
}

// The lowest mode of a round cavity has E_x = J0(k r) cos(k t), and B_z = -J1(k r) sin(k t).
TEST(Geometries, ACavityRingsAtItsBesselFrequency) {
  constexpr double k = 3.8317059702075125;  // the first zero of J1
  const auto error = [&](int cells) {
    fluxlb::Setup setup;
    setup.domain = {{}, {0.1, 1}, {1, cells}, {{"y", {.map = "(2 * s + s^2) / 3"}}}};
    const Formula bessel = Formula::from_function([](const Point& x) { return ::j0(k * x[1]); });
    setup.initial = {{"E", {bessel, 0, 0}}, {"B", {0}}};
    setup.boundary = {{"y_max", of_type("mirror")}};
    Solver solver = start(general<Light<Geometry::axisymmetric>>(), setup);
    solver.advance_to(2);
    return error_of(solver, "E_x",
                    [](const Point& x) { return ::j0(k * x[1]) * std::cos(2 * k); }) +
           error_of(solver, "B_z",
                    [](const Point& x) { return -::j1(k * x[1]) * std::sin(2 * k); });
  };
  const double fine = error(48);
  EXPECT_LT(fine, 2e-3);
  EXPECT_GT(error(24) / fine, 3.6);
}

/// A uniform slope far from an insulated ball on the axis.
fluxlb::Setup past_a_ball(int cells) {
  const Formulas exact{{"c", {"x * (1 + 0.5 * 0.27^3 / (x^2 + y^2)^1.5)"}}};
  fluxlb::Setup setup;
  setup.domain = {{-0.5, 0}, {1, 0.6}, {cells, cells / 2}};
  setup.domain.stretch = {{"x", {.map = "s + 0.05 * sin(2 * pi * s)"}},
                          {"y", {.fine = {{0, 0.3}}, .width = 0.05, .growth = 1.2}}};
  setup.initial = exact;
  for (const char* face : {"x_min", "x_max", "y_max"}) setup.boundary[face] = of_type("", exact);
  setup.solids = {{"ball", ball({}, 0.27), closed_to("c")}};
  return setup;
}

TEST(Geometries, AnInsulatedBallOnStretchedCellsIsOfSecondOrder) {
  const auto error = [](int cells) {
    Solver solver = start(general<Warmth<Geometry::axisymmetric>>(), past_a_ball(cells));
    solver.advance_to(0.1);
    return error_of(solver, "c", [](const Point& x) {
      return x[0] * (1 + 0.5 * std::pow(0.27 / std::hypot(x[0], x[1]), 3));
    });
  };
  const double fine = error(48);
  EXPECT_LT(fine, 2e-4);
  EXPECT_GT(std::log(error(12) / fine) / std::log(4), 1.8);
}

TEST(RanksGeometries, WhatCrossesAFaceIsWhatTheRingsGain) {
  fluxlb::Setup setup = past_a_ball(16);
  setup.initial = {{"c", {"exp(x) + y^2"}}};
  for (auto& [face, boundary] : setup.boundary) boundary = closed_to("c");
  setup.boundary["y_max"] = {"", {}, {{"c", {2}}}, {}};
  Solver solver = start(general<Warmth<Geometry::axisymmetric>>(), setup);
  const double before = solver.totals({"c"})[0];
  solver.advance_to(0.02);
  const double gain = 2 * (2 * pi * 0.6);
  EXPECT_NEAR(solver.totals({"c"})[0] - before, 0.02 * gain, 1e-12);
  double outflow = 0;
  for (const BoundaryFlux& each : solver.boundary_fluxes()) outflow += each.flux[0];
  EXPECT_NEAR(outflow, -gain, 1e-10);
}

}  // namespace
}  // namespace fluxlb::test
