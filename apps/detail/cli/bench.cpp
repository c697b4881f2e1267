#include <fluxlb/apps/detail/cli/bench.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/backends/detail/kernel/compiled_system.hpp>
#include <fluxlb/backends/detail/platform/bandwidth.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/memory_limits.hpp>
#include <fluxlb/backends/detail/timing/solver_timer.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

/// A periodic cube, with a small wave on the reference state so that the numbers are not all alike.
void set_wavy_cube(Setup& setup, const Model& model, double cells) {
  const double side = std::min(std::ceil(std::pow(cells, 1.0 / model.dimensions) - 1e-6), 1e9);
  setup.domain = {{},
                  std::vector(model.dimensions, 1.0),
                  std::vector(model.dimensions, static_cast<int>(side))};
  setup.time.interval = 1;
  if (is_curved(model.geometry))
    setup.boundary["xyz"[model.dimensions - 1] + std::string("_max")].type = "symmetry";
  int i = 0;
  for (const std::string& name : scalar_names(model.fields, model.components)) {
    const double reference = uniform_state(model)[i];
    if (is_curved(model.geometry) && reference == 0) {
      setup.initial[name] = {0};
      ++i;
      continue;
    }
    setup.initial[name] = {fmt::format("{} + {} * sin(2 * pi * x + {}) * cos(2 * pi * (y + z))",
                                       reference, 1e-3 * (reference != 0 ? reference : 1), i++)};
  }
}

/// Steps per second, over enough passes of `depth` steps to move two gigabytes.
double step_rate(SolverTimer& timer, int depth, double bytes_per_step) {
  const int passes =
      static_cast<int>(std::clamp(2e9 / (bytes_per_step * depth), depth > 1 ? 1.0 : 2.0, 1e4));
  return passes * depth / timer.passes(passes, depth);
}

/// One repeat, in bytes per second.
struct Speeds {
  double single = 0;
  double blocked = 0;
  double update = 0;
  double triad = 0;
};

std::vector<Speeds> measure_speeds(SolverTimer& timer, double bytes_per_step,
                                   const BenchOptions& options) {
  const double bytes = bytes_per_step / 2 / Runtime::ranks();  // a step reads and writes them
  const std::optional<std::string> shortage = memory_shortage(bytes);
  together([&] {
    if (shortage) throw InputError("--cells: the bandwidth's sweeps need another " + *shortage);
  });
  const Bandwidth bandwidth(static_cast<std::size_t>(bytes));
  const int depth = timer.steps_per_pass();
  Progress progress(options.progress);
  std::vector<Speeds> repeats;
  timer.passes(1, 2);  // to warm up
  for (int repeat = 0; repeat < options.repeats; ++repeat) {
    progress.show(static_cast<double>(repeat) / options.repeats, "bench");
    Speeds& speeds = repeats.emplace_back();
    speeds.triad = bandwidth.triad();
    const double before = bandwidth.update();
    speeds.single = bytes_per_step * step_rate(timer, 1, bytes_per_step);
    speeds.update = 0.5 * (before + bandwidth.update());
    speeds.blocked =
        depth > 1 ? bytes_per_step * step_rate(timer, depth, bytes_per_step) : speeds.single;
  }
  return repeats;
}

Spread spread_of(const std::vector<Speeds>& repeats, const auto& figure) {
  std::vector<double> values(repeats.size());
  std::ranges::transform(repeats, values.begin(), figure);
  std::ranges::sort(values);
  const double median = 0.5 * (values[values.size() / 2] + values[(values.size() - 1) / 2]);
  return {median, values.front(), values.back()};
}

}  // namespace

BenchResult bench(const CompiledSystem& system, Precision precision, Setup setup,
                  const BenchOptions& options) {
  const Model& model = *system[setup.scheme].model;
  const int bytes_per_cell =
      2 * model.scalars() * model.directions() * (precision == Precision::single_precision ? 4 : 8);
  set_wavy_cube(setup, *system.model,
                options.cells > 0 ? static_cast<double>(options.cells)
                                  : std::ldexp(2.0, 31) / bytes_per_cell);
  Solver solver(system, precision, setup);
  SolverTimer timer(solver);
  const auto cells = static_cast<double>(solver.grid().box().size());
  const std::vector<Speeds> all = measure_speeds(timer, cells * bytes_per_cell, options);
  solver.check();  // the times of a run that has gone wrong would mean nothing

  const Spread mlups = spread_of(all, [&](Speeds s) { return s.single / bytes_per_cell / 1e6; });
  return {
      .grid = solver.grid(),
      .scalars = model.scalars(),
      .bytes_per_cell = bytes_per_cell,
      .operations_per_cell = timer.operations_per_cell(),
      .steps_per_pass = timer.steps_per_pass(),
      .mlups = mlups,
      .blocked_mlups = spread_of(all, [&](Speeds s) { return s.blocked / bytes_per_cell / 1e6; }),
      .update_gb_per_s = spread_of(all, [](Speeds s) { return s.update / 1e9; }),
      .triad_gb_per_s = spread_of(all, [](Speeds s) { return s.triad / 1e9; }),
      .share_of_update = spread_of(all, [](Speeds s) { return s.single / s.update; }),
      .share_of_triad = spread_of(all, [](Speeds s) { return s.single / s.triad; }),
      .blocked_share_of_update = spread_of(all, [](Speeds s) { return s.blocked / s.update; }),
      .health_check_share = timer.health_check_per_step() * 1e6 * mlups.median / cells,
      .halo_seconds = timer.halo_exchange(),
  };
}

}  // namespace fluxlb::detail
