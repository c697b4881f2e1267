// The kernels and their storage: conservation, any grid size, and routes that must agree.
#include <fmt/format.h>

#include <numbers>

#include <fluxlb/backends/detail/engine/engine.hpp>

#include "support/cases.hpp"

namespace fluxlb::test {
namespace {

/// Periodic, with its wave moved `shift` cells along both axes.
Setup wavy_flow(int nx, int ny, int shift = 0) {
  const std::string a = fmt::format("2 * pi * (x / 0.1 - {}) / {}", shift, nx);
  const std::string b = fmt::format("2 * pi * (y / 0.1 - {}) / {}", shift, ny);
  Setup setup;
  setup.domain = box_of({nx, ny}, 0.1);
  setup.time.step = 0.02;
  setup.initial = {
      {"rho", {fmt::format("1 + 0.01 * sin({} + 0.3) * cos({} + 1)", a, b)}},
      {"u",
       {fmt::format("0.05 + 0.01 * cos({})", b), fmt::format("0.03 + 0.01 * sin({} + 2)", a)}}};
  return setup;
}

TEST(Kernel, ConservesTotalsToRoundOff) {
  for (const auto& [precision, tolerance] :
       {std::pair(Precision::double_precision, 1e-14), {Precision::single_precision, 1e-7}}) {
    Solver solver = start(flow(), wavy_flow(37, 23), precision);
    const std::vector<double> before = solver.totals({"rho", "rhou"});
    solver.step(1000);
    EXPECT_LT(largest_difference(before, solver.totals({"rho", "rhou"})), tolerance * before[0]);
  }
}

// Moving the data moves each cell to another pack, lane and side of the seam.
TEST(Kernel, TreatsAllCellsAlikeOnAnyGrid) {
  for (const int nx : {1, 2, 3, 7, 8, 9, 15, 16, 17, 31, 33, 50}) {
    for (const auto& [precision, tolerance] :
         {std::pair(Precision::double_precision, 1e-13), {Precision::single_precision, 1e-6}}) {
      const int ny = 1 + nx % 4;
      Solver here = start(flow(), wavy_flow(nx, ny), precision);
      Solver there = start(flow(), wavy_flow(nx, ny, 3), precision);
      here.step(15);
      there.step(15);
      const std::vector<double> moved = there.read("u_y");
      std::vector<double> back;
      for (int i = 0; i < nx * ny; ++i)
        back.push_back(moved[(i / nx + 3) % ny * nx + (i % nx + 3) % nx]);
      EXPECT_LT(largest_difference(here.read("u_y"), back), tolerance) << nx;
    }
  }
}

TEST(Kernel, ForGpusAgreesWithThatForCpus) {
  for (const bool walls_along_x : {false, true}) {
    fluxlb::Setup setup = stirred_gas({11, 7, 9});
    if (walls_along_x) setup.boundary["x_min"] = setup.boundary["x_max"] = of_type("wall");
    Solver packed = start(gas_3d(), setup);
    Solver flat = start(flat_gas_3d(), setup);
    packed.step(21);
    flat.step(21);
    EXPECT_LT(largest_difference(all_populations(packed), all_populations(flat)), 1e-13);
  }
}

// Unlike the gas with its drag, this flow has faces whose rules read the collided populations.
TEST(Kernel, ForGpusAgreesWithThatForCpusBetweenFaces) {
  for (const auto& [precision, tolerance] :
       {std::pair(Precision::double_precision, 1e-13), {Precision::single_precision, 1e-6}}) {
    for (const bool walls_along_x : {false, true}) {
      fluxlb::Setup setup = stirred_flow(45, 38);
      if (walls_along_x) setup.boundary["x_min"] = setup.boundary["x_max"] = of_type("wall");
      Solver packed = start(flow(), setup, precision);
      Solver flat = start(flat_flow(), setup, precision);
      packed.step(21);
      flat.step(21);
      EXPECT_LT(largest_difference(all_populations(packed), all_populations(flat)), tolerance);
    }
  }
}

TEST(Kernel, TakesCoefficientsFromHostCodeAsFromAFormula) {
  fluxlb::Setup setup = stirred_gas({6, 7, 9});
  setup.time.step = 0.01;  // a formula's own pace could shorten it
  Solver formula = start(gas_3d(), setup);
  setup.coefficients["porosity"] = {Formula::from_sampler(
      [](const Grid& grid, const Box& box, double t, std::span<double> values) {
        for (std::int64_t i = 0; i < box.size(); ++i) {
          const Point x = grid.centre(box.cell(i));
          values[i] = 0.9 + 0.1 * std::sin(x[0] + 2 * x[1] - x[2] - 3 * t);
        }
      },
      false)};
  setup.initial["rho"] = {
      Formula::from_function([](const Point& x) { return 1 + 0.02 * std::sin(5 * x[0] + x[1]); })};
  Solver host = start(gas_3d(), setup);
  formula.step(20);
  host.step(20);
  EXPECT_LT(largest_difference(all_populations(formula), all_populations(host)), 1e-13);
}

void expect_passes_change_no_bit(const detail::CompiledSystem& system, Setup setup,
                                 Precision precision) {
  setup.steps_per_pass = 1;
  Solver single = start(system, setup, precision);
  single.step(29);
  for (const int depth : {2, 3, 8}) {
    setup.steps_per_pass = depth;
    detail::Engine several(system, precision, setup);
    several.start();
    if (!detail::Buffer::is_on_host()) GTEST_SKIP() << "a GPU takes single steps";
    EXPECT_EQ(several.steps_per_pass(), depth);
    several.step(29);
    EXPECT_EQ(several.observables().populations(single.grid().box()), all_populations(single))
        << depth;
  }
}

TEST(Kernel, SeveralStepsInAPassChangeNoBit) {
  expect_passes_change_no_bit(flow(), wavy_flow(301, 67), Precision::single_precision);
  fluxlb::Setup walled = stirred_flow(45, 150);
  expect_passes_change_no_bit(flow(), walled, Precision::double_precision);
  walled.boundary["x_min"] = walled.boundary["x_max"] = of_type("wall");
  expect_passes_change_no_bit(flow(), walled, Precision::single_precision);
  expect_passes_change_no_bit(gas_3d(), stirred_gas({13, 9, 35}, "0.9 + 0.1 * sin(x + z)"),
                              Precision::double_precision);
}

// Five such planes are more than a pass may keep in any cache.
TEST(Kernel, TilesOfLargePlanesChangeNoBit) {
  if (!detail::Buffer::is_on_host()) GTEST_SKIP() << "a GPU takes single steps";
  fluxlb::Setup setup = stirred_gas({64, 99, 16}, "1");
  setup.domain = box_of({64, 99, 16}, 0.05);
  setup.initial["u"] = {"0.05 * sin(y)", "0.02 * cos(4 * z)", "0.03 * sin(x + y)"};
  setup.boundary.clear();
  setup.solids = {{"ball", ball({1, 1.2, 0.4}, 0.3), of_type("wall")}};
  std::vector<std::vector<double>> results;
  for (const int depth : {1, 4}) {
    setup.steps_per_pass = depth;
    detail::Engine engine(gas_3d(), Precision::double_precision, setup);
    engine.start(false);
    engine.march(8);
    results.push_back(engine.observables().populations(engine.problem().grid.box()));
  }
  EXPECT_TRUE(results[0] == results[1]);
}

// The GPU's kernel skips nothing.
TEST(Kernel, SkipsOnlyWhatLiesInSolids) {
  fluxlb::Setup setup = wavy_flow(21, 16);
  const auto banks = [](const Point& x) {
    return 0.43 - std::abs(x[1] - 0.8 - 0.2 * std::sin(2 * std::numbers::pi * x[0] / 2.1));
  };
  setup.solids = {{"banks", banks, of_type("wall")}};
  Solver packed = start(flow(), setup);
  Solver flat = start(flat_flow(), setup);
  packed.step(21);
  flat.step(21);
  EXPECT_LT(largest_difference(all_populations(packed), all_populations(flat)), 1e-13);
}

// The second formula is the first, but seems to vary with all there is.
TEST(Tables, OfCoefficientsHoldOnlyWhatThoseVaryWith) {
  for (const char* porosity : {"0.9", "0.9 + 0.1 * sin(9 * t)", "0.9 + 0.1 * sin(x - 9 * t)",
                               "0.9 + 0.1 * sin(y + z - 9 * t)", "0.9 + 0.1 * sin(z)"}) {
    for (const auto* system : {&gas_3d(), &flat_gas_3d()}) {
      std::vector<double> populations[2];
      for (int k = 0; const std::string zero : {"", " + floor((x + y + z + t + 1) / 99)"}) {
        fluxlb::Setup setup = stirred_gas({11, 8, 8}, porosity + zero);
        setup.time.step = 2e-3;
        Solver solver = start(*system, setup);
        solver.step(5);
        populations[k++] = all_populations(solver);
      }
      EXPECT_LT(largest_difference(populations[0], populations[1]), 1e-13) << porosity;
    }
  }
}

}  // namespace
}  // namespace fluxlb::test
