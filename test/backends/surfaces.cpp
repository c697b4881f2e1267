// Faces that let waves out, and conditions that depend on the state.
#include <fmt/format.h>

#include "support/cases.hpp"

namespace fluxlb::test {
namespace {

// Its slowest mode is sin(k r) / r, where 1 - k R cot(k R) is the Biot number.
TEST(Surfaces, ASphereCoolsAtSecondOrder) {
  constexpr Point centre{0.503, 0.494, 0.507};
  constexpr double radius = 0.42;
  constexpr double k = 2.5 / radius;
  const auto error = [&](int n) {
    fluxlb::Setup setup;
    setup.domain = box_of({n, n, n}, 1.0 / n);
    const auto mode = [=](const Point& x) {
      const double r = ball(centre, 0)(x);
      return std::sin(k * r) / (k * r);
    };
    setup.initial = {{"T", {Formula::from_function(mode)}}};
    const std::string cooling = fmt::format("{} * T", k / std::tan(k * radius) - 1 / radius);
    setup.solids = {{"air", outside(ball(centre, radius)), {"", {}, {{"T", {cooling}}}, {}}}};
    Solver solver = start(conduction(), setup);
    solver.advance_to(0.02);
    return error_of(solver, "T", [&](const Point& x) { return std::exp(-0.02 * k * k) * mode(x); });
  };
  const double coarse = error(14);
  const double fine = error(42);
  RecordProperty("errors", fmt::format("{:.2e}, {:.2e}", coarse, fine));
  EXPECT_GT(std::log(coarse / fine) / std::log(3), 1.9) << coarse << ", " << fine;
}

// The density varies across the wall's half cell, and must not shift the temperature.
TEST(Surfaces, AGasBetweenTwoTemperaturesConvergesAtSecondOrder) {
  const auto error = [](int n) {
    fluxlb::Setup setup;
    setup.parameters = {{"mu", {0.3}}, {"K", {2}}};
    setup.domain = box_of({n, 1}, 1.0 / n);
    setup.initial = {{"p", {1}}, {"u", {0}}, {"Temp", {"1 + x + 0.2 * sin(pi * x)"}}};
    setup.boundary = {{"x_min", of_type("wall", {{"Temp", {1}}})},
                      {"x_max", of_type("wall", {{"Temp", {2}}})}};
    Solver solver = start(gas(), setup);
    solver.advance_to(2);
    return error_of(solver, "Temp", [](const Point& x) { return 1 + x[0]; });
  };
  const double coarse = error(12);
  const double fine = error(24);
  EXPECT_GT(std::log2(coarse / fine), 1.9) << coarse << ", " << fine;
}

// The density there is all but a scalar without diffusion that the wall drags along.
TEST(Surfaces, AWallThatTurnsInAViscousFluidLeavesItSmooth) {
  fluxlb::Setup setup;
  setup.parameters = {{"mu", {0.06}}, {"c_s", {1}}};
  setup.domain = box_of({32, 32}, 1.0 / 32);
  setup.initial = {{"rho", {1}}, {"u", {0}}};
  setup.solids = {
      {"rotor", ball({0.5, 0.5, 0}, 0.2), of_type("wall", {{"u", {"0.5 - y", "x - 0.5"}}})}};
  Solver solver = start(flow(), setup);
  solver.advance_to(8);
  EXPECT_LT(error_of(solver, "rho", [](const Point&) { return 1.0; }), 0.01);
}

TEST(Ranks, WavesLeaveByAFarFieldAndAnAbsorbingOutlet) {
  fluxlb::Setup setup;
  setup.parameters = {{"mu", {0}}, {"c_s", {1}}};
  setup.domain = box_of({40, 12}, 0.025);
  setup.initial = {{"rho", {"1 + 1e-3 * exp(-((x - 0.5) / 0.1)^2)"}}, {"u", {0.3, 0}}};
  setup.boundary = {{"x_min", of_type("far_field", {{"rho", {1}}, {"u", {0.3, 0}}})},
                    {"x_max", of_type("outflow", {{"rho", {1}}})}};
  setup.boundary["x_max"].absorbing = true;
  setup.boundary["x_max"].averaging_time = 50;
  Solver solver = start(flow(), setup);
  solver.advance_to(1.5);
  EXPECT_LT(error_of(solver, "rho", [](const Point&) { return 1.0; }), 1e-5);
}

TEST(Ranks, AThinPlateLetsNothingThrough) {
  fluxlb::Setup setup;
  setup.parameters = {{"k", {0}}, {"v", {0}}, {"D", {1}}};
  setup.domain = box_of({20, 20}, 0.05);
  setup.initial = {{"c", {0}}};
  setup.boundary = {{"x_min", {"", {}, {{"c", {"9 * (1 - c)"}}}, {}}}, {"x_max", of_type("wall")}};
  setup.solids = {
      {"plate", [](const Point& x) { return std::abs(x[0] - 0.5) - 1e-3; }, of_type("wall")}};
  Solver solver = start(scalar(), setup);
  solver.advance_to(1.5);
  const std::vector<double> c = solver.read("c");
  EXPECT_NEAR(c.front(), 1, 1e-4);
  EXPECT_NEAR(c.back(), 0, 1e-12);
}

}  // namespace
}  // namespace fluxlb::test
