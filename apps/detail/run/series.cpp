#include <fluxlb/apps/detail/run/series.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>

#include <fluxlb/apps/detail/support/escape.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/backends/detail/engine/engine.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/region.hpp>

namespace fluxlb::detail {
namespace {

using SeriesKind = SeriesPlan::Kind;

/// "rho.min", "rho.max", "u_x.min", ...
Names pairs(const Names& firsts, const Names& seconds) {
  Names names;
  for (const std::string& first : firsts) {
    for (const std::string& second : seconds) names.push_back(fmt::format("{}.{}", first, second));
  }
  return names;
}

Names declared_scalars(const Solver& solver) {
  return components(solver, symbol_names(solver.system().model->fields));
}

Names columns(const SeriesPlan& plan, const Solver& solver) {
  if (plan.kind == SeriesKind::picture) return {"file"};
  if (plan.kind == SeriesKind::fluxes) {
    Names boundaries;
    for (const BoundaryFlux& each : solver.boundary_fluxes()) boundaries.push_back(each.name);
    if (boundaries.empty()) throw InputError(plan.key, "the case has no boundary and no solid");
    return pairs(boundaries, declared_scalars(solver));
  }
  if (plan.kind == SeriesKind::torque) {
    const auto moments = at_key(
        plan.key, [&] { return solver.torque(plan.boundary, plan.names[0], plan.points[0]); });
    return moments.size() == 1 ? Names{"torque"} : Names{"torque_x", "torque_y", "torque_z"};
  }
  Names scalars = components(solver, plan.names);
  if (plan.kind == SeriesKind::extrema) return pairs(scalars, {"min", "max"});
  return plan.kind == SeriesKind::line ? joined(axis_names(solver.grid().dimensions), scalars)
                                       : scalars;
}

void require_known_names(const SeriesPlan& plan, const Solver& solver) {
  try {
    components(solver, plan.names);
  } catch (const InputError& error) {
    const bool has_one = plan.kind == SeriesKind::picture || plan.kind == SeriesKind::torque;
    throw InputError(plan.key + (has_one ? ".field" : ".fields"), cause_of(error));
  }
}

TimeLog::Format log_format(const SeriesPlan& plan, const Solver& solver) {
  require_known_names(plan, solver);
  if (plan.kind != SeriesKind::fields) return {csv_header(joined({"t"}, columns(plan, solver)))};
  return {"<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
          "<DataSet timestep=\"", "</Collection>\n</VTKFile>\n"};
}

std::vector<double> fluxes(const Solver& solver) {
  const int scalars = solver.system().model->scalars();
  std::vector<double> values;
  for (const BoundaryFlux& each : solver.boundary_fluxes()) {
    values.insert(values.end(), each.flux.begin(), each.flux.begin() + scalars);
  }
  return values;
}

std::string row(double time, const std::vector<double>& values) {
  return replaced(fmt::format("{},{}\n", time, fmt::join(values, ",")), "-nan", "nan");
}

}  // namespace

std::vector<std::string> file_patterns(const SeriesPlan& plan) {
  if (plan.kind == SeriesKind::fields) return {plan.name + ".pvd", plan.name + "_#" + plan.suffix};
  if (plan.kind == SeriesKind::picture) return {plan.name + ".csv", plan.name + "_#.png"};
  return {plan.name + ".csv"};
}

Series::Series(const SeriesPlan& plan, const Solver& solver, std::string directory)
    : plan_(plan),
      solver_(solver),
      directory_(std::move(directory) + "/"),
      log_(directory_ + file_patterns(plan).front(), log_format(plan, solver)) {
  if (plan.kind == SeriesKind::probe &&
      std::isnan(probe(solver, plan.points[0], declared_scalars(solver))[0])) {
    throw InputError(plan.key + ".at", "the point lies inside a solid");
  }
}

std::string Series::frame_name(std::int64_t index) const {
  return replaced(file_patterns(plan_).back(), "#", fmt::format("{:04}", index));
}

void Series::resume(double time) {
  on_first_rank([&] {
    log_.resume(time);
    const std::string log = directory_ + file_patterns(plan_).front();
    if (!std::filesystem::exists(log) && std::filesystem::exists(directory_ + frame_name(0))) {
      throw InputError(log +
                       " is missing, so the files that it listed would be replaced; move them "
                       "away, or choose another --output");
    }
  });
  last_time_ = log_.last_time();
  max_over_ranks({&last_time_, 1});
}

void Series::start() {
  on_first_rank([&] {
    log_.start();
    if (file_patterns(plan_).size() == 1) return;
    std::int64_t stale = log_.entries();
    while (std::remove((directory_ + frame_name(stale)).c_str()) == 0) ++stale;
  });
}

std::string Series::measure(double time) const {
  const std::string frame = frame_name(log_.entries());
  switch (plan_.kind) {
    case SeriesKind::fields:
      write_vtk(solver_, directory_ + frame, plan_.names, plan_.precision);
      return fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", time, frame);
    case SeriesKind::picture:
      write_png(solver_, directory_ + frame, plan_.picture);
      return fmt::format("{},{}", time, csv_header({frame}));
    case SeriesKind::probe: return row(time, probe(solver_, plan_.points[0], plan_.names));
    case SeriesKind::totals: return row(time, solver_.totals(plan_.names));
    case SeriesKind::extrema:
      return row(time, engine_of(solver_).observables().extrema(plan_.names));
    case SeriesKind::fluxes: return row(time, fluxes(solver_));
    case SeriesKind::torque:
      return row(time, solver_.torque(plan_.boundary, plan_.names[0], plan_.points[0]));
    case SeriesKind::line: break;
  }
  std::string rows;
  for (const Point& point : plan_.points) {
    std::vector<double> values = probe(solver_, point, plan_.names);
    values.insert(values.begin(), point.begin(), point.begin() + solver_.grid().dimensions);
    rows += row(time, values);
  }
  return rows;
}

void Series::record(double time) {
  const Region region("fluxlb::output");
  const std::string lines = measure(time);
  on_first_rank([&] { log_.add(time, lines); });
  last_time_ = time;
}

}  // namespace fluxlb::detail
