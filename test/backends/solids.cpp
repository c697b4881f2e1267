// Conditions on curved surfaces, between two cylinders of radius 0.15 and 0.45.
#include <fmt/format.h>

#include "support/cases.hpp"

namespace fluxlb::test {
namespace {

constexpr Point centre{0.503, 0.494, 0};

const std::string radius_squared = "((x - 0.503)^2 + (y - 0.494)^2)";

double radius(const Point& x) { return std::hypot(x[0] - centre[0], x[1] - centre[1]); }

Setup annulus(int n, const Boundary& inner, const Boundary& outer) {
  Setup setup;
  setup.domain = box_of({n, n}, 1.0 / n);
  setup.solids = {{"inner", ball(centre, 0.15), inner},
                  {"outer", outside(ball(centre, 0.45)), outer}};
  return setup;
}

Solver steady_diffusion(int n, const Boundary& inner, const std::string& guess) {
  Setup setup = annulus(n, inner, of_type("", {{"c", {0}}}));
  setup.parameters = {{"k", {0}}, {"v", {0}}, {"D", {1}}};
  setup.initial = {{"c", {guess}}};
  Solver solver = start(scalar(), setup);
  solver.advance_to(0.08);
  return solver;
}

/// From 24 to 96 cells. The errors go into the test's report.
double order(double coarse, double fine) {
  testing::Test::RecordProperty("errors", fmt::format("{:.2e}, {:.2e}", coarse, fine));
  return std::log2(coarse / fine) / 2;
}

TEST(Solids, DiffusionAroundACylinderConvergesAtSecondOrder) {
  const auto errors = [](int n) {
    const Solver solver = steady_diffusion(n, of_type("", {{"c", {1}}}),
                                           "log(0.45 / sqrt(" + radius_squared + ")) / log(3)");
    return std::pair(
        error_of(solver, "c",
                 [](const Point& x) { return std::log(0.45 / radius(x)) / std::log(3); }),
        std::abs(solver.boundary_fluxes()[1].flux[0] * std::log(3) / (2 * pi) - 1));
  };
  const auto [coarse, coarse_flow] = errors(24);
  const auto [fine, fine_flow] = errors(96);
  EXPECT_GT(order(coarse, fine), 1.9) << coarse << ", " << fine;
  EXPECT_LT(coarse_flow, 1e-2);
  EXPECT_LT(fine_flow, 1e-3);
}

TEST(Solids, AGivenFluxEntersThroughTheTrueArea) {
  const Solver solver = steady_diffusion(64, {"", {}, {{"c", {2}}}, {}},
                                         "0.3 * log(0.45 / sqrt(" + radius_squared + "))");
  EXPECT_NEAR(solver.boundary_fluxes()[0].flux[0] / (-2 * 2 * pi * 0.15), 1, 5e-3);
  EXPECT_LT(error_of(solver, "c", [](const Point& x) { return 0.3 * std::log(0.45 / radius(x)); }),
            1e-3);
}

// The dipole (r + a^2 / r) cos(theta) passes around an insulated cylinder.
TEST(Solids, AnInsulatedCylinderIsTightAndOfSecondOrder) {
  const auto error = [](int n, bool only_sign) {
    const std::string dipole = "(x - 0.503) * (1 + 0.0225 / " + radius_squared + ")";
    fluxlb::Setup setup = annulus(n, of_type("wall"), of_type("", {{"c", {dipole}}}));
    setup.parameters = {{"k", {0}}, {"v", {0}}, {"D", {1}}};
    setup.initial = {{"c", {dipole}}};
    if (only_sign)
      setup.solids[0].distance = [](const Point& x) { return radius(x) < 0.15 ? -1 : 1; };
    Solver solver = start(scalar(), setup);
    solver.advance_to(0.1);
    EXPECT_NEAR(solver.boundary_fluxes()[0].flux[0], 0, 1e-12);
    return error_of(solver, "c", [](const Point& x) {
      return (x[0] - centre[0]) * (1 + 0.0225 / std::pow(radius(x), 2));
    });
  };
  for (const bool only_sign : {true, false}) {
    const double coarse = error(24, only_sign);
    const double fine = error(96, only_sign);
    EXPECT_GT(order(coarse, fine), 1.9) << coarse << ", " << fine;
  }
}

// The inner cylinder turns at the rate 0.1.
TEST(Solids, TaylorCouetteFlowConvergesAtSecondOrder) {
  const auto error = [](int n) {
    fluxlb::Setup setup = annulus(
        n, of_type("wall", {{"u", {"-0.1 * (y - 0.494)", "0.1 * (x - 0.503)"}}}), of_type("wall"));
    const std::string rate = "0.0125 * (0.2025 / " + radius_squared + " - 1)";
    setup.initial = {{"rho", {1}}, {"u", {rate + " * (0.494 - y)", rate + " * (x - 0.503)"}}};
    Solver solver = start(flow(), setup);
    solver.advance_to(2);
    return error_of(solver, "u_y", [](const Point& x) {
      return 0.0125 * (0.2025 / std::pow(radius(x), 2) - 1) * (x[0] - centre[0]);
    });
  };
  const double coarse = error(24);
  const double fine = error(96);
  EXPECT_GT(order(coarse, fine), 1.8) << coarse << ", " << fine;
}

// Walls that held the fluid would stop it in this time. The rim moves at 0.045.
TEST(Solids, SlipWallsLetARigidRotationGoOn) {
  fluxlb::Setup setup = annulus(48, of_type("slip"), of_type("slip"));
  setup.parameters = {{"mu", {0.002}}};
  setup.initial = {{"rho", {"exp(0.02 * " + radius_squared + ")"}},
                   {"u", {"-0.1 * (y - 0.494)", "0.1 * (x - 0.503)"}}};
  Solver solver = start(flow(), setup);
  solver.advance_to(10);
  EXPECT_LT(error_of(solver, "u_y", [](const Point& x) { return 0.1 * (x[0] - centre[0]); }),
            0.05 * 0.045);
}

TEST(Solids, WallsThatMoveOrSlipKeepTheMass) {
  fluxlb::Setup turning = annulus(
      31, of_type("wall", {{"u", {"-0.3 * (y - 0.494)", "0.3 * (x - 0.503)"}}}), of_type("slip"));
  // It touches both, so that staircases of unlike solids meet.
  turning.solids.push_back({"bridge", ball({0.8, 0.5, 0}, 0.17), of_type("slip")});
  turning.initial = {{"rho", {"1 + 0.01 * x"}}, {"u", {"0.05 * y", "0.02"}}};
  // Its cells have links through a face too, whose rule reads the collided populations.
  fluxlb::Setup cornered = stirred_flow(13, 11);
  cornered.parameters = {{"mu", {1e-4}}};
  cornered.solids = {{"bump", ball({0.5, 0.05, 0}, 0.3), of_type("slip")}};
  fluxlb::Setup stirred = stirred_gas({7, 9, 8});
  stirred.solids[0].boundary = of_type("slip");
  for (const auto& [system, setup] :
       {std::pair(&flow(), turning), {&flow(), cornered}, {&gas_3d(), stirred}}) {
    Solver solver = start(*system, setup);
    const double mass = solver.totals({"rho"})[0];
    solver.step(500);
    EXPECT_NEAR(solver.totals({"rho"})[0], mass, 1e-14);
  }
}

TEST(Solids, SlipWallsFeedNoWavesWithoutViscosity) {
  const auto box = [](const Point& x) {
    return std::max(std::abs(x[0] - 0.4925) - 0.2425, std::abs(x[1] - 0.5065) - 0.2565);
  };
  const std::vector<std::function<double(const Point&)>> shapes{
      ball(centre, 0.21), outside(ball(centre, 0.45)), box, {}};
  for (int k = 0; const auto& shape : shapes) {
    fluxlb::Setup setup;
    setup.parameters = {{"mu", {0}}};
    setup.domain = box_of({24, 24}, 1.0 / 24);
    setup.initial = {{"rho", {1}}, {"u", {"1e-9 * sin(1e4 * x * y)", "1e-9 * sin(3e3 * x^2 + y)"}}};
    if (shape) {
      setup.solids = {{"body", shape, of_type("slip")}};
    } else {
      for (const char* face : {"x_min", "x_max", "y_min", "y_max"})
        setup.boundary[face] = of_type("slip");
    }
    Solver solver = start(flow(), setup);
    solver.step(6000);
    EXPECT_LT(error_of(solver, "u_x", [](const Point&) { return 0; }), 1e-9) << k++;
  }
}

TEST(Solids, AFlatWallOffTheFacesFeedsNoSound) {
  for (const int axis : {0, 1}) {
    for (const double gap : {0.3, 0.8, 0.95}) {
      fluxlb::Setup setup;
      setup.parameters = {{"mu", {1e-4}}, {"c_s", {1}}};
      setup.domain = box_of(axis == 0 ? std::vector{16, 3} : std::vector{3, 16}, 1);
      setup.initial = {{"rho", {1}},
                       {"u", {"1e-9 * (random(1) - 0.5)", "1e-9 * (random(2) - 0.5)"}}};
      const auto slab = [=](const Point& x) { return std::max(1.5 + gap - x[axis], x[axis] - 6); };
      setup.solids = {{"slab", slab, of_type("wall")}};
      Solver solver = start(flow(), setup);
      solver.advance_to(8000);
      EXPECT_LT(error_of(solver, axis == 0 ? "u_x" : "u_y", [](const Point&) { return 0; }), 1e-9)
          << gap;
    }
  }
}

TEST(Solids, AnObliqueSlabThatIsOnlyASignActsLikeItsDistance) {
  const auto slab = [](const Point& x) {
    return std::abs(std::remainder(x[0] - 2 * x[1] + 0.013, 1)) - 0.2;
  };
  for (const Boundary& boundary : {of_type("slip"), Boundary{"wall", {}, {{"rho", {0.01}}}, {}}}) {
    fluxlb::Setup setup;
    setup.domain = box_of({24, 24}, 1.0 / 24);
    setup.initial = {{"rho", {1}}, {"u", {0.02, "0.01 * sin(2 * pi * x)"}}};
    setup.time.step = 0.01;
    setup.solids = {{"slab", slab, boundary}};
    Solver smooth = start(flow(), setup);
    setup.solids[0].distance = [&](const Point& x) { return slab(x) < 0 ? -1 : 1; };
    Solver sharp = start(flow(), setup);
    smooth.step(100);
    sharp.step(100);
    EXPECT_LT(largest_difference(all_populations(sharp), all_populations(smooth)), 1e-7);
  }
}

// Each step of this staircase is hit by the flow, and must pass on all of it.
TEST(Solids, AUniformFlowSlipsAlongAnObliquePlane) {
  fluxlb::Setup setup;
  setup.domain = box_of({9, 9, 18}, 0.1);
  setup.initial = {{"rho", {1}}, {"u", {0.1, 0.05, 0.1}}, {"p", {0.7}}};
  const auto slab = [](const Point& x) {
    return std::abs(std::remainder(x[0] - x[1] - x[2] / 2 + 0.013, 0.9)) - 0.2;
  };
  setup.solids = {{"slab", slab, of_type("slip")}};
  Solver solver = start(gas_3d(), setup);
  solver.step(100);
  EXPECT_LT(error_of(solver, "rho", [](const Point&) { return 1; }), 1e-10);
  EXPECT_LT(error_of(solver, "u_y", [](const Point&) { return 0.05; }), 1e-10);
}

// A face's rule reads the collided populations, and a solid's repeats the collision.
TEST(Solids, OneThatEndsBetweenCellsActsLikeAFace) {
  fluxlb::Setup setup;
  setup.parameters = {{"force", {0.01, -0.02}}};
  setup.time.step = 0.02;
  setup.initial = {{"rho", {1}}, {"u", {0.03, 0.01}}};
  const Boundary lid = of_type("wall", {{"u", {"0.1 * x * t", 0}}});
  const Boundary pushed{"", {{"u_x", {0}}}, {{"rhou_y", {0.001}}}, {"rho"}};
  fluxlb::Setup framed = setup;
  setup.domain = box_of({11, 6}, 0.1);
  setup.boundary = {
      {"x_min", of_type("wall")}, {"x_max", pushed}, {"y_min", of_type("wall")}, {"y_max", lid}};
  framed.domain = box_of({13, 8}, 0.1);
  framed.boundary = setup.boundary;
  framed.solids = {{"right", [](const Point& x) { return 1.1 - x[0]; }, pushed},
                   {"lid", [](const Point& x) { return 0.6 - x[1]; }, lid}};
  Solver faces = start(flow(), setup);
  Solver solids = start(flow(), framed);
  faces.step(60);
  solids.step(60);
  EXPECT_LT(largest_difference(faces.read({"rho", "u"}, faces.grid().box()),
                               solids.read({"rho", "u"}, faces.grid().box())),
            1e-9);
}

TEST(Solids, ACylinderInAPeriodicBoxBearsTheBodyForce) {
  fluxlb::Setup setup;
  setup.parameters = {{"mu", {0.1}}, {"force", {0.01, 0.002}}};
  setup.domain = box_of({10, 10}, 0.1);
  setup.initial = {{"rho", {1}}, {"u", {0}}};
  setup.solids = {{"cylinder", ball(centre, 0.2), of_type("wall")}};
  Solver solver = start(flow(), setup);
  solver.advance_to(100);
  // Sound from the start dies slowly, and is left at a few parts in ten million.
  const double area = solver.totals({"rho"})[0];
  EXPECT_NEAR(solver.boundary_fluxes()[0].flux[1], 0.01 * area, 1e-7);
  EXPECT_NEAR(solver.boundary_fluxes()[0].flux[2], 0.002 * area, 1e-7);
}

}  // namespace
}  // namespace fluxlb::test
