// Media that vary or jump, in listings that the library does not ship.
#include <fluxlb/fluxlb.hpp>

#include "support/cases.hpp"
#include "support/compiled.hpp"

namespace fluxlb::test {
namespace {

Setup bar_of(int cells, double from, double to, const Boundary& ends) {
  Setup setup;
  setup.domain = {{from}, {to - from}, {cells}};
  setup.boundary = {{"x_min", ends}, {"x_max", ends}};
  return setup;
}

Boundary closed_to(const std::string& field) { return {"", {}, {}, {field}}; }

template <bool as_on_paper>
struct Composite {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("composite");
    auto k = eqs.field("k");
    auto C = eqs.field("C");
    auto e = eqs.state(as_on_paper ? "T" : "e");
    auto T = as_on_paper ? e : eqs.quantity("T", e / C);
    eqs.add(eqs.let(as_on_paper ? C : eqs.let(1)) * dt(e) == div(k * grad(T)));
    eqs.reconstruct_gradients(T);
    return eqs.compile();
  }
};

TEST(Media, AnInsulatedCompositeKeepsItsTemperature) {
  fluxlb::Setup setup = bar_of(40, -1, 1, closed_to("e"));
  setup.coefficients = {{"C", {"x < 0 ? 1 : 2"}}};
  setup.initial = {{"T", {300}}};
  Solver solver = start(native<Composite<false>, double>(), setup);
  solver.advance_to(1);
  EXPECT_LT(error_of(solver, "T", [](const Point&) { return 300; }), 1e-11);
}

// Two half spaces touch at the mean of their temperatures, weighted with sqrt(k C).
TEST(Media, BodiesInContactConvergeAtSecondOrder) {
  const auto exact = [](const Point& x) {
    const double s = x[0] / (2 * std::sqrt(0.01));
    return 1.0 / 11 - (s < 0 ? 10.0 / 11 * std::erf(s) : std::erf(10 * s) / 11);
  };
  std::vector<double> errors;
  for (const int cells : {200, 400}) {
    fluxlb::Setup setup = bar_of(cells, -1, 1, closed_to("T"));
    setup.coefficients = {{"C", {"x < 0 ? 1 : 100"}}};
    setup.initial = {{"T", {"x < 0"}}};
    Solver solver = start(native<Composite<true>, double>(), setup);
    solver.advance_to(0.01);
    errors.push_back(error_of(solver, "T", exact));
  }
  EXPECT_LT(errors[1], 1e-4);
  EXPECT_GT(std::log2(errors[0] / errors[1]), 1.9);
}

struct Stefan {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("stefan");
    auto H = eqs.state("H", 1.5);
    auto T = eqs.quantity("T", min(H, 0) + max(H - 1, 0));
    eqs.add(dt(H) == div(grad(T)));
    eqs.reconstruct_gradients(T);
    return eqs.compile();
  }
};

// Neumann's solution has the front at 2 s sqrt(t), where s exp(s^2) erf(s) = 1 / sqrt(pi).
TEST(Media, AMeltingFrontFollowsNeumann) {
  for (const Formulas& hot : {Formulas{{"H", {2}}}, Formulas{{"T", {1}}}}) {
    fluxlb::Setup setup = bar_of(100, 0, 1, closed_to("H"));
    setup.boundary["x_min"] = of_type("", hot);
    setup.initial = {{"H", {0}}};
    Solver solver = start(native<Stefan, double>(), setup);
    solver.advance_to(0.25);
    double front = 0;
    for (const double H : solver.read("H")) front += std::clamp(H, 0.0, 1.0) / 100;
    EXPECT_NEAR(front, 0.62006, 0.003);
  }
}

struct Drift {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("drift");
    auto P = eqs.state("P");
    eqs.add(dt(P) == div(grad(P) + P * grad(eqs.field("V", 0.0))));
    eqs.reconstruct_gradients(P);
    return eqs.compile();
  }
};

TEST(Media, AStepInAPotentialGivesBoltzmannsRatio) {
  fluxlb::Setup setup = bar_of(30, -1, 1, closed_to("P"));
  setup.coefficients = {{"V", {"x < 0 ? 0 : 2"}}};
  setup.initial = {{"P", {1}}};
  Solver solver = start(native<Drift, double>(), setup);
  solver.advance_to(8);
  EXPECT_NEAR(solver.read("P").back() / solver.read("P").front(), std::exp(-2), 1e-4);
}

struct Maxwell {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("maxwell");
    auto E = eqs.state("E", 0.0);
    auto H = eqs.vector("H");
    eqs.add(eqs.field("eps") * dt(E) == curl(H), dt(H) == -curl(E));
    return eqs.compile();
  }
};

TEST(RanksAndMedia, LightAtGlassHasFresnelsAmplitudes) {
  fluxlb::Setup setup;
  setup.domain = box_of({2, 400}, 0.01);
  setup.coefficients = {{"eps", {"y < 2 ? 1 : 4"}}};
  const char* pulse = "exp(-((y - 1) / 0.25)^2)";
  setup.initial = {{"E", {pulse}}, {"H", {pulse, 0}}};
  Solver solver = start(native<Maxwell, double>(), setup);
  solver.advance_to(1.8);
  const auto [reflected, transmitted] = std::ranges::minmax(solver.read("E"));
  EXPECT_NEAR(reflected, -1.0 / 3, 3e-3);
  EXPECT_NEAR(transmitted, 2.0 / 3, 6e-3);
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
  EXPECT_LT(error_of(solver, "u", [](const Point& x) { return std::max(1 - x[0], 0.0) / 2; }), 1e-3);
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
