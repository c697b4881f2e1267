#include <fluxlb/apps/detail/cli/bench.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/backends/detail/engine/engine.hpp>
#include <fluxlb/backends/detail/platform/bandwidth.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

/// A periodic cube, with a small wave on the reference state so that the numbers are not all alike.
Setup setup_for(const Model& model, const BenchOptions& options, int side) {
  Setup setup;
  setup.scheme = options.scheme;
  setup.parameters = options.parameters;
  setup.domain = {{}, std::vector(model.dimensions, 1.0), std::vector(model.dimensions, side)};
  setup.time.interval = 1;
  int i = 0;
  for (const std::string& name : scalar_names(model.fields, model.dimensions)) {
    const double reference = model.fields.scalars[i];
    setup.initial[name] = {fmt::format("{} + {} * sin(2 * pi * x + {}) * cos(2 * pi * (y + z))",
                                       reference, 1e-3 * (reference != 0 ? reference : 1), i++)};
  }
  return setup;
}

/// Cell updates per second, over enough passes of `depth` steps to move two gigabytes.
double updates_per_second(Engine& engine, int depth, double bytes_per_cell) {
  const auto cells = static_cast<double>(engine.problem().grid.box().size());
  const int passes = static_cast<int>(
      std::clamp(2e9 / (cells * bytes_per_cell * depth), depth > 1 ? 1.0 : 2.0, 1e4));
  wait_for_ranks();
  const Stopwatch watch;
  for (int pass = 0; pass < passes; ++pass) engine.march(depth);
  finish_launches();
  wait_for_ranks();
  return cells * passes * depth / watch.seconds();
}

/// The seconds of one exchange between the ranks on its own, with nothing to overlap it. It writes
/// only to slots that the next step's exchange overwrites.
double halo_seconds(const Subdomain& domain) {
  constexpr int repeats = 200;
  Halo halo(domain);
  wait_for_ranks();
  const Stopwatch watch;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    for (int axis = 0; axis < 3; ++axis) halo.send(axis);
    halo.receive();
  }
  return watch.seconds() / repeats;
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return 0.5 * (values[values.size() / 2] + values[(values.size() - 1) / 2]);
}

/// One entry for each repeat.
struct Measured {
  std::vector<double> mlups, blocked_mlups, update_gb_per_s, triad_gb_per_s;
  std::vector<double> share_of_update, share_of_triad, blocked_share_of_update;
  double watch_share = 0;  // of the time of single steps
  double halo_seconds = 0;
};

Measured measure(Engine& engine, double bytes_per_cell, int repeats) {
  const double bytes = bytes_per_cell / 2 *
                       static_cast<double>(engine.problem().grid.box().size()) / Runtime::ranks();
  together([&] {
    if (bytes > Buffer::available_bytes())
      throw InputError(
          fmt::format("--cells: the bandwidth's sweeps need another {:.3g} GB", bytes / 1e9));
  });
  const Bandwidth bandwidth(static_cast<std::size_t>(bytes));
  Progress progress(true);
  Measured all;
  engine.march(2);
  for (int repeat = 0; repeat < repeats; ++repeat) {
    progress.show(static_cast<double>(repeat) / repeats, "bench");
    const double triad = bandwidth.triad();
    const double before = bandwidth.update();
    const double single = updates_per_second(engine, 1, bytes_per_cell);
    const double update = 0.5 * (before + bandwidth.update());
    const int depth = engine.steps_per_pass();
    const double blocked = depth > 1 ? updates_per_second(engine, depth, bytes_per_cell) : single;
    all.mlups.push_back(single / 1e6);
    all.blocked_mlups.push_back(blocked / 1e6);
    all.update_gb_per_s.push_back(update / 1e9);
    all.triad_gb_per_s.push_back(triad / 1e9);
    all.share_of_update.push_back(single * bytes_per_cell / update);
    all.share_of_triad.push_back(single * bytes_per_cell / triad);
    all.blocked_share_of_update.push_back(blocked * bytes_per_cell / update);
  }
  // The times of a run that has gone wrong would mean nothing.
  engine.check();
  const Stopwatch look;
  engine.looks_calm();
  const auto cells = static_cast<double>(engine.problem().grid.box().size());
  all.watch_share = look.seconds() * median(all.mlups) * 1e6 / (cells * check_period);
  all.halo_seconds = halo_seconds(engine.domain());
  return all;
}

std::string as_json(const Engine& engine, int bytes_per_cell, const Measured& all) {
  const Problem& problem = engine.problem();
  std::string text = fmt::format(
      R"({{"cells": {}, "scalars": {}, "ranks": {}, "threads": {}, "bytes_per_cell": {}, "flops_per_cell": {}, "steps_per_pass": {}, "gb_per_s": {:.6g})",
      problem.grid.box().size(), problem.model.scalars(), Runtime::ranks(), Runtime::threads(),
      bytes_per_cell, problem.kernel.operations, engine.steps_per_pass(),
      median(all.mlups) * bytes_per_cell / 1e3);
  const auto add = [&](const char* name, const std::vector<double>& values) {
    const auto [low, high] = std::ranges::minmax(values);
    text += fmt::format(R"(, "{0}": {1:.6g}, "{0}_range": [{2:.6g}, {3:.6g}])", name,
                        median(values), low, high);
  };
  add("mlups", all.mlups);
  add("update_gb_per_s", all.update_gb_per_s);
  add("triad_gb_per_s", all.triad_gb_per_s);
  add("share_of_update", all.share_of_update);
  add("share_of_triad", all.share_of_triad);
  add("blocked_mlups", all.blocked_mlups);
  add("blocked_share_of_update", all.blocked_share_of_update);
  return text +
         fmt::format(R"(, "watch_share": {:.3g}, "halo_seconds": {:.3g}}})", all.watch_share,
                     all.halo_seconds) +
         "\n";
}

std::string as_text(const Engine& engine, int bytes_per_cell, const Measured& all) {
  const Problem& problem = engine.problem();
  std::string text = fmt::format(
      "{}: {} cells, {} bytes and {} operations per cell; {} x {} on {}\n",
      problem.model.name.view(), fmt::join(problem.setup.domain.cells, " x "), bytes_per_cell,
      problem.kernel.operations, Runtime::ranks(), Runtime::threads(), Runtime::execution_space());
  const auto line = [&](const std::string& name, double speed, const char* unit,
                        const std::vector<double>& shares) {
    const auto [low, high] = std::ranges::minmax(shares);
    text += fmt::format("{:<22}{:>9.1f} {:<7} {:.0f} % ({:.0f} to {:.0f})\n", name, speed, unit,
                        100 * median(shares), 100 * low, 100 * high);
  };
  text += fmt::format(
      "{:<22}{:>9.1f} MLUP/s\n{:<22}{:>9.1f} GB/s    the kernel's share, as the median and range "
      "of {}\n",
      "kernel", median(all.mlups), "", median(all.mlups) * bytes_per_cell / 1e3, all.mlups.size());
  line("in-place update", median(all.update_gb_per_s), "GB/s", all.share_of_update);
  line("STREAM Triad", median(all.triad_gb_per_s), "GB/s", all.share_of_triad);
  if (engine.steps_per_pass() > 1) {
    line(fmt::format("{} steps in a pass", engine.steps_per_pass()), median(all.blocked_mlups),
         "MLUP/s", all.blocked_share_of_update);
  }
  return text;
}

}  // namespace

std::string bench(const CompiledSystem& system, const BenchOptions& options) {
  const Model& model = *system[options.scheme].model;
  const int bytes_per_cell = 2 * model.scalars() * model.directions() *
                             (options.precision == Precision::single_precision ? 4 : 8);
  const double cells =
      options.cells > 0 ? static_cast<double>(options.cells) : std::ldexp(2.0, 31) / bytes_per_cell;
  const double side = std::ceil(std::pow(cells, 1.0 / model.dimensions) - 1e-6);

  Engine engine(system, options.precision,
                setup_for(*system.model, options, static_cast<int>(std::min(side, 1e9))));
  engine.start(false);
  const Measured all = measure(engine, bytes_per_cell, options.repeats);
  return options.json ? as_json(engine, bytes_per_cell, all) : as_text(engine, bytes_per_cell, all);
}

}  // namespace fluxlb::detail
