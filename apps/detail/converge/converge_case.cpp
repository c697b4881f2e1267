#include <fluxlb/apps/detail/converge/converge_case.hpp>

#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include <fluxlb/apps/detail/converge/ladder.hpp>
#include <fluxlb/apps/detail/io/cell_table.hpp>
#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/apps/detail/io/vtk_file.hpp>
#include <fluxlb/apps/detail/io/write_file.hpp>
#include <fluxlb/apps/detail/picture/plot.hpp>
#include <fluxlb/apps/detail/run/run_files.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>

namespace fluxlb::detail {
namespace {

/// The files are written last, which is too late to find out that they cannot be.
void check_targets(const RunPlan& plan, const ConvergeOptions& options) {
  RunPlan with_plot = plan;
  with_plot.writes = true;
  const RunOptions as_run{"", "", options.overwrite};
  if (!options.csv.empty()) check_last_file("--csv", options.csv, with_plot, as_run);
  require_vtk_path(options.vtk, plan.grid);
  if (!options.vtk.empty()) check_last_file("--vtk", options.vtk, with_plot, as_run);
  std::error_code error;
  std::filesystem::create_directories(plan.directory, error);
  if (error)
    throw InputError(fmt::format("cannot write into {}: {}", plan.directory, error.message()));
}

std::optional<Outlay> outlay_for(std::span<const FieldEstimate> fields, const Measured& own,
                                 int step_power, double wanted) {
  const double present = std::ranges::max(fields, {}, &Estimate::error).error;
  Outlay outlay{wanted > 0 ? wanted : present / 10, {}, own.seconds};
  double finer = 0;
  for (const Estimate& field : fields) {
    if (field.trend != Trend::exact)
      finer = std::max(finer, std::pow(field.error / outlay.error, 1 / field.rate));
  }
  if (!(finer > 0)) return {};
  for (int a = 0; a < own.grid.dimensions; ++a) {
    const double factor = own.grid.cells[a] > 1 ? finer : 1;
    outlay.cells.push_back(std::ceil(factor * own.grid.cells[a]));
    outlay.seconds *= factor;
  }
  outlay.seconds *= std::pow(finer, step_power);
  return outlay;
}

void write_plot(const ConvergenceStudy& study) {
  std::vector<PlotLine> lines;
  for (const FieldEstimate& field : study.fields) {
    if (field.trend == Trend::exact) continue;
    PlotLine& line = lines.emplace_back(PlotLine{field.name});
    for (std::size_t k = 0; k < study.rungs.size(); ++k) {
      if (field.errors[k] > 0)
        line.points.push_back(
            {static_cast<double>(std::ranges::max(study.rungs[k].grid.cells)), field.errors[k]});
    }
  }
  WholeFile file(study.plot);
  file->write(draw_logarithmic("estimated relative error", "cells", lines).png());
  file.commit();
}

void write_fields(const ConvergenceStudy& study, const ConvergeOptions& options) {
  const Measured& finest = study.rungs[0];
  std::vector<VtkArray> arrays;
  Names scalars;
  for (const FieldEstimate& field : study.fields) {
    arrays.push_back({field.name, field.extrapolated.scalars});
    scalars = joined(scalars, field.extrapolated.scalars);
  }
  const auto read = [&](const Box& piece) {
    std::vector<double> values;
    for (const FieldEstimate& field : study.fields) {
      for (const std::vector<double>& scalar : field.extrapolated.values) {
        values.resize(values.size() + piece.size());
        copy_cells(piece, finest.grid.box(), scalar.data(), piece,
                   &values[values.size() - piece.size()]);
      }
    }
    return values;
  };
  const CellSource source{finest.grid, static_cast<int>(scalars.size()), read};
  if (!options.csv.empty()) write_cell_table(options.csv, scalars, source);
  if (!options.vtk.empty()) write_vtk_file(options.vtk, tidy_time(finest.time), arrays, source);
}

}  // namespace

ConvergenceStudy converge_case(const CompiledSystem& system, const RunPlan& plan,
                               const ConvergeOptions& options) {
  return with_places(plan.source, [&] {
    const Ladder ladder = ladder_of(system, plan, options.levels);
    on_first_rank([&] { check_targets(plan, options); });
    ConvergenceStudy study;
    // The coarsest is the likeliest to fail, and the quickest.
    for (auto rung = ladder.rungs.rbegin(); rung != ladder.rungs.rend(); ++rung) {
      const auto run = [&] { return measure(system, plan, *rung, options.progress); };
      study.rungs.insert(study.rungs.begin(), on_rung(*rung, plan.setup, run));
    }
    const Measured own =
        ladder.own ? measure(system, plan, *ladder.own, options.progress) : study.rungs[0];
    if (plan.steady && !std::ranges::all_of(study.rungs, &Measured::is_steady))
      print_remark("not every run was steady by time.end, so their differences hold that too");

    const double round_off = plan.precision == Precision::double_precision ? 1e-12 : 1e-6;
    for (std::size_t k = 0; k < own.fields.size(); ++k)
      study.fields.push_back(estimate_field(study.rungs, own, k, round_off));
    for (std::size_t k = 0; k < own.numbers.size(); ++k)
      study.numbers.push_back(estimate_number(study.rungs, own, k, round_off));
    for (Measured& rung : study.rungs) rung.fields.clear();

    const auto conserved = std::span(study.fields).first(system.model->fields.symbols.size());
    study.is_converging = std::ranges::count(conserved, Trend::unsettled, &Estimate::trend) == 0;
    if (study.is_converging)
      study.outlay = outlay_for(conserved, own, ladder.step_power, options.error);
    study.plot = plan.directory + "/convergence.png";
    on_first_rank([&] { write_plot(study); });
    write_fields(study, options);
    return study;
  });
}

}  // namespace fluxlb::detail
