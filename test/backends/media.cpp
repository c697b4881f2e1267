// Media that vary or jump, in listings that the library does not ship.
#include <fluxlb/fluxlb.hpp>

#include "support/cases.hpp"
#include "support/compiled.hpp"

namespace fluxlb::test {
namespace {

template <bool as_on_paper>
struct Composite {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("composite");
    auto k = eqs.field("k");
    auto C = eqs.field("C");
    auto e = eqs.state(as_on_paper ? "T" : "e");
    auto T = as_on_paper ? e : eqs.quantity("T", e / C);
    eqs.add(dt(e) == div(k * grad(T)) / (as_on_paper ? C : eqs.let(1)));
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

struct Bar {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("bar");
    auto strain = eqs.state("strain", 0.0);
    auto v = eqs.state("v", 0.0);
    auto Z = eqs.field("Z");
    auto stress = eqs.quantity("stress", Z * strain + 0.01 * pow(Z * strain, 2));
    eqs.add(dt(strain) == grad(v), dt(v) == grad(stress) / Z);
    return eqs.compile();
  }
};

TEST(Media, AWeaklyNonlinearWaveCrossesALayer) {
  fluxlb::Setup setup;
  setup.domain = box_of({800}, 0.005);
  setup.coefficients = {{"Z", {"x < 2 ? 1 : 8"}}};
  setup.initial = {{"stress", {"exp(-((x - 1) / 0.1)^2)"}}, {"v", {"-exp(-((x - 1) / 0.1)^2)"}}};
  Solver solver = start(native<Bar, double>(), setup);
  solver.advance_to(1.5);
  EXPECT_NEAR(std::ranges::max(solver.read("stress")), 16.0 / 9, 0.016);
}

struct Road {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("road");
    auto cars = eqs.state("cars", 0.3);
    eqs.add(dt(cars) + div(eqs.field("speed") * cars * (1 - cars)) == 0);
    return eqs.compile();
  }
};

// The slow part carries 1 / 8 at most, and so does the queue before it.
TEST(Media, ABottleneckRunsAtItsCapacity) {
  fluxlb::Setup setup = bar_of(200, -2, 2, of_type("outflow"));
  setup.coefficients = {{"speed", {"x < 0 ? 1 : 0.5"}}};
  setup.initial = {{"cars", {0.3}}};
  Solver solver = start(native<Road, double>(), setup);
  solver.advance_to(3);
  EXPECT_NEAR(solver.read("cars")[95], 0.5 + std::sqrt(0.125), 1e-3);
}

struct Duct {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("duct");
    auto mass = eqs.state("mass");
    auto momentum = eqs.state("momentum", 0.0);
    auto energy = eqs.state("energy", 2.5);
    auto A = eqs.field("A");
    auto u = momentum / mass;
    auto rho = eqs.quantity("rho", mass / A);
    auto p = eqs.quantity("p", 0.4 * (energy - 0.5 * momentum * u) / A);
    eqs.add(dt(mass) + div(momentum) == 0, dt(momentum) + div(momentum * u + p * A) == p * grad(A),
            dt(energy) + div((energy + p * A) * u) == 0);
    eqs.positive(rho, p);
    return eqs.compile();
  }
};

TEST(Media, AGasStaysAtRestWhereItsDuctWidens) {
  fluxlb::Setup setup;
  setup.domain = box_of({40}, 0.025);
  setup.coefficients = {{"A", {"x < 0.5 ? 1 : 2"}}};
  setup.initial = {{"rho", {1}}, {"momentum", {0}}, {"p", {1}}};
  Solver solver = start(native<Duct, double>(), setup);
  solver.advance_to(2);
  EXPECT_LT(error_of(solver, "p", [](const Point&) { return 1; }), 1e-13);
}

}  // namespace
}  // namespace fluxlb::test
