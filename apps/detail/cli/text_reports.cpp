// Results for people to read.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include <fluxlb/apps/detail/cli/reports.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/backends/detail/storage/measures.hpp>
#include <fluxlb/backends/detail/time_step/stepping_problem.hpp>
#include <fluxlb/backends/runtime.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {
namespace {

std::string title_of(const Model& model, Scheme scheme, Precision precision) {
  return fmt::format("{}, {}, {}", model.name.view(), in_words(scheme), in_words(precision));
}

std::string counted(std::int64_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string error_rows(const std::vector<Convergence>& list, std::size_t width) {
  std::string text;
  const auto add = [&](const std::string& name, const char* norm, const std::vector<double>& errors,
                       double order, bool exact) {
    const std::string verdict = exact               ? "exact"
                                : std::isnan(order) ? "-"
                                                    : fmt::format("{:.2f}", order);
    text += fmt::format("{:<{}} {:<4}{:11.3e}{:>8}\n", name, width, norm, fmt::join(errors, ""),
                        verdict);
  };
  for (const Convergence& each : list) {
    add(each.name, "L2", each.l2, each.l2_order, each.exact);
    add("", "Linf", each.linf, each.linf_order, each.exact);
  }
  return text;
}

}  // namespace

std::string verification_text(const Model& model, const VerifyOptions& options,
                              const Verification& result) {
  std::size_t width = 5;
  for (const auto* list : {&result.fields, &result.gradients}) {
    for (const Convergence& each : *list) width = std::max(width, each.name.size());
  }
  std::string text = fmt::format(
      "{}: relative errors at t = {}{}{}\n\n", title_of(model, options.scheme, options.precision),
      options.end, options.stretched ? ", on stretched cells" : "",
      options.walls.empty() ? "" : ", between faces of the kind " + options.walls);
  text +=
      fmt::format("{:<{}}{:11}{:>8}\n", "N", width + 5, fmt::join(result.resolutions, ""), "order");
  text += fmt::format("{:<{}}{:11}\n", "steps", width + 5, fmt::join(result.steps, ""));
  text += error_rows(result.fields, width);
  if (!result.gradients.empty()) {
    text +=
        "\nReconstructed gradients, which are not judged:\n" + error_rows(result.gradients, width);
  }
  if (!result.untested.empty()) {
    text += fmt::format(
        "\nNot tested: the terms that {} would switch on. Give a parameter a value with --set, and "
        "a coefficient one in the listing's manufactured solution.\n",
        fmt::join(result.untested, ", "));
  }
  if (result.resolutions.size() == 1) return text;
  if (result.passed()) {
    return text +
           fmt::format("\nPassed: no field's order is below {}.\n", Verification::least_order);
  }
  return text + fmt::format("\nFailed: the order is below {} for {}.\n", Verification::least_order,
                            fmt::join(result.failures(), ", "));
}

std::vector<FieldRelaxation> relaxation_by_field(const Solver& solver) {
  const Scheme scheme = solver.setup().scheme;
  const Stepping& stepping = solver.stepping();
  const Grid& grid = solver.grid();
  const double unit = mean_weight(scheme, grid.dimensions, stepping) * grid.spacing *
                      largest_width(grid) / stepping.step;
  std::vector<FieldRelaxation> fields;
  for (const std::string& name : symbol_names(solver.system()[scheme].model->fields)) {
    const double tau = stepping.tau.at(fields.size());
    fields.push_back({name, tau, stepping.tau_even.at(fields.size()), unit * (tau - 0.5)});
  }
  return fields;
}

std::string start_text(const Solver& solver) {
  const Stepping& stepping = solver.stepping();
  const Grid& grid = solver.grid();
  std::string text =
      fmt::format("{}, on {} with {} of {}\n",
                  title_of(*solver.system().model, solver.setup().scheme, solver.precision()),
                  Runtime::execution_space(), counted(Runtime::ranks(), "rank"),
                  counted(Runtime::threads(), "thread"));
  text += fmt::format("grid: {}\n", in_words(grid));
  if (solver.steps() > 0) {
    text += fmt::format("restart: t = {}, after {}\n", tidy_time(solver.time()),
                        counted(solver.steps(), "step"));
  }
  text += fmt::format("step: {:.6g} ({}); Courant number {:.3g}, diffusion number {:.3g}\n",
                      stepping.step, stepping.reason,
                      stepping.wave_speed * stepping.step / grid.spacing,
                      stepping.diffusivity * stepping.step / (grid.spacing * grid.spacing));
  if (!stepping.weights.empty())
    text += fmt::format("weights, by scalar and axis: {:.3g}\n", fmt::join(stepping.weights, " "));
  if (solver.setup().time.accelerated)
    text += "accelerated: only the steady state is true, not the way to it\n";
  for (const FieldRelaxation& field : relaxation_by_field(solver)) {
    text +=
        fmt::format("{}: tau {:.6g}, tau_even {:.6g}, {}\n", field.name, field.tau, field.tau_even,
                    field.numerical_diffusivity == 0
                        ? "no numerical diffusivity"
                        : fmt::format("numerical diffusivity {:.3g}", field.numerical_diffusivity));
  }
  return text;
}

std::string end_text(const Solver& solver, const RunSummary& summary) {
  constexpr std::array endings{"done", "steady", "interrupted", "out of time"};
  std::string text = fmt::format("{} at t = {:.10g}, after {} and {:.3g} s ({:.4g} MLUP/s)\n",
                                 endings[static_cast<int>(summary.ending)], solver.time(),
                                 counted(solver.steps(), "step"), summary.seconds, summary.mlups);
  if (!summary.directory.empty()) text += fmt::format("results: {}\n", summary.directory);
  return text;
}

std::string bench_text(const Model& model, const BenchResult& result, int repeats) {
  std::string text = fmt::format(
      "{}: {} cells, {} bytes and {} operations per cell; {} x {} on {}\n", model.name.view(),
      fmt::join(std::span(result.grid.cells).first(model.dimensions), " x "), result.bytes_per_cell,
      result.operations_per_cell, Runtime::ranks(), Runtime::threads(), Runtime::execution_space());
  const auto line = [&](const std::string& name, const Spread& speed, const char* unit,
                        const Spread& share) {
    text += fmt::format("{:<22}{:>9.1f} {:<7} {:.0f} % ({:.0f} to {:.0f})\n", name, speed.median,
                        unit, 100 * share.median, 100 * share.low, 100 * share.high);
  };
  text += fmt::format("{:<22}{:>9.1f} MLUP/s\n", "kernel", result.mlups.median);
  text += fmt::format("{:>31.1f} GB/s    the kernel's share, as the median and range of {}\n",
                      result.gb_per_s(), repeats);
  line("in-place update", result.update_gb_per_s, "GB/s", result.share_of_update);
  line("STREAM Triad", result.triad_gb_per_s, "GB/s", result.share_of_triad);
  if (result.steps_per_pass > 1) {
    line(fmt::format("{} steps in a pass", result.steps_per_pass), result.blocked_mlups, "MLUP/s",
         result.blocked_share_of_update);
  }
  return text;
}

}  // namespace fluxlb::detail
