// Landing on times, restarting, and the health check.
#include "support/cases.hpp"

namespace fluxlb::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

Setup decaying_wave(int n) {
  Setup setup;
  setup.domain = box_of({n, 1}, 1.0 / n);
  setup.initial = {{"c", {"1 + 0.5 * sin(2 * pi * x)"}}};
  return setup;
}

double wave_error(const Solver& solver) {
  const double t = solver.time();
  return error_of(solver, "c", [&](const Point& x) {
    return std::exp(-t) *
           (1 + 0.5 * std::exp(-0.04 * pi * pi * t) * std::sin(2 * pi * (x[0] - 0.2 * t)));
  });
}

TEST(Clock, LandsOnAnyTimeAndLosesNoAccuracy) {
  Solver direct = start(scalar(), decaying_wave(64));
  direct.advance_to(1);
  Solver halting = start(scalar(), decaying_wave(64));
  for (const double time : {0.0, 1e-8, 0.0123, 0.0123, 0.1, 0.1 + 1e-7, 0.37, 0.3711, 0.9, 1.0}) {
    EXPECT_TRUE(halting.advance_to(time));
    EXPECT_EQ(halting.time(), time);
  }
  EXPECT_LT(wave_error(direct), 1e-3);
  EXPECT_LT(wave_error(halting), 1.1 * wave_error(direct));
  EXPECT_LT(halting.steps(), direct.steps() + 8);
  EXPECT_THROW(halting.advance_to(0.5), InputError);
}

TEST(Clock, ReachesAnEndFarShorterThanAStep) {
  fluxlb::Setup setup = decaying_wave(16);
  setup.time.interval = 1e-12;
  Solver solver = start(scalar(), setup);
  solver.advance_to(1e-12);
  EXPECT_EQ(solver.steps(), 1);
}

TEST(Clock, StopsWhenAskedAndGoesOnUnchanged) {
  Solver whole = start(scalar(), decaying_wave(64));
  whole.advance_to(1);
  Solver parts = start(scalar(), decaying_wave(64));
  EXPECT_FALSE(parts.advance_to(1, [] { return false; }));
  EXPECT_LT(parts.time(), 1);
  parts.advance_to(1);
  EXPECT_EQ(all_populations(parts), all_populations(whole));
}

TEST(Clock, ARestartChangesNoBit) {
  for (const Precision precision : {Precision::double_precision, Precision::single_precision}) {
    const fluxlb::Setup setup = stirred_flow(13, 11);
    Solver whole = start(flow(), setup, precision);
    whole.step(20);
    Solver first = start(flow(), setup, precision);
    first.step(7);
    const std::vector<double> stored = all_populations(first);
    Solver second(flow(), precision, setup, first.snapshot(),
                  [&](const Box& box, std::span<double> values) {
                    ASSERT_EQ(box.size(), first.grid().box().size());
                    std::ranges::copy(stored, values.begin());
                  });
    second.step(13);
    EXPECT_EQ(all_populations(second), all_populations(whole));
    EXPECT_EQ(second.time(), whole.time());
  }
}

Solver going_on(const Solver& first, const Setup& setup) {
  return {first.system(), first.precision(), setup, first.snapshot(),
          [&](const Box& box, std::span<double> values) {
            std::ranges::copy(first.populations(box), values.begin());
          }};
}

TEST(Clock, ARestartTakesAShorterStep) {
  fluxlb::Setup setup = decaying_wave(64);
  Solver first = start(scalar(), setup);
  first.advance_to(0.5);
  setup.time.step = first.stepping().step / 3;
  Solver second = going_on(first, setup);
  second.advance_to(1);
  EXPECT_NEAR(second.stepping().step, *setup.time.step, 1e-12);
  EXPECT_LT(wave_error(second), 1e-3);
}

// The wave stands and hardly decays until t = 0.5. Then it runs, and needs a far shorter step.
TEST(Clock, ARestartWithOtherParametersChoosesItsStepAnew) {
  fluxlb::Setup setup;
  setup.parameters = {{"D", {0.001}}, {"v", {0}}, {"k", {0}}};
  setup.domain = box_of({64, 1}, 1.0 / 64);
  setup.initial = {{"c", {"2 + sin(2 * pi * x)"}}};
  Solver first = start(scalar(), setup);
  first.advance_to(0.5);
  setup.parameters = {{"D", {0.01}}, {"v", {2, 0}}, {"k", {0.4}}};
  Solver second = going_on(first, setup);
  EXPECT_LT(largest_difference(second.read("c"), first.read("c")), 1e-6);
  second.advance_to(0.7);
  const auto exact = [](const Point& x) {
    return std::exp(-0.08) * (2 + std::exp(-0.01 * pi * pi) * std::sin(2 * pi * (x[0] - 0.4)));
  };
  EXPECT_LT(error_of(second, "c", exact), 3e-3);

  setup.parameters["D"] = {-0.01};
  EXPECT_THAT([&] { going_on(first, setup); }, ThrowsMessage<InputError>(HasSubstr("ill-posed")));
}

// A body force takes the flow from rest to Mach 2. It carries a shear wave, which only decays.
TEST(HealthCheck, ShortensTheStepAsWavesSpeedUpAndStaysRight) {
  fluxlb::Setup setup;
  setup.parameters = {{"mu", {0.001}}, {"force", {0.1, 0}}};
  setup.domain = box_of({128, 1}, 1.0 / 128);
  setup.initial = {{"rho", {1}}, {"u", {0, "0.01 * sin(2 * pi * x)"}}};
  Solver solver = start(flow(), setup);
  const double first_step = solver.stepping().step;
  solver.advance_to(10);
  EXPECT_LT(solver.stepping().step, 0.5 * first_step);
  EXPECT_NEAR(solver.totals({"rhou_x"})[0] / solver.totals({"rho"})[0], 1, 1e-13);
  EXPECT_LT(error_of(solver, "u_x", [](const Point&) { return 1.0; }), 1e-8);
  const auto exact = [](const Point& x) {
    return 0.01 * std::exp(-0.04 * pi * pi) * std::sin(2 * pi * (x[0] - 5));
  };
  EXPECT_LT(error_of(solver, "u_y", exact), 1e-4);
}

TEST(HealthCheck, NamesTheTimeCellAndFieldOfANaN) {
  fluxlb::Setup setup;
  setup.domain = box_of({50}, 0.02);
  setup.initial = {{"u", {1}}};
  setup.boundary = {{"x_min", of_type("", {{"u", {"1 + sqrt(0.5 - t) - sqrt(0.5)"}}})},
                    {"x_max", of_type("outflow")}};
  Solver solver = start(burgers(), setup);
  EXPECT_THAT([&] { solver.advance_to(100); },
              ThrowsMessage<RunError>(
                  AllOf(HasSubstr("at t = "), HasSubstr("u is NaN"), HasSubstr("cell (0)"))));
  EXPECT_LE(solver.steps(), 512);
}

TEST(HealthCheck, TracesANaNToItsStepAndOperation) {
  fluxlb::Setup setup;
  setup.domain = box_of({40, 10}, 0.025);
  setup.time.step = 0.001;
  setup.initial = {{"c", {1}}};
  setup.boundary = {{"y_min", of_type("wall")},
                    {"y_max", {"", {}, {{"c", {"x > 0.97 ? -50 * sqrt(c) - 50 : 0"}}}, {}}}};
  Solver solver = start(scalar(), setup);
  EXPECT_THAT([&] { solver.advance_to(1); }, ThrowsMessage<RunError>(HasSubstr("cell (39, 9)")));
  EXPECT_LT(solver.steps(), 16);

  setup.boundary["y_max"] = of_type("", {{"c", {"1 + sqrt(x > 0.97 ? 0.1 - t : 1)"}}});
  solver = start(scalar(), setup);
  EXPECT_THAT([&] { solver.advance_to(1); },
              ThrowsMessage<RunError>(AllOf(HasSubstr("sqrt(-"), HasSubstr("cell (39, 9)"))));
  EXPECT_NEAR(solver.time(), 0.1, 0.002);
}

// The pocket is one row that the solid seals off, which most of the health check's looks pass over.
TEST(HealthCheck, FindsANaNAnywhereOnALargeGrid) {
  for (const int row : {40, 41, 45}) {
    fluxlb::Setup setup;
    setup.domain = box_of({128, 128}, 1);
    setup.initial = {{"c", {1}}};
    setup.solids = {{"seal",
                     [=](const Point& x) { return std::abs(std::abs(x[1] - row - 0.5) - 1) - 0.5; },
                     of_type("wall")}};
    Solver sound = start(scalar(), setup);
    Solver solver(scalar(), Precision::double_precision, setup, sound.snapshot(),
                  [&](const Box& box, std::span<double> values) {
                    std::ranges::copy(sound.populations(box), values.begin());
                    if (box.contains({7, row, 0})) values[box.index({7, row, 0})] = NAN;
                  });
    EXPECT_THAT([&] { solver.step(8 * 256); },
                ThrowsMessage<RunError>(HasSubstr(std::to_string(row) + ") at x")));
  }
}

TEST(HealthCheck, FindsALostPositivity) {
  fluxlb::Setup setup;
  setup.domain = box_of({8, 8}, 0.125);
  setup.initial = {{"rho", {1}}, {"u", {0}}, {"p", {0.7}}};
  setup.boundary = {{"y_min", {"wall", {}, {{"E", {-3}}}, {}}}, {"y_max", of_type("wall")}};
  Solver solver = start(gas(), setup);
  const auto step_and_check = [&] {
    for (int step = 0; step < 100; ++step) {
      solver.step();
      solver.check();
    }
  };
  EXPECT_THAT(step_and_check, ThrowsMessage<RunError>(AllOf(HasSubstr("p must be positive"),
                                                            HasSubstr("cell (0, 0)"))));
}

}  // namespace
}  // namespace fluxlb::test
