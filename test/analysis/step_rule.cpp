// The step and the relaxation times, where waves, diffusion or a source set them.
#include <cmath>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fluxlb/backends/detail/time_step/choose_stepping.hpp>
#include <fluxlb/backends/detail/time_step/settle.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>

#include <fluxlb/backends/detail/time_step/chosen_parameters.hpp>
#include "models.hpp"

namespace fluxlb::test {
namespace {

using namespace detail;
using testing::HasSubstr;
using testing::StartsWith;

/// The step that a run which began as `first` has once it has come to `later`.
double followed_step(const SteppingProblem& first, const SteppingProblem& later) {
  return followed(later, choose_step(first)).stepping.longest_step;
}

TEST(StepRule, WavesOrDiffusionSetTheStep) {
  const Stepping fast =
      choose_stepping(problem_of(scalar_model(), 100, {{"v", {-4, 1}}, {"D", {1e-4}}}, {{1}}));
  EXPECT_DOUBLE_EQ(fast.step, 0.95 / 3 * 0.01 / 4);
  EXPECT_EQ(fast.reason, "the wave speed");
  EXPECT_EQ(fast.tau[0], 0.5);
  EXPECT_DOUBLE_EQ(fast.tau_even[0], 0.8);

  const Stepping slow = choose_stepping(problem_of(scalar_model(), 100, {{"D", {2}}}, {{1}}));
  EXPECT_DOUBLE_EQ(slow.step, 0.1 * 1e-4 / 2);
  EXPECT_EQ(slow.reason, "diffusion");
  EXPECT_DOUBLE_EQ(slow.tau_even[0], 0.8);
}

TEST(StepRule, FindsAGasSpeedsAndDiffusivities) {
  for (const int d : {2, 3}) {
    const Stepping gas = choose_stepping(problem_of(gas_model(d), 16, {}, {gas_state(d, 0.5)}));
    EXPECT_NEAR(gas.wave_speed, 1.5, 1e-12);
    EXPECT_NEAR(gas.typical_diffusivity, d == 2 ? 0.002 * 4 / 3 : 0.002, 1e-15);
    EXPECT_NEAR(gas.diffusivity, 1.4 * 0.002 / 0.72, 1e-15);
  }
}

TEST(StepRule, RepeatedSamplesChangeNothing) {
  const auto tau_even = [](const std::vector<std::vector<double>>& states) {
    return choose_stepping(problem_of(gas_model(1), 16, {}, states)).tau_even;
  };
  const std::vector<double> thin = {1, 0, 2};
  const std::vector<double> dense = {1.5, 0, 2};
  EXPECT_EQ(tau_even({thin, thin, dense}), tau_even({dense, thin, dense}));
}

TEST(StepRule, TheStepDividesTheInterval) {
  SteppingProblem problem = problem_of(scalar_model(), 10, {}, {{1}});
  problem.time.interval = 0.25;
  const Stepping stepping = choose_stepping(problem);
  EXPECT_DOUBLE_EQ(stepping.longest_step, 0.1);
  EXPECT_DOUBLE_EQ(stepping.step, 0.25 / 3);

  problem.time = {.step = 0.1, .courant = {}, .interval = 0.3};
  EXPECT_EQ(choose_stepping(problem).step, 0.1);
}

TEST(StepRule, KeepsWhatWasSetByHand) {
  SteppingProblem problem = problem_of(gas_model(1), 128, {}, {gas_state(1, 0)});
  problem.relaxation.tau["rho"] = 0.52;
  problem.relaxation.tau_even["E"] = 0.78;
  const Stepping stepping = choose_stepping(problem);
  EXPECT_THAT(stepping.tau, testing::ElementsAre(0.52, 0.5, 0.5));
  EXPECT_THAT(stepping.tau_even, testing::Pointwise(testing::DoubleEq(), {0.8, 0.8, 0.78}));
  EXPECT_EQ(setting_values(problem, stepping)[setting::tau(0)], 0.52);
}

TEST(StepRule, RefusesBadSettingsByTheirKeys) {
  const auto with = [](auto change) {
    SteppingProblem problem = problem_of(gas_model(1), 16, {}, {gas_state(1, 0)});
    change(problem);
    return refusal(problem);
  };
  EXPECT_THAT(with([](auto& p) { p.relaxation.tau["rhoo"] = 1; }),
              AllOf(StartsWith("relaxation.tau.rhoo:"), HasSubstr("'rho")));
  EXPECT_THAT(with([](auto& p) { p.relaxation.tau["rho"] = 0.4; }),
              StartsWith("relaxation.tau.rho:"));
  EXPECT_THAT(with([](auto& p) { p.relaxation.tau_even["E"] = NAN; }),
              StartsWith("relaxation.tau_even.E:"));
  EXPECT_THAT(with([](auto& p) { p.relaxation.capturing = -1; }),
              StartsWith("relaxation.capturing:"));
  EXPECT_THAT(with([](auto& p) { p.time.step = 0; }), StartsWith("time.step:"));
  EXPECT_THAT(with([](auto& p) { p.time.step = p.time.courant = 0.1; }),
              StartsWith("time.courant:"));
  EXPECT_THAT(with([](auto& p) { p.samples[0].state[0] = 0; }), StartsWith("initial:"));
}

TEST(StepRule, AFluxThatIsNotConvexIsFastestBetweenTheExtremes) {
  SteppingProblem problem = problem_of(odd_model(), 50, {{"front", {1}}}, {{0}, {1}});
  problem.parameters = with_chosen_parameters(problem);
  const Stepping stepping = choose_stepping(problem);
  EXPECT_DOUBLE_EQ(stepping.wave_speed, 2);
}

TEST(StepRule, FollowsTheWavesUpAndDown) {
  const auto at = [](double mach) {
    return problem_of(gas_model(1), 32, {{"mu", {0}}, {"K", {0}}}, {gas_state(1, mach)});
  };
  const double at_rest = choose_stepping(at(0)).step;
  EXPECT_DOUBLE_EQ(at_rest, 0.95 / 3 / 32);
  EXPECT_NEAR(followed_step(at(0), at(0.1)), at_rest / 1.1, 1e-12);
  EXPECT_NEAR(followed_step(at(0), at(3)), at_rest / 4, 1e-12);
  EXPECT_NEAR(followed_step(at(3), at(0)), at_rest, 1e-12);
}

TEST(SourceRule, StiffDragDoesNotShortenTheStep) {
  const auto step = [](double drag) {
    return choose_stepping(problem_of(gas_model(2), 32, {{"drag", {drag}}}, {gas_state(2, 0.2)}))
        .step;
  };
  EXPECT_EQ(step(1000 / step(0)), step(0));
}

TEST(SourceRule, ATransientIsRightByTheFirstOutput) {
  SteppingProblem problem = problem_of(scalar_model(), 32, {{"D", {1e-9}}, {"decay", {2}}}, {{1}});
  problem.time.interval = 1;
  const double step = choose_stepping(problem).step;
  EXPECT_NEAR(std::pow((1 - step) / (1 + step), 1 / step), std::exp(-2), 1e-4);

  problem.samples[0].state = {0};
  EXPECT_EQ(choose_stepping(problem).step, 1);
}

TEST(SourceRule, OnlyAStiffTransientIsTakenOutOfTheInitialData) {
  const auto settled = [](double k) {
    const Parameters exchange = {
        {"J_aa", {-k}}, {"J_ab", {3 * k}}, {"J_ba", {k}}, {"J_bb", {-3 * k}}};
    const SteppingProblem problem = problem_of(pair_model(), 8, exchange, {{1, 1}});
    Graph graph(pair_model().nodes.view());
    Stepping stepping;
    stepping.step = 0.1;
    return evaluate(settled_state(problem, stepping, {graph.one(), graph.one()}),
                    [&](const Node& leaf) { return problem.parameters[leaf.a]; });
  };
  EXPECT_THAT(settled(10), testing::ElementsAre(1, 1));
  EXPECT_THAT(settled(2500), testing::Pointwise(testing::DoubleNear(1e-10), {1.5, 0.5}));
}

TEST(SourceRule, ANonlinearSourceIsResolvedWhereverItLeads) {
  // k (c - c^3) ends at the rate 2 k. At 1/sqrt(3) its rate is zero.
  for (const double start : {0.9, 1 / std::sqrt(3.0), 1e-6, -0.3}) {
    SteppingProblem problem = problem_of(scalar_model(), 32, {{"k", {1e4}}}, {{start}});
    const Stepping stepping = choose_stepping(problem);
    EXPECT_NEAR(2e4 * stepping.step, 0.5, 0.1) << start;
    EXPECT_NEAR(followed_step(problem, problem), stepping.step, 0.02 * stepping.step);
    problem.time.step = 1e-3;
    EXPECT_THAT(refusal(problem), AllOf(StartsWith("time.step:"), HasSubstr("source"))) << start;
  }
}

TEST(SourceRule, ARunawayIsMetWhenItComes) {
  // ds/dt = s^2 from 1 blows up at t = 1.
  const auto at = [](double s) {
    return problem_of(odd_model(), 32, {{"runaway", {1}}, {"kappa", {0.01}}}, {{s}});
  };
  const Stepping stepping = choose_stepping(at(1));
  EXPECT_GT(stepping.step, 0.5 / 256);
  EXPECT_LT(followed_step(at(1), at(10)), 0.5 * stepping.step);
}

TEST(SourceRule, AnOscillationIsResolved) {
  const Parameters spin = {{"D_aa", {1e-6}}, {"D_bb", {1e-6}}, {"J_ab", {50}}, {"J_ba", {-50}}};
  EXPECT_NEAR(choose_stepping(problem_of(pair_model(), 32, spin, {{1, 0}})).step, 0.25 / 50, 1e-15);
}

TEST(SourceRule, WithoutTransportTheIntervalOrTheRateSetsTheStep) {
  SteppingProblem problem = problem_of(scalar_model(), 8, {{"D", {0}}, {"decay", {4}}}, {{1}});
  EXPECT_DOUBLE_EQ(choose_stepping(problem).step, 0.02 / 4);
  problem.time.interval = 0.1;
  EXPECT_DOUBLE_EQ(choose_stepping(problem).step, 0.001);
  problem.time.courant = 0.1;
  EXPECT_THAT(refusal(problem), StartsWith("time.courant:"));
}

}  // namespace
}  // namespace fluxlb::test
