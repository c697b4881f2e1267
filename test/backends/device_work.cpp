// What a step and a row of output ask of a GPU, as counted by its stand-in.
#include <fluxlb/apps/case.hpp>
#include <fluxlb/backends/detail/engine/engine.hpp>
#include <fluxlb/backends/detail/platform/mock_gpu.hpp>

#include <cstdlib>

#include "support/cases.hpp"

#ifdef FLUXLB_MOCK_GPU

namespace fluxlb::test {
namespace {

using detail::engine_of;

detail::mock_gpu::Counts counts_of(const std::function<void()>& work) {
  const auto before = detail::mock_gpu::counts();
  work();
  const auto after = detail::mock_gpu::counts();
  return {after.launches - before.launches, after.copies - before.copies,
          after.allocations - before.allocations};
}

fluxlb::Setup shipped_cylinder() {
  fluxlb::Setup setup =
      detail::load_case(*flow().model, FLUXLB_SOURCE_DIR "/apps/cases/cylinder_re100.toml").setup;
  setup.domain.cells = {220, 41};
  return setup;
}

fluxlb::Setup gas_among_balls(const std::string& porosity) {
  fluxlb::Setup setup = stirred_gas({12, 8, 8}, porosity);
  setup.solids.push_back({"slippery", ball({0.6, 0.4, 0.4}, 0.17), of_type("slip")});
  setup.solids.push_back(
      {"hot", ball({0.95, 0.4, 0.1}, 0.12), of_type("wall", {{"Temp", {0.71}}})});
  return setup;
}

void expect_launches_in_a_step(const Solver& solver, int launches) {
  engine_of(solver).march(1);
  const auto counts = counts_of([&] { engine_of(solver).march(10); });
  EXPECT_EQ(counts.launches, 10 * launches);
  EXPECT_EQ(counts.copies, 0);
  EXPECT_EQ(counts.allocations, 0);
}

TEST(DeviceWork, AStepIsThreeLaunchesWhateverTheBoundaries) {
  expect_launches_in_a_step(start(flow(), shipped_cylinder(), Precision::single_precision), 3);
  expect_launches_in_a_step(start(gas_3d(), gas_among_balls("0.9")), 3);
  expect_launches_in_a_step(start(gas_3d(), gas_among_balls("0.9 + 0.05 * sin(t)")), 4);
}

TEST(DeviceWork, ARowOfOutputIsOneCopy) {
  Solver solver = start(flow(), shipped_cylinder());
  const std::function<void()> rows[]{[&] { solver.boundary_fluxes(); },
                                     [&] {
                                       solver.torque("cylinder", "rhou", {0.2, 0.2, 0});
                                     },
                                     [&] {
                                       solver.totals({"rho", "rhou"});
                                     },
                                     [&] { solver.totals({"vorticity"}); },
                                     [&] {
                                       engine_of(solver).observables().extrema({"p", "grad(u)"});
                                     },
                                     [&] {
                                       solver.read({"p", "vorticity"}, {{60, 20, 0}, {62, 22, 1}});
                                     },
                                     [&] { engine_of(solver).glance(); }};
  for (const auto& row : rows) row();
  engine_of(solver).march(3);
  for (int k = 0; const auto& row : rows) {
    const auto counts = counts_of(row);
    EXPECT_EQ(counts.copies, 1) << k;
    EXPECT_EQ(counts.allocations, 0) << k++;
  }
}

void expect_compiled_like_interpreted(const detail::CompiledSystem& system,
                                      const fluxlb::Setup& setup, Precision precision) {
  std::vector<double> populations[2];
  for (const bool compiles : {false, true}) {
    setenv("FLUXLB_INTERPRETED_STEPS", compiles ? "3" : "-1", 1);
    Solver solver = start(system, setup, precision);
    unsetenv("FLUXLB_INTERPRETED_STEPS");
    solver.step(8);
    solver.advance_to(solver.time() + 7.3 * solver.stepping().step);  // which changes the step
    EXPECT_EQ(engine_of(solver).domain().steps_to_interpret == 0, compiles);
    populations[compiles ? 1 : 0] = all_populations(solver);
  }
  EXPECT_EQ(largest_difference(populations[0], populations[1]), 0);
}

TEST(DeviceWork, CompiledRulesGiveTheSameBits) {
  expect_compiled_like_interpreted(flow(), shipped_cylinder(), Precision::single_precision);
  expect_compiled_like_interpreted(gas_3d(), gas_among_balls("0.9"), Precision::double_precision);
}

TEST(RanksOnDevices, CompileRulesWithEveryOperation) {
  fluxlb::Setup setup = stirred_flow(12, 12);
  setup.boundary["y_max"].held["u"] = {
      "0.01 * (sin(t) + cos(x + t) + tanh(t) + erf(t) + atan(t) + exp(-t) + log(1 + t) + "
      "sqrt(1 + t) + abs(x - t) + floor(x + t) + (1 + x)^t + min(x, t) + max(x, t) + random(1, t) "
      "+ "
      "(x < 9 * t ? 1 : -1) / (1 + t))",
      0};
  setup.time.step = 1e-3;
  expect_compiled_like_interpreted(flow(), setup, Precision::double_precision);
}

}  // namespace
}  // namespace fluxlb::test

#endif
