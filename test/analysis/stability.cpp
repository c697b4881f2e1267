// The stability analysis, against linear theory and against a sweep of every wave on the grid.
#include <fluxlb/backends/detail/time_step/stability.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fluxlb/backends/detail/time_step/choose_stepping.hpp>
#include <fluxlb/backends/detail/time_step/relaxation_times.hpp>
#include <fluxlb/dsl/detail/scheme/baselines.hpp>

#include "models.hpp"

namespace fluxlb::test {
namespace {

using namespace detail;
using testing::HasSubstr;
using testing::StartsWith;

SquareMatrix collision_of(const SteppingProblem& problem, const Stepping& stepping) {
  const LinearLaws laws = *Linearizer(*problem.declared, problem.parameters)(problem.samples[0]);
  return LinearUpdate(problem).collision(
      laws, stepping, {problem.grid.spacing, problem.grid.spacing, problem.grid.spacing});
}

/// Over every wave of a 1D or 2D grid.
double largest_growth(const SteppingProblem& problem, const Stepping& stepping) {
  const SquareMatrix collision = collision_of(problem, stepping);
  const double unit = 2 * std::numbers::pi / problem.grid.cells[0];
  double largest = 0;
  for (int i = 0; i <= problem.grid.cells[0] / 2; ++i) {
    for (int j = 0; j < problem.grid.cells[1]; ++j) {
      const Point phase = {unit * i, unit * j, 0};
      largest = std::max(largest, growth_per_step(streamed(collision, phase, *problem.model)));
    }
  }
  return largest;
}

SteppingProblem gas_flow(double mu, double conductivity, double mach, double drag = 0) {
  return problem_of(gas_model(2), 64, {{"mu", {mu}}, {"K", {conductivity}}, {"drag", {drag}}},
                    {gas_state(2, mach)});
}

TEST(Spectrum, SquaringFindsTheSpectralRadiusInAnyUnits) {
  for (const double growth : {1e-5, 1e-3, 0.5}) {
    SquareMatrix turn(2);
    turn(0, 0) = turn(1, 1) = std::exp(growth) * std::cos(1.0);
    turn(0, 1) = std::exp(growth) * std::sin(1.0) * 1e40;
    turn(1, 0) = -std::exp(growth) * std::sin(1.0) * 1e-40;
    EXPECT_NEAR(growth_per_step(balanced(turn)), growth, 0.01 * growth);
    EXPECT_NEAR(std::log(largest_modulus(eigenvalues(turn))), growth, 1e-14);
  }
}

TEST(Stability, TheLinearUpdateAdvectsAndDampsALongWave) {
  const SteppingProblem problem =
      problem_of(scalar_model(), 256, {{"v", {2, 1}}, {"decay", {3}}}, {{1}});
  const Stepping stepping = choose_stepping(problem);
  const double k = 2 * std::numbers::pi;
  const Complex exact(-0.01 * 2 * k * k - 3, -k * (2 + 1));
  double error = INFINITY;
  const SquareMatrix update =
      streamed(collision_of(problem, stepping), {k / 256, k / 256, 0}, scalar_model());
  for (const Complex factor : eigenvalues(update)) {
    error = std::min(error, std::abs(std::log(factor) / stepping.step - exact));
  }
  EXPECT_LT(error, 1e-3 * std::abs(exact));
}

TEST(Stability, MendsTheRuleWhereItFails) {
  int mended = 0;
  for (const SteppingProblem& problem :
       {gas_flow(2e-5, 2e-2, 0.5), gas_flow(2e-2, 0, 0.5), gas_flow(0, 2e-2, 0.5),
        gas_flow(4e-3, 2e-2, 10), gas_flow(4e-3, 2e-2, 0.2, 3e5), gas_flow(0, 0, 3)}) {
    const Stepping chosen = choose_stepping(problem);
    EXPECT_LT(largest_growth(problem, chosen), 2e-6);
    EXPECT_THAT(chosen.tau, testing::Each(0.5));

    Stepping rule = chosen;
    rule.step = std::min(0.95 / 3 / 64 / rule.wave_speed, 0.1 / 64 / 64 / rule.diffusivity);
    set_relaxation_times(problem, {}, rule);
    EXPECT_GE(chosen.step, 0.79 * rule.step);
    if (chosen.reason != "linear stability") continue;
    EXPECT_GT(largest_growth(problem, rule), 5e-5);
    ++mended;
  }
  EXPECT_GT(mended, 0);
}

TEST(Stability, KeepsTheRuleWhereItHolds) {
  for (const SteppingProblem& problem : {gas_flow(0, 0, 0.5), gas_flow(1e-4, 5e-4, 0.8),
                                         problem_of(mhd_model(2), 64, {}, {mhd_state(2, 0.2)}),
                                         problem_of(gas_model(3), 16, {}, {gas_state(3, 0.1)})}) {
    const Stepping chosen = choose_stepping(problem);
    EXPECT_NE(chosen.reason, "linear stability");
    EXPECT_THAT(chosen.tau, testing::Each(0.5));
  }
}

TEST(Stability, UnequalDiffusivitiesGetRelaxationTimesOfTheirOwn) {
  const Parameters tracers = {{"A_aa", {1}}, {"A_bb", {1}}, {"D_aa", {1e-2}}, {"D_bb", {1e-7}}};
  const SteppingProblem problem = problem_of(pair_model(), 128, tracers, {{1, 1}});
  const Stepping chosen = choose_stepping(problem);
  EXPECT_EQ(chosen.reason, "diffusion");
  EXPECT_THAT(chosen.tau, testing::Each(0.5));
  EXPECT_LT(largest_growth(problem, chosen), 1e-6);
}

TEST(Stability, AGivenStepKeepsTheRuleWhereItHolds) {
  SteppingProblem problem = problem_of(gas_model(1), 1024, {}, {gas_state(1, 0.5)});
  problem.time.courant = 0.25;
  EXPECT_THAT(choose_stepping(problem).tau_even, testing::Each(testing::DoubleEq(0.8)));
}

TEST(Stability, RefusesALongStepAndNamesOneThatIsAllowed) {
  for (const Scheme scheme : {Scheme::corrected, Scheme::bgk}) {
    SteppingProblem problem = problem_of(gas_model(1), 256, {}, {gas_state(1, 0.5)});
    problem.scheme = scheme;
    problem.time.courant = 0.9;
    const std::string message = refusal(problem);
    ASSERT_THAT(message, AllOf(StartsWith("time.courant:"), HasSubstr("at most ")));
    const double allowed = std::stod(message.substr(message.find("at most ") + 8));
    problem.time.courant = allowed;
    EXPECT_LT(largest_growth(problem, choose_stepping(problem)), 2e-6);
    problem.time.courant = 1.2 * allowed;
    EXPECT_NE(refusal(problem), "accepted");
    problem.trust_step = true;
    EXPECT_GT(largest_growth(problem, choose_stepping(problem)), 1e-4);
  }
}

TEST(Stability, PhysicalGrowthIsNoInstability) {
  const Parameters turing = {{"D_aa", {1e-3}}, {"D_bb", {2e-2}}, {"J_aa", {1}},
                             {"J_ab", {-2}},   {"J_ba", {3}},    {"J_bb", {-4}}};
  const SteppingProblem problem = problem_of(pair_model(), 64, turing, {{0, 0}});
  const Stepping stepping = choose_stepping(problem);
  EXPECT_EQ(stepping.reason, "diffusion");
  EXPECT_GT(largest_growth(problem, stepping), 1e-4);
}

TEST(Stability, NamesAnIllPosedSystem) {
  EXPECT_THAT(refusal(gas_flow(0.01, -0.01, 0)),
              AllOf(HasSubstr("ill-posed"), HasSubstr("negative diffusivity -0.004 for E")));
  const auto pair = [](const Parameters& p) {
    return refusal(problem_of(pair_model(), 32, p, {{1, 1}}));
  };
  EXPECT_THAT(pair({{"D_aa", {1}}, {"D_bb", {1}}, {"D_ab", {2}}, {"D_ba", {2}}}),
              HasSubstr("negative diffusivity -1 "));
  EXPECT_THAT(pair({{"A_ab", {1}}, {"A_ba", {-1}}}), HasSubstr("complex wave speeds"));
  EXPECT_EQ(pair({{"A_ab", {1}}, {"A_ba", {-1}}, {"D_aa", {0.1}}, {"D_bb", {0.1}}}), "accepted");
}

TEST(Stability, TheChoiceDoesNotDependOnUnits) {
  const SteppingProblem metres = gas_flow(2e-5, 2e-2, 0.5);
  const Stepping expected = choose_stepping(metres);
  for (const auto& [length, time, density] : {Point{1e-6, 1e-9, 1e3}, Point{1.5e11, 3e7, 1e-20}}) {
    const double speed = length / time;
    const double viscosity = density * speed * length;
    SteppingProblem problem = gas_flow(2e-5 * viscosity, 2e-2 * viscosity, 0.5);
    problem.grid.spacing *= length;
    for (double& q : problem.samples[0].state) q *= density;
    problem.samples[0].state[1] *= speed;
    problem.samples[0].state[3] *= speed * speed;
    const Stepping scaled = choose_stepping(problem);
    EXPECT_NEAR(scaled.step / time / expected.step, 1, 1e-12);
    EXPECT_NEAR(scaled.tau_even[0], expected.tau_even[0], 1e-12);
  }
}

TEST(Stability, TheBaselinesConstantsAreStable) {
  for (const Scheme scheme : {Scheme::tracking, Scheme::relaxed_flux}) {
    for (SteppingProblem problem :
         {problem_of(scalar_model(), 16, {{"v", {0.05, 0.02}}}, {{1}}),
          problem_of(gas_model(2), 16, {{"mu", {0.1}}, {"K", {0.1}}}, {gas_state(2, 0.2)})}) {
      const Model baseline = baseline_of(*problem.declared, scheme);
      problem.model = &baseline;
      problem.scheme = scheme;
      problem.time.courant = 0.15;
      problem.trust_step = true;
      EXPECT_LT(largest_growth(problem, choose_stepping(problem)), 1e-6);
    }
  }
}

}  // namespace
}  // namespace fluxlb::test
