// States at which the laws end, in listings that the library does not ship.
#include <fluxlb/fluxlb.hpp>

#include "support/cases.hpp"
#include "support/compiled.hpp"

namespace fluxlb::test {
namespace {

struct Thickening {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("thickening");
    auto u = eqs.state("u", 0.0);
    eqs.add(dt(u) == div(sqrt(abs(grad(u))) * grad(u)) + 1);
    eqs.reconstruct_gradients(u);
    return eqs.compile();
  }
};

TEST(Edges, APowerLawStartsFromRestWithoutViscosity) {
  fluxlb::Setup setup = bar_of(32, -0.5, 0.5, of_type("", {{"u", {0}}}));
  setup.initial = {{"u", {0}}};
  Solver solver = start(native<Thickening, double>(), setup);
  solver.advance_to(5);
  const auto exact = [](const Point& x) {
    return 0.6 * (std::pow(0.5, 5.0 / 3) - std::pow(std::abs(x[0]), 5.0 / 3));
  };
  EXPECT_LT(error_of(solver, "u", exact), 3e-4);
}

struct PorousMedium {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("porous_medium");
    auto u = eqs.state("u");
    eqs.add(dt(u) == div(grad(pow(u, eqs.parameter("m", 2.0)))));
    eqs.reconstruct_gradients(u);
    return eqs.compile();
  }
};

TEST(Edges, BarenblattsFrontRunsIntoNothing) {
  fluxlb::Setup setup = bar_of(128, -8, 8, closed_to("u"));
  setup.parameters = {{"m", {1.5}}};
  setup.initial = {{"u", {"max(0, 1 - x^2 / 15)^2"}}};
  Solver solver = start(native<PorousMedium, double>(), setup);
  solver.advance_to(3);
  const double shrunk = std::pow(4, -0.4);
  const auto exact = [&](const Point& x) {
    return shrunk * std::pow(std::max(0.0, 1 - std::pow(shrunk * x[0], 2) / 15), 2);
  };
  EXPECT_LT(error_of(solver, "u", exact), 2e-4);
}

TEST(Edges, ADryMediumIsWetted) {
  fluxlb::Setup setup = bar_of(100, 0, 2, closed_to("u"));
  setup.boundary["x_min"] = of_type("", {{"u", {"t / 2"}}});
  setup.initial = {{"u", {0}}};
  Solver solver = start(native<PorousMedium, double>(), setup);
  solver.advance_to(1);
  EXPECT_LT(error_of(solver, "u", [](const Point& x) { return std::max(1 - x[0], 0.0) / 2; }),
            1e-3);
}

struct Soil {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("soil");
    auto water = eqs.state("water", 0.2);
    auto head = eqs.quantity("head", -30 * sqrt(pow((water - 0.1) / 0.25, -2) - 1));
    eqs.add(dt(water) == div(grad(head)));
    eqs.reconstruct_gradients(head);
    return eqs.compile();
  }
};

TEST(Edges, NewtonsMethodStaysInTheValidRange) {
  fluxlb::Setup setup = bar_of(8, 0, 8, of_type("", {{"head", {-3000}}}));
  setup.initial = {{"head", {-3000}}};
  const Solver solver = start(native<Soil, double>(), setup);
  EXPECT_NEAR(solver.read("water")[0], 0.1 + 0.25 / std::sqrt(10001), 1e-12);
}

}  // namespace
}  // namespace fluxlb::test
