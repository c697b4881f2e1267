// Fronts, bounds and instabilities in listings that the library does not ship.
#include <fluxlb/fluxlb.hpp>

#include "support/cases.hpp"
#include "support/compiled.hpp"

namespace fluxlb::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

Setup flooding() {
  Setup setup;
  setup.domain = box_of({400}, 1.0 / 400);
  setup.initial = {{"S", {0}}};
  setup.boundary = {{"x_min", of_type("", {{"S", {1}}})}, {"x_max", of_type("outflow")}};
  return setup;
}

// Welge's tangent touches the flux at S = 1 / sqrt(3), and has the slope (1 + sqrt(3)) / 2.
TEST(Sensor, AFluxThatIsNotConvexGetsItsFrontWithNothingDeclared) {
  for (const bool bounded : {false, true}) {
    Solver solver = start(displacement(bounded), flooding());
    solver.advance_to(0.5);
    const auto behind = std::ranges::count_if(solver.read("S"), [](double s) { return s > 0.29; });
    EXPECT_NEAR(static_cast<double>(behind) / 400, (1 + std::sqrt(3)) / 4, 0.0076);
  }
}

/// The pressure is a small difference of large terms, and so looks rough.
struct Fuel {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("fuel");
    auto rho = eqs.state("rho", 1.0);
    auto momentum = eqs.state("momentum", 0.0);
    auto energy = eqs.state("energy", 25.0);
    auto fuel = eqs.state("fuel", 0.5);
    auto u = momentum / rho;
    auto p = 0.25 * (energy - 40 * fuel - 0.5 * rho * u * u);
    eqs.add(dt(rho) + div(momentum) == 0, dt(momentum) + div(rho * u * u + p) == 0,
            dt(energy) + div(u * (energy + p)) == 0, dt(fuel) + div(u * fuel) == -fuel * p);
    eqs.positive(rho, p);
    return eqs.compile();
  }
};

TEST(Sensor, LeavesASmoothFlowItsOrder) {
  for (const Convergence& field : detail::verify(forced<Fuel>(), {}).fields)
    EXPECT_GT(field.l2_order, 1.9) << field.name;
}

TEST(Limiter, BoundsHoldAtEveryStep) {
  fluxlb::Setup setup = flooding();
  setup.initial = {{"S", {"random(1) < 0.5"}}};
  Solver solver = start(displacement(true), setup);
  for (int step = 0; step < 100; ++step) {
    solver.step();
    const auto [low, high] = std::ranges::minmax(solver.read("S"));
    ASSERT_GE(low, -1e-14) << step;
    ASSERT_LE(high, 1 + 1e-14) << step;
  }
}

/// It calls continuous what is not.
struct MisledSound {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("sound");
    auto s = eqs.state("s");
    auto m = eqs.state("m", 0.0);
    auto rho = eqs.field("rho", 1.0);
    eqs.add(dt(s) + div(m / rho) == 0, dt(m) + div(rho * s) == 0);
    eqs.continuous(s, m);
    return eqs.compile();
  }
};

// No pulse may grow beyond twice its height.
TEST(GrowthCheck, AnInstabilityEndsTheRun) {
  fluxlb::Setup setup;
  setup.domain = box_of({400}, 0.01);
  setup.coefficients = {{"rho", {"x < 2 ? 1 : 64"}}};
  setup.initial = {{"s", {"exp(-((x - 1) / 0.1)^2)"}}, {"m", {"exp(-((x - 1) / 0.1)^2)"}}};
  Solver solver = start(native<MisledSound, double>(), setup);
  EXPECT_THAT([&] { solver.advance_to(1.5); },
              ThrowsMessage<RunError>(HasSubstr("grows without a physical cause")));
}

TEST(GrowthCheck, GrowthThatTheSourceAsksForGoesOn) {
  fluxlb::Setup setup;
  setup.parameters = {{"k", {-20}}, {"v", {0}}, {"D", {0}}};
  setup.domain = box_of({16, 16}, 1.0 / 16);
  setup.initial = {{"c", {"random(1) - 0.5"}}};
  Solver solver = start(scalar(), setup);
  const double total = solver.totals({"c"})[0];
  solver.advance_to(2);
  EXPECT_NEAR(std::log(solver.totals({"c"})[0] / total), 40, 0.5);
}

}  // namespace
}  // namespace fluxlb::test
